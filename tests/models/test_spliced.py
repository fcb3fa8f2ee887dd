"""The spliced law against the laws that it can also be written as."""

import math

import numpy as np
import pytest

import riskcore as rc
from riskcore.models.claims import Spliced

SIZES = np.random.default_rng(4).lognormal(0, 1, 900)
TAIL = rc.Pareto(shape=1.7, scale=4)


def answers(law):
    model = rc.CramerLundberg(loading=0.3, intensity=5, claims=law)
    policy = rc.de_finetti(model, discount=0.05)
    return [law.mean, policy.barrier, policy.value(3), *rc.ruin(model).probability([1, 10, 40])]


def test_an_exponential_law_spliced_with_itself_is_unchanged():
    law = rc.Exponential(rate=0.5)
    spliced = Spliced(body=law, threshold=3, tail_weight=math.exp(-1.5), excess=law)
    assert answers(spliced) == pytest.approx(answers(law), rel=1e-6)


def test_claims_with_a_tail_are_a_mixture_of_the_small_ones_and_a_truncated_law():
    threshold = float(np.sort(SIZES)[-90])
    spliced = Spliced(
        body=rc.Empirical(sizes=SIZES), threshold=threshold, tail_weight=0.1, excess=TAIL
    )
    large = rc.Truncated(ground_up=rc.Pareto(shape=1.7, scale=4 - threshold), threshold=threshold)
    small = rc.Empirical(sizes=SIZES[threshold >= SIZES])
    mixture = rc.Mixture(weights=[0.9, 0.1], parts=[small, large])
    assert spliced.mean == pytest.approx(0.9 * small.mean + 0.1 * (threshold + 4 / 0.7), rel=1e-7)
    assert answers(spliced) == pytest.approx(answers(mixture), rel=1e-4)


def test_atoms_of_the_excess_keep_their_side():
    excess = rc.Discrete(sizes=[0.2, 0.7], weights=[0.5, 0.5])
    law = Spliced(body=rc.Fixed(size=0.1), threshold=0.1, tail_weight=0.4, excess=excess)
    assert law.is_discrete
    assert law.tail(law.atoms.sizes) == pytest.approx([0.4, 0.2, 0])


def test_a_body_that_lies_above_the_threshold_is_refused_unless_it_has_no_weight():
    parts = {"body": rc.Fixed(size=9), "threshold": 2, "excess": TAIL}
    with pytest.raises(rc.InputError, match="threshold: is below practically every claim"):
        Spliced(tail_weight=0.5, **parts)
    assert Spliced(tail_weight=1, **parts).mean == pytest.approx(2 + TAIL.mean, rel=1e-8)
