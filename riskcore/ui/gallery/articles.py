"""The figures of the articles, by exhibit."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

import riskcore as rc
from riskcore import colours, plots, presets
from riskcore.plots import renewal
from riskcore.plots.figure import BARRIER, SURPLUS, TIME, VALUE, Chart, Figure, faint
from riskcore.plots.lattice import lattice_influence, lattice_ruin_in_time
from riskcore.plots.printed import family
from riskcore.presets import Preset
from riskcore.scenario import read_model
from riskcore.ui.gallery.exhibit import Exhibit

Figures = dict[str, dict[str, Callable[[Exhibit], Figure | Sequence[Figure]]]]


def _model(preset: Preset, **changes: Any) -> Any:
    return read_model(preset.model | changes)


def _erlang_slopes(_: Exhibit) -> Figure:
    b = np.linspace(0, 25, 1001)
    models = {h: _model(presets.ERLANG, sigma=math.sqrt(2 * h)) for h in (0.5, 1, 1.5, 2)}
    curves = {f"σ²/2 = {h}": rc.scale(m, discount=0.1).w_prime(b) for h, m in models.items()}
    return family(BARRIER, "W′", b, curves, y_range=(0.022, 0.032))


def _bend(_: Exhibit) -> Figure:
    b = np.linspace(0, 2, 100)
    curve = rc.scale(_model(presets.TWO_PHASES), discount=1 / 16).w_second(b)
    return family(BARRIER, "W″", b, {"W″: it is 0 at the best barrier": curve})


def _laguerre_errors(preset: Preset, most: int, larger: float | None, _: Exhibit) -> Figure:
    model, q, x = _model(preset), preset.inputs["discount"], np.linspace(0, 10, 200)
    exact = rc.scale(model, discount=q).w(x)
    fit = partial(rc.approximation, model, discount=q, method="laguerre")
    fits = {f"Order {n}": fit(order=n) for n in (5, 10, most)}
    if larger:
        fits[f"Order {most}, exponent {larger}"] = fit(order=most, exponent=larger)
    curves = {name: np.abs(each.w(x) / exact - 1) + 1e-16 for name, each in fits.items()}
    return family(SURPLUS, "Relative error of W", x, curves, log_y=True)


def _pareto(sigma: float, order: int) -> rc.Approximation:
    model = _model(presets.HEAVY_TAIL, sigma=sigma)
    return rc.approximation(model, discount=0.1, method="shifted_pade", order=order, shift=1.6)


def _pareto_scale(sigma: float, _: Exhibit) -> list[Figure]:
    fit, x = _pareto(sigma, 4), np.linspace(0, 10, 201)
    exact = fit.exact.scale
    return [
        family(SURPLUS, "W", x, {"Exact": exact.w(x), "Order 4": fit.w(x)}),
        family(SURPLUS, "W′", x, {"Exact": exact.w_prime(x), "Order 4": fit.w_prime(x)}),
    ]


def _pareto_values(sigma: float, _: Exhibit) -> list[Figure]:
    b, fits = np.linspace(0, 10, 201), {n: _pareto(sigma, n) for n in (4, 6, 8)}
    exact, start = fits[4].exact.value_at_barriers(1, b), np.minimum(b, 1)
    values = {f"Order {n}": fit.w(start) / fit.w_prime(b) + 1 - start for n, fit in fits.items()}
    errors = {name: np.abs(value - exact)[1:] + 1e-16 for name, value in values.items()}
    return [
        family(BARRIER, VALUE, b, {"Exact": exact, "Order 4": values["Order 4"]}),
        family(BARRIER, "Absolute error (money)", b[1:], errors, log_y=True),
    ]


def _budget(fee: float) -> rc.BudgetPolicy:
    terms = {"discount": 0.05, "injection_budget": 2.7, "transaction_cost": fee}
    return rc.bail_out_budget(_model(presets.JUNCA), **terms)


def _lump_sums(cost: float) -> rc.BailOutPolicy:
    terms = {"discount": 0.05, "injection_cost": cost, "transaction_cost": 0.05}
    policy: rc.BailOutPolicy = rc.bail_out(_model(presets.JUNCA), **terms)
    return policy


def _zetas(_: Exhibit) -> Figure:
    policies = [_lump_sums(cost) for cost in range(1, 10)]
    x, chart = np.linspace(0.05, 2 * policies[-1].barrier, 200), Chart(BARRIER, "ζ (money)")
    for k, policy in enumerate(policies):
        colour = faint(colours.BAIL_OUT, 1 - 0.08 * k)
        chart.line(f"Λ = {k + 1}", x, policy.zeta(x), colour, width=2, showlegend=k in (0, 8))
    marks = [(c, float(p.zeta(c))) for p in policies for c in (p.pay_down_to, p.barrier) if c]
    levels, heights = np.transpose(marks)
    marker = {"color": colours.OPTIMUM, "size": 8}
    chart.add(type="scatter", mode="markers", name="c₁ and c₂", x=levels, y=heights, marker=marker)
    return chart.figure((0, x[-1]), (1.6 * heights.min(), 0))


def _trapezoid(exhibit: Exhibit) -> list[Figure]:
    policy, b = exhibit.entries[0].scenario.result(), np.linspace(0, 20, 401)
    slope = np.gradient(policy.value_at_barriers(0, b), b, edge_order=2)
    name = "Derivative: it is 0 at the best barrier"
    return [
        plots.drawdown_value(policy, 0),
        family(BARRIER, "Slope of the value", b, {name: slope}),
    ]


def _influence(name: str, reach: float, exhibit: Exhibit) -> Figure:
    return lattice_influence(exhibit.scenarios()[name].result(), reach)


def _admissible_roots(_: Exhibit) -> Figure:
    """Pairs of roots of a chain that falls by 1 or 2 and rises with probability one half."""
    angle = np.linspace(0, 2 * np.pi, 200)
    along, across = 2 / 3 * np.cos(angle), 2 / math.sqrt(3) * np.sin(angle)
    x, y = 2 / 3 + along + across, 2 / 3 + along - across
    chart, shade = Chart("Root λ₁", "Root λ₂"), faint(colours.CLASSICAL, 0.5)
    outside = np.append(x, [x[0], 2, 0, 0, 2]), np.append(y, [y[0], 0, 2, 0, 0])
    chart.line("Weights are not negative", *outside, shade, fill="toself", width=0)
    gap = math.nan
    lines = [1, 1, gap, -1, 2, gap, -1, 2], [-1, 2, gap, 1, 1, gap, 2, -1]
    chart.line("Weights sum to 1", *lines, colours.NEUTRAL, width=2.5)
    return chart.point("the example", 1, -0.5, side="middle right").figure()


def _time_of_ruin(exhibit: Exhibit) -> list[Figure]:
    chain: Any = exhibit.entries[0].scenario.model
    q, t = np.linspace(0, 0.2, 41), np.linspace(0, 20, 41)
    transform = [rc.ruin(chain, discount=rate).laplace_time(10) for rate in q.tolist()]
    risks: list[Any] = [rc.ruin(chain, horizon=horizon) for horizon in t.tolist()]
    density = [risk.time_density(10) for risk in risks]
    return [
        family("Discount q", "Laplace transform", q, {"Time of ruin": transform}),
        family(TIME, "Density", t, {"Time of ruin": density}),
    ]


def _ruin_in_time(exhibit: Exhibit) -> Figure:
    chain: Any = exhibit.entries[0].scenario.model
    plain = rc.CramerLundberg(premium=2.5, intensity=1, claims=rc.Exponential(rate=0.5))
    return lattice_ruin_in_time(chain, plain, 10)


def _spectral(draw: Callable[..., Figure], *upper: float, **terms: Any) -> Callable[..., Figure]:
    def figure(exhibit: Exhibit) -> Figure:
        model: Any = exhibit.entries[0].scenario.model
        return draw(rc.spectral_ruin(model, **terms), *upper)

    return figure


FIGURES: Figures = {
    "pade": {
        "Figure 1": _erlang_slopes,
        "Figure 3": _bend,
        "Figure 4": partial(_laguerre_errors, presets.TWO_PHASES, 30, None),
        "Figure 5": partial(_laguerre_errors, presets.THREE_PHASES, 40, 1.138),
        "Figure 6": partial(_pareto_scale, 1),
        "Figure 7": partial(_pareto_values, 1),
        "Figure 8": partial(_pareto_scale, 0),
        "Figure 9": partial(_pareto_values, 0),
    },
    "bail_out": {
        "Fig. 1a": lambda _: plots.lagrangian_envelope(_budget(0), 3),
        "1b": lambda _: plots.multiplier_against_surplus(_budget(0), 3),
        "2a": lambda _: plots.budget_map(_budget(0), 3),
        "2b": lambda _: plots.budget_map(_budget(0), 3, "multiplier"),
        "3a": _zetas,
        "3b": lambda _: plots.levels_against_cost(_lump_sums(2)),
        "4a": lambda _: plots.lagrangian_envelope(_budget(0.05), 3),
        "4b": lambda _: plots.multiplier_against_surplus(_budget(0.05), 3),
    },
    "drawdown": {"Figure 3": _trapezoid},
    "walks": {f"Figure {n}": partial(_influence, f"Figure {n}", 40 * (n > 2)) for n in range(1, 6)},
    "chains": {
        "Figure 2": _time_of_ruin,
        "Figure 1": _admissible_roots,
        "Ruin in time": _ruin_in_time,
    },
    "spectral": {
        "Figure 1": _spectral(renewal.spectral_staircase, phases=6),
        "Figure 2": _spectral(renewal.phases_needed, 30, accuracy=0.02),
        "Figure 3": _spectral(renewal.spectral_error, 60, phases=67),
        "Figure 4": _spectral(renewal.spectral_fit, 40, phases=67),
    },
    "spectral_weibull": {
        "Figure 2": _spectral(renewal.phases_needed, 100, accuracy=0.05),
        "Figure 3": _spectral(renewal.spectral_error, 100, phases=11),
        "Figure 4": _spectral(renewal.spectral_fit, 300, phases=11),
    },
}
