"""The closed form for two lines against the minimisation that defines it."""

import numpy as np
import pytest

import riskcore as rc


def test_the_answer_is_the_minimum_of_the_rate_function():
    rng, regimes = np.random.default_rng(3), set()
    for _ in range(200):
        drifts, sigmas, shares = np.exp(rng.normal(0, 0.6, (3, 2))).tolist()
        rho = rng.uniform(-0.99, 0.99)
        pair = rc.BrownianPair(drifts=drifts, sigmas=sigmas, correlation=rho)
        risk = rc.joint_ruin(pair, shares=shares)
        rate, t = risk.adjustment_coefficient, np.geomspace(1e-3, 1e3, 200)
        assert risk.rate_at(*risk.ruin_times) == pytest.approx(rate, rel=1e-12)
        assert risk.rate_at(*risk.other_times) == pytest.approx(rate, rel=1e-12)
        assert risk.rate_at(t, t[:, None]).min() >= rate * (1 - 1e-12)
        regimes.add(risk.regime)
    assert len(regimes) == 3


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_independent_lines_add_their_rates_in_any_unit(unit):
    pair = rc.BrownianPair(drifts=[unit, 3], sigmas=[2 * unit, 1], correlation=0)
    assert rc.joint_ruin(pair, shares=[unit, 2]).adjustment_coefficient == pytest.approx(12.5)


@pytest.mark.parametrize("fields", [{"correlation": 1}, {"drifts": [1, 0]}, {"drifts": [1, 2, 3]}])
def test_refusals_name_the_field(fields):
    with pytest.raises(rc.InputError, match=next(iter(fields))):
        rc.BrownianPair(**{"drifts": [1, 2], "correlation": 0} | fields)
