"""Fits against scipy's densities and R's published values, and ``riskcore fit``."""

import json

import numpy as np
import pytest
from scipy import integrate, stats

import riskcore as rc
from riskcore.cli import main
from riskcore.data.consequences import Terms, consequences, warning
from riskcore.data.fitting import FAMILIES, Ranking, fit_law, fit_laws

RANDOM = np.random.default_rng(5)
AMOUNTS = np.append(RANDOM.gamma(0.9, 1, 500), 4 * RANDOM.pareto(3, 100))
SCIPY = {
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "pareto": lambda shape, scale: stats.lomax(shape, scale=scale),
}


def likelihood(family, fields, amounts, threshold):
    if family in SCIPY:
        law = SCIPY[family](**fields)
        return np.sum(law.logpdf(amounts) - law.logsf(threshold))
    weights, rates = np.array(fields["weights"]), np.array(fields["rates"])
    density = np.exp(-np.outer(amounts, rates)) @ (weights * rates)
    return np.log(density / (weights @ np.exp(-threshold * rates))).sum()


@pytest.mark.parametrize("threshold", [0, 0.2])
@pytest.mark.parametrize("family", FAMILIES)
def test_each_fit_is_a_maximum_in_any_unit(family, threshold):
    amounts = AMOUNTS[threshold <= AMOUNTS]
    fit = fit_law(family, amounts, threshold)
    fields = fit.claims.fields()
    assert likelihood(family, fields, amounts, threshold) == pytest.approx(fit.log_likelihood)
    for name, value in fields.items():
        for factor in (0.999, 1.001):
            moved = np.array(value)
            moved.flat[0] *= factor
            assert (
                likelihood(family, fields | {name: moved}, amounts, threshold) < fit.log_likelihood
            )
    for unit in (1e-6, 1e6):
        scaled = fit_law(family, unit * amounts, unit * threshold).claims
        assert scaled.tail(unit * amounts[:9]) == pytest.approx(
            fit.claims.tail(amounts[:9]), rel=1e-5
        )


def test_many_claims_are_pooled_without_moving_the_fit():
    amounts = np.random.default_rng(1).lognormal(1, 1.2, 50_000)
    law = fit_law("lognormal", amounts).claims
    assert (law.mu, law.sigma) == pytest.approx(
        (np.log(amounts).mean(), np.log(amounts).std()), rel=1e-6
    )


def test_nearly_equal_claims_get_a_gamma_that_the_solvers_take():
    amounts = np.array([1.25, 1.27, 1.29, 1.31, 1.33])
    ranking = fit_laws(amounts)
    law = ranking.fits[0].claims
    assert law.shape == pytest.approx(stats.gamma.fit(amounts, floc=0)[0], rel=1e-6)
    assert "runs off toward the exponential" in ranking.failures["pareto"]
    data, fitted, *_ = consequences(rc.Empirical(sizes=amounts), ranking, Terms(5, 0.2, 0.05, 4))
    assert fitted.answers == pytest.approx(data.answers, rel=1e-3)
    assert [fit.claims.law for fit in fit_laws(np.array([2.0, 2.0])).fits] == ["exponential"]


def test_a_truncated_law_is_that_of_the_reported_claims():
    law = rc.Truncated(ground_up=rc.Pareto(shape=2.5, scale=3), threshold=2)
    assert law.mean == pytest.approx(2 + 5 / 1.5, rel=1e-9)
    model = rc.CramerLundberg(loading=0.3, intensity=2, claims=law)
    risk = rc.ruin(model).probability
    # The renewal equation of the ruin probability, at a surplus of 5.
    inside = integrate.quad(lambda y: risk(5 - y) * law.tail(y), 0, 5, points=[1, 2, 3])[0]
    beyond = integrate.quad(law.tail, 5, np.inf)[0]
    assert risk(5) == pytest.approx(2 * (inside + beyond) / model.premium, rel=1e-6)


def test_the_danish_fits(danish_losses):
    known = {
        "lognormal": ((0.786950, 0.716555), -4057.8975),
        "pareto": ((5.36893, 13.8413), -4622.8332),
        "gamma": ((1.297608, 0.383331), -4767.0957),
        "weibull": ((0.958520, 3.290749), -4803.6213),
        "exponential": ((0.295413,), -4809.3964),
    }
    fits = {fit.claims.law: fit for fit in fit_laws(danish_losses).fits}
    for family, (parameters, log_likelihood) in known.items():
        assert tuple(fits[family].claims.fields().values()) == pytest.approx(parameters, rel=3e-6)
        assert fits[family].log_likelihood == pytest.approx(log_likelihood, abs=1e-4)
    assert fit_law("pareto", danish_losses, 1).claims.shape == pytest.approx(1.635789, abs=1e-6)
    best = Ranking((fits["lognormal"],), {})
    found = consequences(rc.Empirical(sizes=danish_losses), best, Terms(197, 0.2, 0.05, 100))
    assert "ruin probability 0.088%, against 21.1%" in warning(found)


def test_the_command_prints_json_and_a_table(tmp_path, capsys):
    path = tmp_path / "claims.csv"
    rows = [
        f"{2001 + n % 4};{amount:.4f}".replace(".", ",")
        for n, amount in enumerate(AMOUNTS[300:] + 0.01)
    ]
    path.write_text("\n".join(["year;paid", *rows, "2002;0", "2002;open"]))

    def run(*options):
        return main(["fit", str(path), *options]), *capsys.readouterr()

    _, out, err = run("--json")
    answer = json.loads(out)
    assert (answer["count"], answer["dropped"], answer["intensity"]) == (300, 2, 75)
    assert [fit["aic"] for fit in answer["fits"]] == sorted(fit["aic"] for fit in answer["fits"])
    assert "row 303: 'open', unreadable" in err
    above = json.loads(run("--json", "--threshold", "0.5")[1])
    (fit,) = (fit for fit in above["fits"] if fit["claims"]["law"] == "exponential")
    share = np.exp(-0.5 * fit["claims"]["rate"])
    assert fit["ground_up_intensity"] * share == pytest.approx(above["intensity"])
    assert above["intensity"] == above["count"] / 4
    assert "intensity" not in json.loads(run("--json", "--date-column", "none")[1])
    assert "The data itself" in run()[1]
    assert run("--threshold", "1e9")[::2] == (
        2,
        f"threshold: must be below the largest claim, {answer['largest']:g}\n",
    )
