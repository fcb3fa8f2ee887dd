"""Cramér's asymptote is the limit of the probability of ruin, in every model that has one."""

import math

import pytest

import riskcore as rc

ERLANG, CAPPED = (
    rc.Erlang(shape=2, rate=2),
    rc.Reinsured(gross=rc.Pareto(shape=2, scale=1), retention=3),
)


@pytest.mark.parametrize(
    "model",
    [
        rc.CramerLundberg(loading=0.3, intensity=2, claims=ERLANG, sigma=1),
        rc.CramerLundberg(loading=0.3, intensity=2, claims=CAPPED),
        rc.CramerLundberg(loading=1e-4, intensity=1e5, claims=rc.Weibull(shape=1.5, scale=1)),
        rc.Brownian(drift=1, sigma=2),
        rc.InverseGaussianProcess(tempering=2, scale=1, drift=0.2),
        rc.SparreAndersen(premium=1.4, waits=rc.Gamma(shape=1.5, rate=1.5), claims=ERLANG),
        rc.SparreAndersen(premium=1.4, waits=ERLANG, claims=rc.Gamma(shape=1.5, rate=1.5)),
        rc.RandomIncome(waits=ERLANG, claims=ERLANG, income=rc.GammaIncome(shape=3, rate=2)),
        rc.RandomWalk(claims=rc.Discrete(sizes=[0, 2, 4], weights=[0.7, 0.2, 0.1])),
        rc.LevyChain(premium_intensity=3, intensity=1, claims=rc.Geometric(first=1, ratio=0.5)),
    ],
    ids=lambda model: model.kind,
)
def test_ruin_tends_to_the_asymptote(model):
    risk = rc.ruin(model)
    x = round(25 / risk.adjustment_coefficient)
    limit = risk.probability(x) * math.exp(risk.adjustment_coefficient * x)
    assert risk.lundberg_constant == pytest.approx(limit, rel=2e-6)


def test_a_heavy_tail_has_none():
    model = rc.CramerLundberg(loading=0.3, intensity=1, claims=rc.Pareto(shape=3, scale=2))
    assert rc.ruin(model).lundberg_constant is None
