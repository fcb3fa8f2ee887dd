"""Each problem and input, for each model and law: an answer, or a refusal that is listed here."""

import random
import re

import numpy as np
import pytest

import riskcore as rc
from riskcore.scenario import PROBLEMS
from tests.support.combinations import (
    LONG,
    affordable,
    built,
    model_specs,
    outputs,
    questions,
    sampled,
)

# The mathematics has no answer.
NO_ANSWER = [
    "is only for lattice models",
    "have a density, so they are not on a lattice",
    "claims: must be a multiple of the step",
    "must be 0 with positive probability",
    "must have a positive expected gain, or it never recovers",
    r"needs \d+ moments, and these claims have none",
    "needs finitely many claims and no noise, or new minima cannot be counted",
    "replaces the law of a claim, so it needs finitely many claims",
    r"needs a finite W'\(0\)",
    "gives inadmissible roots",
    "must be completely monotone",
    "the risk without any dividends",
    "needs a surplus without jumps",
    "with noise and a barrier of 0, money flows out and in",
    "needs every tax rate to be below 1",
    "with noise and no grace period the fees have no",
    "lets the process reach",
    "must be greater than 0 for absolute ruin",
]
# The sources derive the formula under a hypothesis that the model does not meet.
OUTSIDE_THE_THEORY = [
    "must be phase-type",
    "needs phase-type waits or claims",
    "needs waits with a density",
    "is not offered with interest",
    "known only for finitely many claims",
    "must be finite to count the switches",
    "serves only the problem",
    "needs a Lévy model or a lattice",
    "must depend on the deficit alone",
    "on a lattice needs a discount of 0",
    "horizon: is offered only for the kind brownian",
    "for brownian or range_brownian with no horizon_rate",
]
# The inputs contradict each other, whatever the model.
CONTRADICTORY = [
    "belongs to the method (shifted_pade|laguerre)",
    "has no meaning for the rule",
    "needs either delay or parisian_rate",
    "give either a horizon or an upper level",
    "give exactly one of phases and accuracy",
    "is required when a barrier comes with a transaction cost",
]
# The law has so many kinks that nested inversions cannot follow them.
TOO_KINKED = ["with a delay is out of reach"]
REFUSALS = re.compile("|".join([*NO_ANSWER, *OUTSIDE_THE_THEORY, *CONTRADICTORY, *TOO_KINKED]))
PROBABILITIES = re.compile("probability|exit_|laplace_time|creeping|_tail$|_first$")


def barely_exists(model, inputs):
    """A moment of the deficit that is all but infinite, which warns; see docs/interest.md."""
    penalty = inputs.get("penalty")
    power = penalty.get("power", 0) if isinstance(penalty, dict) else 0
    if model.kind != "segerdahl" or not power:
        return False
    return 0 < model.claims.tail_index - power - (not model.interest) < 0.25


def fault_in(problem, model, inputs):
    try:
        answer = outputs(problem, model, inputs)
    except rc.InputError as error:
        return None if REFUSALS.search(str(error)) else f"refused: {error}"
    for name, value in answer.items():
        if PROBABILITIES.search(name) and not (np.min(value) >= 0 and np.max(value) <= 1 + 1e-12):
            return f"{name} is {value}"
    return None if barely_exists(model, inputs) else answer.get("warning")


def test_a_model_takes_a_law_or_says_why_not():
    refusals = {str(model) for key in model_specs() if isinstance(model := built(key), Exception)}
    assert [refusal for refusal in refusals if not REFUSALS.search(refusal)] == []


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_model_answers_or_refuses_for_a_listed_reason(problem):
    by_question = {}
    for key in filter(affordable, model_specs()):
        if not isinstance(model := built(key), Exception):
            for inputs in questions(problem, model):
                by_question.setdefault(repr(inputs), []).append((key, model, inputs))
    assert by_question
    generator = random.Random(problem)
    # A short run asks up to ten of the questions, each of a model drawn at random.
    each = max(4 // len(by_question), 1)
    trials = [
        trial
        for found in sampled(by_question.values(), 10, problem)
        for trial in (found if LONG else generator.sample(found, min(each, len(found))))
    ]
    faults = [(key, inputs, fault_in(problem, model, inputs)) for key, model, inputs in trials]
    assert [entry for entry in faults if entry[-1]] == []


def test_every_problem_takes_a_file_with_ties_and_outliers():
    generator, faults = random.Random(0), {}
    for problem in PROBLEMS:
        model = built(("cramer_lundberg", generator.choice(["file", "capped file"])))
        if asked := questions(problem, model):
            faults[problem] = fault_in(problem, model, generator.choice(asked))
    assert len(faults) > 20
    assert {problem: fault for problem, fault in faults.items() if fault} == {}
