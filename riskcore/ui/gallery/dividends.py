"""Exhibits on barriers, injections and draw-downs."""

import math
from typing import Any

import numpy as np

import riskcore as rc
from riskcore import plots, presets
from riskcore.plots.figure import BARRIER, SURPLUS, Figure
from riskcore.plots.printed import family
from riskcore.presets import Preset, lundberg
from riskcore.scenario import read_model
from riskcore.ui.gallery.exhibit import Entry, Exhibit


def _model(preset: Preset, **changes: Any) -> Any:
    return read_model(preset.model | changes)


def _approximated(label: str, printed: str, preset: Preset, output: str, **terms: Any) -> Entry:
    index = terms.pop("index", None)
    inputs = {"discount": preset.inputs["discount"], "surplus": 1, **terms}
    return Entry(label, printed, "approximation", preset.model, inputs, output, index)


def _barrier(label: str, printed: str, model: Any, discount: float, erratum: str = "") -> Entry:
    inputs = {"discount": discount, "surplus": 1}
    return Entry(label, printed, "de_finetti", model, inputs, "barrier", erratum=erratum)


def _erlang_slopes() -> Figure:
    b = np.linspace(0, 25, 1001)
    models = {h: _model(presets.ERLANG, sigma=math.sqrt(2 * h)) for h in (0.5, 1, 1.5, 2)}
    curves = {f"σ²/2 = {h}": rc.scale(m, discount=0.1).w_prime(b) for h, m in models.items()}
    return family(BARRIER, "W′", b, curves, y_range=(0.022, 0.032))


def _bend() -> Figure:
    b = np.linspace(0, 2, 100)
    curve = rc.scale(_model(presets.TWO_PHASES), discount=1 / 16).w_second(b)
    return family(BARRIER, "W″", b, {"W″: it is 0 at the best barrier": curve})


def _laguerre_errors(preset: Preset, *orders: int) -> Figure:
    model, q, x = _model(preset), preset.inputs["discount"], np.linspace(0, 10, 200)
    exact = rc.scale(model, discount=q).w(x)
    fits = {n: rc.approximation(model, discount=q, method="laguerre", order=n) for n in orders}
    curves = {f"Order {n}": np.abs(fit.w(x) / exact - 1) + 1e-16 for n, fit in fits.items()}
    return family(SURPLUS, "Relative error of W", x, curves, log_y=True)


def _pareto_values(sigma: float) -> Figure:
    policy = rc.de_finetti(_model(presets.HEAVY_TAIL, sigma=sigma), discount=0.1)
    return plots.value_against_barrier(policy, 1)


_TWO, _NOISY, _THREE = presets.TWO_PHASES, presets.PERTURBED, presets.THREE_PHASES
_DENSITY = {
    "rates": ("0.2583", "0.8795", "2.1699", "4.8697"),
    "coefficients": ("0.0465", "0.3412", "0.7439", "0.3674"),
}
_PADE = Exhibit(
    "Avram et al. 2019: barriers",
    "Avram, Horváth, Provost and Solon 2019, *On the Padé and Laguerre–Tricomi–Weeks moments based "
    "approximations of the scale function W and of the optimal dividends barrier*",
    "approximations",
    [
        _barrier(
            "Barrier after Lemma 1",
            "3.04576",
            lundberg(1, 0.9, law="exponential", rate=0.4),
            0.1,
            "The barrier after Lemma 1 belongs to c = 2, λ = 1, μ = 2, not to the stated model.",
        ),
        _barrier("The same, c = μ = 2", "3.04576", lundberg(2, 1, law="exponential", rate=2), 0.1),
        _barrier("Barrier, Example 2", "0.642265", _TWO.model, 1 / 16),
        _barrier("Barrier, Example 4", "0.866289", _THREE.model, 5 / 48),
        _approximated("By Tijms–Padé", "0.876898", _THREE, "barrier", method="tijms_pade", order=2),
        *(
            _approximated(
                f"Exponent, Example {n}", text, on, "exponent", method="laguerre", order=9
            )
            for n, text, on in [
                (2, "0.863688", _TWO),
                (3, "0.937644", _NOISY),
                (4, "0.879123", _THREE),
            ]
        ),
        *(
            _approximated(
                f"f₄, {output[:-1]} {index + 1}",
                text,
                presets.HEAVY_TAIL,
                output,
                index=index,
                method="shifted_pade",
                order=4,
                shift=1.6,
            )
            for output, texts in _DENSITY.items()
            for index, text in enumerate(texts)
        ),
    ],
    {
        "Figure 1": _erlang_slopes,
        "Figure 3": _bend,
        "Figure 4": lambda: _laguerre_errors(_TWO, 5, 10, 30),
        "Figure 5": lambda: _laguerre_errors(_THREE, 5, 10, 40),
        "Figure 7": lambda: _pareto_values(1),
        "Figure 9": lambda: _pareto_values(0),
    },
)


def _budget(fee: float) -> rc.BudgetPolicy:
    terms = {"discount": 0.05, "injection_budget": 2.7, "transaction_cost": fee}
    return rc.bail_out_budget(_model(presets.JUNCA), **terms)


def _lump_sums() -> rc.BailOutPolicy:
    terms = {"discount": 0.05, "injection_cost": 2, "transaction_cost": 0.05}
    return rc.bail_out(_model(presets.JUNCA), **terms)


_JUNCA = Exhibit(
    "Junca et al. 2019: bail-outs",
    "Junca, Moreno-Franco and Pérez 2019, *Optimal bail-out dividend problem with transaction cost "
    "and capital injection constraint*",
    "budget",
    [
        Entry(
            "c₁ at Λ = 1",
            "0",
            "bail_out",
            presets.JUNCA.model,
            {"discount": 0.05, "surplus": 3, "injection_cost": 1, "transaction_cost": 0.05},
            "pay_down_to",
        )
    ],
    {
        "Fig. 1a": lambda: plots.lagrangian_envelope(_budget(0), 3),
        "1b": lambda: plots.multiplier_against_surplus(_budget(0), 3),
        "2a": lambda: plots.budget_map(_budget(0), 3),
        "2b": lambda: plots.budget_map(_budget(0), 3, "multiplier"),
        "3a": lambda: plots.zeta(_lump_sums()),
        "3b": lambda: plots.levels_against_cost(_lump_sums()),
        "4a": lambda: plots.lagrangian_envelope(_budget(0.05), 3),
        "4b": lambda: plots.multiplier_against_surplus(_budget(0.05), 3),
    },
    remark=presets.JUNCA.note,
)

_NOISE = {"kind": "brownian", "drift": 0.5, "sigma": 1}
_TRAPEZOID: dict[str, Any] = {
    "surplus": 0,
    "drawdown": {"base": 1, "slope": 2 / 3},
    "discount": 0.1,
}


def _trapezoid() -> Figure:
    model: Any = read_model(_NOISE)
    return plots.drawdown_value(rc.drawdown_dividends(model, **_TRAPEZOID), 0)


_DRAWDOWN = Exhibit(
    "Avram et al. 2019: draw-downs",
    "Avram, Grahovac and Vardar-Acar 2019, *The W, Z paradigm for the first passage of strong "
    "Markov processes without positive jumps*",
    "drawdown",
    [Entry("Best barrier", "2.12445", "drawdown_dividends", _NOISE, _TRAPEZOID, "barrier")],
    {"Figure 3": _trapezoid},
)
EXHIBITS = {"pade": _PADE, "bail_out": _JUNCA, "drawdown": _DRAWDOWN}
