"""The generalised Pareto tail above a threshold."""

import numpy as np
import pytest
from scipy import stats

import riskcore as rc
from riskcore.cli import main


def test_the_danish_tail(danish_losses):
    tail = rc.fit_tail(danish_losses, tail_threshold=10)
    assert (tail.count, tail.index, tail.scale) == pytest.approx((109, 0.49699, 6.9755), rel=2e-5)


@pytest.mark.parametrize(("index", "unit"), [(-0.2, 1e-3), (0.1, 1), (0.7, 1e7)])
def test_the_fit_and_its_interval_agree_with_scipy(index, unit):
    excess = stats.genpareto(index).rvs(400, random_state=3)
    tail = rc.fit_tail(unit * (5 + excess), tail_threshold=5 * unit)
    shape, _, scale = stats.genpareto.fit(excess, floc=0)
    assert (tail.index, tail.scale / unit) == pytest.approx((shape, scale), abs=2e-4)

    def height(shape):
        return stats.genpareto.logpdf(excess, *stats.genpareto.fit(excess, fc=shape, floc=0)).sum()

    drop = 2 * (height(tail.index) - height(tail.interval[1]))
    assert drop == pytest.approx(stats.chi2(1).ppf(0.95), abs=1e-3)


def motor_book():
    """Lognormal claims, of which one in twenty is replaced by a Pareto claim of shape 1.6."""
    random = np.random.default_rng(4)
    body, large = random.lognormal(7, 0.7, 8000), 5000 * (1 + random.pareto(1.6, 8000))
    return np.where(random.random(8000) < 0.05, large, body)


def test_a_heavy_tail_is_found_and_reaches_beyond_the_data():
    tail = rc.fit_tail(sizes := motor_book())
    assert tail.is_heavy
    assert tail.interval[0] < 1 / 1.6 < tail.interval[1]
    beyond = 2 * sizes.max()
    assert 1 / 3 < tail.law.tail(beyond) / (0.05 * (5000 / beyond) ** 1.6) < 3


def test_a_light_tail_is_not_called_heavy():
    assert not rc.fit_tail(np.random.default_rng(5).gamma(2, 100, 3000)).is_heavy


def test_the_command_recommends_a_heavy_tail_with_its_risk(tmp_path, capsys):
    np.savetxt(file := tmp_path / "motor.csv", motor_book()[:3000], "%.2f")
    assert main(["fit", str(file)]) == 0
    printed = capsys.readouterr().out
    assert "With this tail the probability of ruin is" in printed
    assert "It is the recommended law." in printed
