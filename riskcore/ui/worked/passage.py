"""Ruin and the scale functions of a Lévy model."""

import math

import numpy as np

import riskcore as rc
from riskcore.models.base import LevyModel
from riskcore.ui.frame.latex import tex
from riskcore.ui.worked.lines import displayed, ratio


def _ruin_line(model: LevyModel, x: float) -> str:
    gain, psi = tex(model.mean_gain), tex(rc.ruin(model).probability(x))
    if model.mean_gain <= 0:
        return rf"m = {gain} \le 0, \text{{ so }} \psi({tex(x)}) = 1"
    w = tex(rc.scale(model, discount=0).w(x))
    return rf"\psi({tex(x)}) = 1 - m\,W({tex(x)}) = 1 - {gain} \cdot {w} = {psi}"


def asymptote(risk: rc.Ruin | rc.RenewalRuin, x: float) -> str:
    """Cramér's asymptote as one line; nothing without an adjustment coefficient."""
    decay, constant = risk.adjustment_coefficient, risk.lundberg_constant
    if not (decay and constant):
        return ""
    power, value = rf"e^{{-{tex(decay)} \cdot {tex(x)}}}", constant * math.exp(-decay * x)
    return rf"C e^{{-Rx}} = {tex(constant)} \cdot {power} = {tex(value)}"


def ruin(risk: rc.Ruin, x: float) -> str:
    """The probability and its asymptote."""
    return displayed(_ruin_line(risk.model, x), asymptote(risk, x))


def price_at_ruin(race: rc.Exit, x: float) -> str:
    """The present value of 1 paid at a ruin that comes before the upper level."""
    scale, upper = race.scale, race.upper
    if upper == math.inf and not scale.discount:
        return displayed(_ruin_line(scale.model, x))
    if upper == math.inf:
        formula, factor = r"\frac{q}{\Phi}", ratio(scale.discount, scale.phi)
    else:
        formula, factor = r"\frac{Z(a)}{W(a)}", ratio(scale.z(upper), scale.w(upper))
    numbers = rf"{tex(scale.z(x))} - {factor} \cdot {tex(scale.w(x))}"
    price = tex(race.exit_down(x))
    line = rf"E\,e^{{-q\tau}} = Z(x) - {formula}\,W(x) = {numbers} = {price}"
    return displayed(line, lead="The price of 1 at ruin:")


def scale_functions(scale: rc.Scale, x: float) -> str:
    """Z from W, and the chance of doubling the surplus."""
    q, z, far = scale.discount, float(scale.z(x)), 2 * x or scale.length
    climb = rc.two_sided_exit(scale.model, upper=far, discount=q).exit_up(x)
    area = rf"1 + {tex(q)} \cdot {tex((z - 1) / q)} = " if q else ""
    numbers = ratio(scale.w(x), scale.w(far))
    return displayed(
        rf"Z({tex(x)}) = 1 + q \int_0^{{{tex(x)}}} W = {area}{tex(z)}",
        rf"\frac{{W({tex(x)})}}{{W({tex(far)})}} = {numbers} = {tex(climb)}",
        lead=rf"$\Phi = {tex(scale.phi)}$ solves $\kappa(\Phi) = {tex(q)}$. The second line is the "
        f"present value of 1 paid on reaching ${tex(far)}$ before ruin.",
    )


def final_recovery(model: LevyModel, x: float, rate: float) -> str:
    """The chance of trouble, and the Laplace transform of its end at this rate."""
    scale = rc.scale(model, discount=rate)
    slope = 1 / float(model.exponent_series(scale.phi, 2)[1])
    value = rc.last_passage(model, rule="last", discount=rate).laplace_time(x)
    with np.errstate(over="ignore"):
        growth = np.exp(scale.phi * x)
    numbers = (
        rf"{tex(model.mean_gain)} \cdot ({tex(slope)} \cdot {tex(growth)} - {tex(scale.w(x))})"
    )
    return displayed(
        rf"E\,e^{{-qg}} = m\,(\Phi'(q)\,e^{{\Phi x}} - W(x)) = {numbers} = {tex(value)}",
        lead=f"The final recovery $g$, at the rate $q = {tex(rate)}$, one over the allowance:",
    )
