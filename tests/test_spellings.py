"""Two spellings of one process give the same answer to every question."""

import random
from functools import cache

import numpy as np
import pytest

import riskcore as rc
from riskcore.scenario import PROBLEMS
from tests.support.combinations import (
    LONG,
    TailOnly,
    affordable,
    built,
    claim_laws,
    model_specs,
    outputs,
    questions,
)

# A cap of any size makes these exist, and a kink anywhere leaves these two undefined.
FEEL_THE_FAR_TAIL = {"adjustment_coefficient", "joint_density"}
# Other spellings draw other random numbers. W'' is accurate relative to W' only.
NOT_COMPARED = {"simulated_value", "standard_error", "w_second"}
# The one spelling has a special form that the other hides, and the method needs that form.
NEEDS_A_FORM = ("phase-type", "completely monotone", "must be exponential", "waits with a density")
HALVED = {
    "exponential": rc.Exponential(rate=0.5),
    "gamma": rc.Gamma(shape=0.6, rate=0.3),
    "pareto": rc.Pareto(shape=2.2, scale=2.4),
    "weibull": rc.Weibull(shape=0.5, scale=1),
    "lognormal": rc.Lognormal(mu=np.log(2) - 0.5, sigma=1),
    "fixed": rc.Fixed(size=2),
    "file": rc.Empirical(sizes=2 * claim_laws()["file"].sizes),
}


def respelt_laws(name, law):
    """Other spellings of a law."""
    yield "mixed with itself", rc.Mixture(weights=[0.3, 0.7], parts=[law, law])
    if law.needs_lattice:
        return
    if len(law.kinks) < 200:
        yield "tail alone", TailOnly(hidden=law)
    if law.cdf(1e-20) < 1e-9:
        yield "threshold near 0", rc.Truncated(ground_up=law, threshold=1e-20)
    if law.tail_index == np.inf:
        cap = next(size for size in 2.0 ** np.arange(99) if law.tail(size) * size**8 < 1e-14)
        yield "cap far out", rc.Reinsured(gross=law, retention=cap)
    if name in HALVED:
        yield "quota share", rc.Reinsured(gross=HALVED[name], quota_share=0.5)


def with_law(spec, old, new):
    if isinstance(spec, dict):
        return {name: with_law(entry, old, new) for name, entry in spec.items()}
    return new if spec is old else spec


@cache
def pairs():
    """A name, a model, and the same process as a scenario spells it otherwise."""
    found = []
    for (kind, name), spec in model_specs().items():
        if isinstance(model := built((kind, name)), Exception):
            continue
        if not affordable((kind, name)):
            continue
        others = {}
        if law := claim_laws().get(name):
            others = {how: with_law(spec, law, new) for how, new in respelt_laws(name, law)}
        if hasattr(model, "laplace_exponent"):
            others["tilt of 0"] = {"kind": "esscher", "tilt": 0, "base": spec}
        if spec["kind"] == "esscher":
            half = spec | {"tilt": spec["tilt"] / 2}
            others["two half tilts"] = half | {"base": half}
        if spec["kind"] == "cramer_lundberg" and not model.sigma:
            book = {"premium": model.premium, "claims": model.claims}
            waits = rc.Exponential(rate=model.intensity)
            others["exponential waits"] = {"kind": "sparre_andersen", "waits": waits, **book}
            others["no income"] = {"kind": "random_income", "waits": waits, **book}
            others["no interest"] = spec | {"kind": "segerdahl", "interest": 0}
        found += [(f"{kind}, {name}: {how}", model, other) for how, other in others.items()]
    return found


def attempt(problem, model, inputs):
    try:
        answer = outputs(problem, model, inputs)
    except rc.InputError as error:
        return str(error)
    if problem == "approximation" and "rates" in answer:
        # Where a lower order is exact, a series from a table leaves terms that are only rounding.
        sizes = [np.abs(term).max() for term in answer["coefficients"]]
        for name in ("rates", "coefficients"):
            terms = zip(answer[name], sizes, strict=True)
            answer[name] = [term for term, size in terms if size > 1e-13 * max(sizes)]
    return answer


def difference(problem, model, other, inputs):
    """What differs beyond the two results' promised accuracy, if anything does."""
    first, second = attempt(problem, model, inputs), attempt(problem, other, inputs)
    if isinstance(second, str):
        other_kind = other["kind"] not in (model.kind, "esscher")
        narrower = other_kind and ("does not take" in second or "unknown input" in second)
        excused = isinstance(first, str) or narrower or any(form in second for form in NEEDS_A_FORM)
        return None if excused else f"refused: {second}"
    if isinstance(first, str):
        return None  # a cap gives moments that the law lacks, for one
    if "warning" in second:
        return second["warning"]
    for name in (first.keys() & second.keys()) - NOT_COMPARED - FEEL_THE_FAR_TAIL:
        values = first[name], second[name]
        if np.asarray(values[0]).dtype.kind not in "fi":
            same = values[0] == values[1]
        else:
            # The law of the payout is promised to 0.002, and the others to 1e-4 each at worst.
            loose = name == "tail_probability" and problem == "dividend_moments"
            size = np.max(first.get("w_exact", 0)) if name == "value_lost" else 0
            same = np.shape(values[0]) == np.shape(values[1]) and np.allclose(
                *values, rtol=2e-4, atol=4e-3 if loose else 1e-9 + 1e-4 * size
            )
        if not same:
            return f"{name}: {values[0]} against {values[1]}"
    return None


def trials(problem):
    return [
        (name, model, other, inputs)
        for name, model, other in pairs()
        for inputs in questions(problem, model)
        if "paths" not in inputs
    ]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_spelling_changes_no_answer(problem):
    found = trials(problem)
    # A long run takes a tenth of the questions, which still meets every pair in most problems.
    count = max(len(found) // 10, 30) if LONG else 2
    chosen = random.Random(problem).sample(found, min(count, len(found)))
    faults = [(name, trial[-1], difference(problem, *trial)) for name, *trial in chosen]
    assert [entry for entry in faults if entry[-1]] == []
