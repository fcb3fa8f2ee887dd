"""Each member of a law's contract: the closed forms against the defaults from the tail."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import riskcore as rc
from riskcore.models.claims import tail_table, transforms
from riskcore.numerics.piecewise import Piecewise, gauss
from tests.support.combinations import TailOnly, claim_laws

LAWS = {name: law for name, law in claim_laws().items() if not law.needs_lattice}
FEW_KINKS = {name: law for name, law in LAWS.items() if len(law.kinks) < 200}


@pytest.mark.parametrize("name", FEW_KINKS)
def test_the_defaults_from_the_tail_give_the_closed_forms(name):
    law = LAWS[name]
    bare = TailOnly(hidden=law)
    assert bare.mean == pytest.approx(law.mean, rel=1e-8)
    assert bare.tail_index == pytest.approx(law.tail_index, rel=1e-6)
    assert bare.decay_rate == pytest.approx(law.decay_rate, rel=1e-5)
    assert bare.density_at_zero == pytest.approx(law.density_at_zero, rel=1e-6)
    assert bare.is_discrete == law.is_discrete
    np.testing.assert_allclose(bare.atoms, law.atoms, rtol=1e-9)
    np.testing.assert_allclose(bare.kinks, law.kinks, rtol=1e-6)
    y, s = np.array([0.13, 0.77, 2.9]), np.array([0.01 + 0.02j, 0.5 + 30j, 4 - 900j])
    np.testing.assert_allclose(bare.pdf(y), law.pdf(y), rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(
        bare.complex_tail_transform(s), law.complex_tail_transform(s), rtol=1e-7
    )
    for power in (0.5, 1, 2):
        np.testing.assert_allclose(bare.excess_moment(power, y), law.excess_moment(power, y), 1e-6)
    for at, count in ((0.7, 6), (0.0, math.ceil(min(law.tail_index, 5)))):
        own, default = (np.array(x.taylor_series(at, count), dtype=float) for x in (law, bare))
        np.testing.assert_allclose(default, own, rtol=1e-6)


@pytest.mark.parametrize("name", LAWS)
def test_density_atoms_quantiles_and_samples_are_those_of_the_tail(name):
    law, top = LAWS[name], 2.71
    kinks = law.kinks[law.kinks < top] if len(law.kinks) < 10 else [0.4]
    spread = integrate.quad(law.pdf, 0, top, points=kinks if len(kinks) else None)[0]
    assert spread + law.atoms.weights[law.atoms.sizes <= top].sum() == pytest.approx(law.cdf(top))
    p = np.array([0.01, 0.3, 0.7, 0.999])
    sizes = law.quantile(p)
    assert np.all(law.cdf(sizes) >= p - 1e-11)
    assert np.all(law.cdf(sizes * (1 - 1e-7)) < p)
    draws = law.sample(20_000, seed=1)
    assert (
        np.abs((draws[:, None] <= 1.0001 * sizes).mean(axis=0) - law.cdf(1.0001 * sizes)).max()
        < 0.012
    )
    assert np.array_equal(draws, law.sample(20_000, seed=1))


def test_the_ends_of_the_quantile_function():
    assert rc.Exponential(rate=1).quantile(1) == math.inf
    assert rc.Empirical(sizes=[3, 1, 2]).quantile([0, 1 / 3, 2 / 3, 1]).tolist() == [1, 1, 2, 3]
    with pytest.raises(rc.InputError, match="probability: must be at most 1"):
        rc.Exponential(rate=1).quantile(95)


@pytest.mark.parametrize("shape", [0.2, 0.5, 0.9])
def test_a_weibull_tail_is_the_mixture_of_its_spectrum(shape):
    law = rc.Weibull(shape=shape, scale=2)
    ((_, _, unit, edges, log_density),) = law.spectra
    v = (
        np.linspace(edges[0], edges[-1], 4001)
        if shape > 0.8
        else np.arange(edges[0], edges[-1], 0.2)
    )
    for y in (0.1, 1, 10):
        mixed = np.trapezoid(np.exp(log_density(v) - y * unit * np.exp(v)), v)
        assert mixed == pytest.approx(law.tail(y), rel=1e-6)


@pytest.mark.parametrize(("intensity", "sigma"), [(2, 0), (200, 0), (20, 0.3)])
def test_averaging_a_file_moves_no_answer_beyond_the_promise(monkeypatch, intensity, sigma):
    sizes = np.random.default_rng(2).lognormal(0, 1, 1200)
    x = np.append(np.geomspace(0.05, 40, 50), np.sort(sizes)[::100])

    def answers(law):
        model = rc.CramerLundberg(loading=0.3, intensity=intensity, claims=law, sigma=sigma)
        policy = rc.de_finetti(model, discount=0.05)
        grace = rc.parisian(model, discount=0.05, parisian_rate=200)
        curves = policy.scale.w_prime, policy.value, grace.z_prime, rc.ruin(model).probability
        return [*(curve(x) for curve in curves), rc.gerber_shiu(model).deficit_density(1, x)]

    law = rc.Empirical(sizes=sizes)
    averaged = answers(law)
    assert len(law.table_kinks) < 400
    monkeypatch.setattr(tail_table, "MOST_EXACT_ATOMS", 10_000)
    exact = answers(rc.Empirical(sizes=sizes[::-1]))
    np.testing.assert_allclose(averaged, exact, rtol=1e-4)


def ruin_under(claims):
    model = rc.CramerLundberg(loading=0.3, intensity=5, claims=claims)
    return [rc.ruin(model, horizon=2).probability(3), rc.de_finetti(model, discount=0.1).barrier]


@pytest.mark.parametrize(
    ("frozen", "law"),
    [
        (stats.lognorm(0.8, scale=2), rc.Lognormal(mu=math.log(2), sigma=0.8)),
        (stats.gamma(a=2, scale=0.5), rc.Erlang(shape=2, rate=2)),
        (stats.genpareto(0.4, scale=0.6), rc.Pareto(shape=2.5, scale=1.5)),
        (stats.chi2(3), rc.Gamma(shape=1.5, rate=0.5)),
        (stats.expon(loc=1), rc.Truncated(ground_up=rc.Exponential(rate=1), threshold=1)),
        (stats.randint(1, 3), rc.Discrete(sizes=[1, 2], weights=[0.5, 0.5])),
    ],
    ids=lambda value: getattr(getattr(value, "dist", None), "name", ""),
)
def test_a_scipy_distribution_serves_as_a_law(frozen, law):
    assert ruin_under(frozen) == pytest.approx(ruin_under(law), rel=1e-5)


@pytest.mark.parametrize(
    "frozen",
    [
        stats.uniform(0, 2),
        stats.burr12(2, 1.5),
        stats.invgauss(1),
        stats.fisk(3),
        stats.triang(0.3),
    ],
    ids=lambda frozen: frozen.dist.name,
)
def test_other_scipy_families_agree_with_their_own_samples(frozen):
    model = rc.CramerLundberg(loading=0.3, intensity=1, claims=frozen)
    assert model.claims.mean == pytest.approx(frozen.mean(), rel=1e-7)
    policy = rc.de_finetti(model, discount=0.05)
    run = policy.simulate(1, paths=20_000, seed=2)
    assert abs(run.value - policy.value(1)) < 3.5 * run.standard_error


@pytest.mark.parametrize(
    ("frozen", "message"),
    [
        (stats.norm(5, 1), "must not be negative"),
        (stats.gamma, "needs its parameters"),
        (stats.gamma(-1), "does not take"),
    ],
)
def test_a_scipy_distribution_that_is_no_claim_law_is_refused(frozen, message):
    with pytest.raises(rc.InputError, match=f"claims: .*{message}"):
        rc.CramerLundberg(premium=1, intensity=1, claims=frozen)


@pytest.mark.parametrize("order", [6, 10, 16])
@pytest.mark.parametrize("reach", [0.5, 5, 50, 500])
def test_a_table_has_its_exact_transform_on_narrow_and_wide_panels(order, reach):
    edges, random = np.array([0, 0.01, 0.1, 0.3, 1, 2, 5]), np.random.default_rng(order)
    table = Piecewise(edges, random.uniform(0.5, 1, (6, order)))
    s = reach * (0.01 + 1j * np.linspace(0.001, 1, 40))
    y, weights = gauss(np.union1d(edges, np.linspace(0, 5, 1001)), 16)
    exact = np.exp(-np.outer(s, y)) @ (weights * table(y)).ravel()
    assert np.abs(transforms.of_table(table, s) - exact).max() < 1e-10
