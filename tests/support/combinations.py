"""Every problem with each of its inputs, and every kind of model with every claim law.

The lists are read from the product's tables. A new problem, input, kind or law joins by itself:
it gets values from its annotations, or from its first reference case, unless it is named here.

RISKCORE_LONG=1 runs all combinations. Without it the tests take a seeded sample.
"""

import inspect
import itertools
import os
import random
import re
import typing
from contextlib import suppress
from functools import cache

import numpy as np

import riskcore as rc
from riskcore.dispatch import solver_for
from riskcore.models.base import KINDS
from riskcore.models.claims import Spliced
from riskcore.models.claims.base import LAWS
from riskcore.scenario import PROBLEMS, Scenario, input_names, read_model
from riskcore.validation import conform
from tests.support.examples import CASES, laws

LONG = bool(os.environ.get("RISKCORE_LONG"))


def sampled(items, count, seed):
    """All of `items` in a long run, and otherwise `count` of them."""
    items = list(items)
    return items if LONG else random.Random(seed).sample(items, min(count, len(items)))


def affordable(key):
    """Whether to ask the model of this key: a short run spares those that can take seconds."""
    slow = (
        "file|empirical|spliced|fixed|weibull|infinite variance|log_feller|as waits|segerdahl with"
    )
    return LONG or not re.search(slow, ", ".join(key))


def plausible(annotation):
    """A number that the annotation allows."""
    for number in (2.5, 2, 0.5, 1.5):
        with suppress(rc.InputError):
            return conform(number, annotation, "") and number
    raise LookupError(f"no example of {annotation}; add one to tests/support/combinations.py")


class TailOnly(rc.ClaimLaw):
    """Another law's tail and nothing else, so that all the defaults of the contract are used."""

    hidden: rc.ClaimLaw

    def _tail(self, y):
        return self.hidden.tail(y)


@cache
def claim_laws():
    """Laws of about size 1: each of the product's, and the ways of wrapping them."""
    named, generator = laws(), np.random.default_rng(3)
    lognormal, pareto = named["lognormal"], named["pareto"]
    sizes = np.append(np.round(generator.lognormal(-0.6, 0.9, 1500), 2) + 0.01, [25, 60])
    file = rc.Empirical(sizes=sizes)
    named |= {
        "reinsured": rc.Reinsured(gross=lognormal, retention=3),
        "mostly capped": rc.Reinsured(gross=rc.Exponential(rate=0.2), retention=1.1),
        "quota share": rc.Reinsured(gross=rc.Pareto(shape=2.5, scale=3), quota_share=0.5),
        "truncated": rc.Truncated(ground_up=lognormal, threshold=0.3),
        "truncated and capped": rc.Reinsured(
            gross=rc.Truncated(ground_up=pareto, threshold=0.4), quota_share=0.2, retention=4
        ),
        "file": file,
        "capped file": rc.Reinsured(gross=file, quota_share=0.1, retention=5),
        "file and a tail": rc.Mixture(
            weights=[0.97, 0.03], parts=[file, rc.Truncated(ground_up=pareto, threshold=3)]
        ),
        "layer": rc.Reinsured(gross=pareto, quota_share=0.1, retention=2, limit=3),
        "spliced file": Spliced(body=file, threshold=3, tail_weight=0.03, excess=pareto),
        "infinite variance": rc.Pareto(shape=1.6, scale=0.6),
        "whole numbers": rc.Discrete(sizes=[0, 1, 3], weights=[0.7, 0.15, 0.15]),
        "geometric": rc.Geometric(first=0, ratio=0.4),
    }
    for name in LAWS.keys() - named.keys():
        fields = LAWS[name].model_fields.items()
        named[name] = LAWS[name](**{k: plausible(f.rebuild_annotation()) for k, f in fields})
    return named


def _books(law):
    """The models that have claims, with `law` for them. Some will refuse it."""
    mean, erlang = law.mean, rc.Erlang(shape=2, rate=8)
    book = {"premium": 5.2 * mean, "intensity": 4, "claims": law}
    plain = {"kind": "cramer_lundberg", **book}
    steady = {
        "kind": "random_income",
        "premium": 1.3,
        "waits": law,
        "claims": rc.Gamma(shape=2, rate=2 / mean),
    }
    return {
        "cramer_lundberg": plain,
        "cramer_lundberg with noise": plain | {"sigma": 0.8},
        "cramer_lundberg at a loss": plain | {"premium": 3.6 * mean},
        "esscher": {"kind": "esscher", "tilt": 0.2, "base": plain},
        "segerdahl": {"kind": "segerdahl", "interest": 0.03, **book},
        "segerdahl with noise": {"kind": "segerdahl", "interest": 0.03, "sigma": 0.8, **book},
        "segerdahl with growing noise": {"kind": "segerdahl", "interest": 0.03, **book}
        | {"sigma": 0.8, "variance_slope": 0.1},
        "segerdahl with a varying premium": {"kind": "segerdahl", "interest": 0, **book}
        | {"premium_points": [[2, 6 * mean], [6, 4.6 * mean]]},
        "sparre_andersen": {
            "kind": "sparre_andersen",
            "premium": 5.2 * mean,
            "waits": erlang,
            "claims": law,
        },
        "sparre_andersen, as waits": steady | {"kind": "sparre_andersen"},
        "random_income": steady | {"premium": 5.2 * mean, "waits": erlang, "claims": law},
        "random_income, as waits": steady
        | {"income": {"process": "step", "after": 0.4, "premium": 1.5}},
        "random_income, as lumps": steady
        | {
            "premium": 0.2,
            "waits": rc.Exponential(rate=1),
            "income": {"process": "compound_poisson", "intensity": 1.2, "sizes": law},
        },
        "subordinator": {"kind": "subordinator", "drift": 0.5, "intensity": 1, "claims": law},
        "random_walk": {"kind": "random_walk", "claims": law},
        "levy_chain": {"kind": "levy_chain", "premium_intensity": 5, "intensity": 3, "claims": law},
    }


_STABLE = {"kind": "stable", "alpha": 1.6, "drift": 1, "scale": 1}
_BROWNIAN = {"kind": "brownian", "drift": 1, "sigma": 2}
_LADDER = {"kind": "tempered_ladder", "tempering": 1, "scale": 1, "killing": 1}
_TEMPERED = {"kind": "tempered_stable", "tempering": 0.8, "scale": 1.2, "drift": 0.7}
_CLAIMLESS = {
    "brownian": _BROWNIAN,
    "stable": _STABLE,
    "tilted brownian": {"kind": "esscher", "tilt": 0.1, "base": _BROWNIAN},
    "tilted stable": {"kind": "esscher", "tilt": 0.5, "base": _STABLE},
    "stable with noise": _STABLE | {"sigma": 0.8},
    "gamma_process": _TEMPERED | {"kind": "gamma_process"},
    "gamma_process with noise": _TEMPERED | {"kind": "gamma_process", "sigma": 0.5},
    "inverse_gaussian_process": _TEMPERED | {"kind": "inverse_gaussian_process"},
    "tempered_stable": _TEMPERED | {"alpha": 1.4},
    "tempered_stable at the index 1": _TEMPERED | {"alpha": 1},
    "tempered_stable with noise": _TEMPERED | {"alpha": 0.8, "sigma": 0.5},
    "tempered_stable at a loss": _TEMPERED | {"alpha": 0.3, "drift": -0.1},
    "tilted gamma_process": {"kind": "esscher", "tilt": 0.3, "base": _TEMPERED | {"alpha": 0}},
    "tempered_ladder": _LADDER | {"alpha": 0.5},
    "tempered_ladder with noise": _LADDER | {"alpha": 0.5, "sigma": 0.6},
    "tempered_ladder, rising steadily": _LADDER | {"alpha": -0.5},
}


@cache
def model_specs():
    """By a name for the model and one for its law."""
    specs = {(name, ""): spec for name, spec in _CLAIMLESS.items()}
    for law_name, law in claim_laws().items():
        specs |= {(name, law_name): spec for name, spec in _books(law).items()}
    named = {spec["kind"] for spec in specs.values()}
    for model in (case["model"] for case in CASES if case["model"]["kind"] not in named):
        specs.setdefault((f"{model['kind']} {model.get('family', '')}".strip(), ""), model)
    assert {spec["kind"] for spec in specs.values()} == set(KINDS), "a kind has no reference case"
    return specs


# Whole amounts, so that they lie on a lattice too. Each value in a tuple is tried.
VALUES = {
    "surplus": ([0, 2, 7],),
    "discount": 0.1,
    "horizon": 2,
    "barrier": 5,
    "pay_down_to": 3,
    "upper": 9,
    "lower": 0,
    "level": 3,
    "threshold": 4,
    "transaction_cost": 0.3,
    "proportional_cost": 0.2,
    "injection_cost": 1.4,
    "injection_budget": 12,
    "parisian_rate": 2,
    "dividend_rate": 0.5,
    "tax_rate": (0.3, 1.5, {"levels": [4], "rates": [0.1, 0.5]}),
    "drawdown": (3, {"base": 2, "slope": 0.5}),
    "penalty": (
        {"name": "deficit_power", "power": 0.5},
        {"name": "deficit_power", "power": 2},
        {"name": "deficit_exponential", "rate": 0.7},
        {"name": "joint_cdf", "deficit": 1, "surplus_before": 2},
        "claim_size",
    ),
    "order": 3,
    "power": (1, 2),
    "exponent": 0.8,
    "terms": 4,
    "deficit": 0.7,
    "surplus_before": 1.3,
    "deficit_discount": 0.5,
    "target_ruin_probability": 0.9,
    "paths": 50,
    "seed": 1,
    "phases": 8,
    "accuracy": 0.05,
    "claim_count": 5,
    "claim_factor": 0.8,
    "shares": ([1, 2],),
    "running_min": 1.5,
    "max_weight": 0.1,
    "min_weight": 0.1,
    "period": 0.5,
    "confidence": 0.99,
    "required_capital": 1,
    "recovery": 0.5,
    "investment_yield": 0.02,
    "injection_fee": 0.3,
    "payout_ratio": 0.5,
    "dividend_floor": 2,
    "risk_limit": 0.3,
}
# Where a name means something else, by problem.
OWN_VALUES = {
    ("dividend_plan", "tax_rate"): 0.3,
    ("tax", "drawdown"): {"fraction": 0.3, "allowance": 1},
    ("delayed_dividends", "parisian_rate"): (2, "inf", 0),
    **{
        (problem, "drawdown"): 1.5
        for problem in ("best_drawdown", "drawdown_gain", "drawdown_drawup")
    },
}
# Inputs that mean nothing alone, or that a problem needs one of.
NEEDS = {
    "injection_fee": ["injection_cost"],
    "risk_limit": ["horizon"],
    "pay_down_to": ["barrier"],
    "seed": ["paths", "discount"],
    "paths": ["discount"],
    "terms": ["level"],
    "surplus_before": ["deficit"],
}
ALWAYS = {"refraction": ["threshold"], "perpetuity": ["discount"], "drawdown_drawup": ["drawup"]}


def _options(problem, name, annotation, one_surplus):
    if typing.get_origin(annotation) is typing.Literal:
        return typing.get_args(annotation)
    if name == "surplus" and one_surplus:
        return (2,)
    values = OWN_VALUES.get((problem, name), VALUES.get(name))
    values = (
        plausible(annotation if annotation is not inspect.Parameter.empty else float)
        if values is None
        else values
    )
    return values if isinstance(values, tuple) else (values,)


def _input_sets(problem, solver):
    """The required inputs alone, with each optional one, and with a few of them together."""
    taken, asked = input_names(solver)
    written = inspect.signature(inspect.unwrap(solver)).parameters
    parameters = {name: written[name] for name in taken} | {
        k: v.replace(annotation=float) for k, v in asked.items() if k not in taken
    }
    options = {
        name: _options(problem, name, parameter.annotation, "surplus" in taken)
        for name, parameter in parameters.items()
    }
    required = [
        n for n, p in parameters.items() if p.default is p.empty or n in ALWAYS.get(problem, ())
    ]
    optional = [name for name in parameters if name not in required]
    generator = random.Random(problem)
    groups = [[], *([name] for name in optional)]
    groups += [
        generator.sample(optional, 1 + len(optional) // 2) for _ in range(len(optional) // 2)
    ]
    for group in groups:
        more = [other for name in group for other in NEEDS.get(name, ()) if other in parameters]
        names = sorted({*required, *group, *more})
        for values in itertools.product(*(options[name] for name in names)):
            yield dict(zip(names, values, strict=True))


def functions_of(problem):
    entry = PROBLEMS[problem]
    return list(entry.values()) if isinstance(entry, dict) else [entry]


@cache
def _questions(problem, solvers):
    found = [inputs for solver in solvers for inputs in _input_sets(problem, solver)]
    return [inputs for n, inputs in enumerate(found) if inputs not in found[:n]]


def questions(problem, model):
    """The sets of inputs that the problem takes for this model; none if it has no solver."""
    solvers = []
    for function in functions_of(problem):
        with suppress(rc.InputError):
            solvers.append(solver_for(function, model))
    return _questions(problem, tuple(solvers))


@cache
def built(key):
    """The model of a key of `model_specs`, or the `InputError` that refuses it."""
    try:
        return read_model(model_specs()[key])
    except rc.InputError as error:
        return error


def outputs(problem, model, inputs):
    return Scenario.read({"problem": problem, "model": model, "inputs": inputs}).outputs()
