"""Models that are not Lévy processes."""

import math

import numpy as np

import riskcore as rc
from riskcore.ui.frame.latex import tex
from riskcore.ui.worked.lines import displayed, named, ratio
from riskcore.ui.worked.passage import asymptote
from riskcore.ui.worked.policies import barrier

_MOST_TERMS = 4


def interest(policy: rc.InterestPolicy, x: float) -> str:
    """The income at today's surplus, and the value of the best barrier if there is one."""
    model, level = policy.scale.model, policy.barrier
    income = float(model.income(x))
    parts = rf"{tex(income - model.interest * x)} + {tex(model.interest)} \cdot {tex(x)}"
    return displayed(
        rf"c(x) + r\,x = {parts} = {tex(income)}",
        barrier(policy.scale, level, x, policy.value(x)) if level < math.inf else "",
    )


def lattice(policy: rc.LatticeDividends, penalty: float, x: float) -> str:
    """The value of the best barrier, as its dividends less its penalty."""
    paid, deficit = named(policy.dividends(x), "dividends"), named(policy.deficit(x), "deficit")
    line = rf"V({tex(x)}) = {paid} - {tex(penalty)} \cdot {deficit} = {tex(policy.value(x))}"
    return displayed(line, lead=f"With the one barrier ${tex(policy.barrier)}$:")


def renewal(risk: rc.RenewalRuin, x: float) -> str:
    """The margin from one claim to the next, and the asymptote."""
    model = risk.model
    parts = rf"{tex(model.premium)} \cdot {tex(model.waits.mean)} - {tex(model.claims.mean)}"
    margin = rf"c\,E\,V - E\,Y = {parts} = {tex(model.margin)}"
    return displayed(margin, asymptote(risk, x), lead="The mean gain from one claim to the next:")


def random_income(risk: rc.IncomeRuin, x: float) -> str:
    """The probability as a sum of exponentials; those that oscillate or are many are summed."""
    chance = float(risk.probability(x))
    if risk.model.margin <= 0:
        return displayed(
            rf"E\,R(T) - E\,Y = {tex(risk.model.margin)} \le 0, \text{{ so }} \psi = 1"
        )
    rates, weights, _ = risk.expansion()
    shown = np.flatnonzero(np.abs(rates.imag) < 1e-9 * rates.real)[:_MOST_TERMS]
    pairs = list(zip(weights[shown].real, rates[shown].real, strict=True))
    terms = [rf"{tex(c)} \cdot e^{{-{tex(r)} \cdot {tex(x)}}}" for c, r in pairs]
    if len(shown) < len(rates):
        terms.append(named(chance - sum(c * math.exp(-r * x) for c, r in pairs), "other terms"))
    total = " + ".join(terms)
    return displayed(rf"\psi({tex(x)}) = \sum_j C_j e^{{-R_j x}} = {total} = {tex(chance)}")


def race(result: rc.DrawdownDrawup, plain: rc.Brownian, drawdown: float) -> str:
    """The three outcomes, and the mean gain before the draw-down without reversion."""
    rest = f"1 - {named(result.drawup_first, 'draw-up')} - {named(result.expired, 'time runs out')}"
    steepness = 2 * plain.drift / plain.sigma**2
    gain = tex(rc.drawdown_gain(plain, drawdown=drawdown).mean_gain)
    growth = rf"\frac{{e^{{{tex(steepness)} \cdot {tex(drawdown)}}} - 1}}{{{tex(steepness)}}}"
    formula = rf"\frac{{e^{{\gamma a}} - 1}}{{\gamma}} = {growth}" if steepness else "a"
    return displayed(
        rf"P(\text{{draw-down first}}) = {rest} = {tex(result.drawdown_first)}",
        rf"\text{{mean gain without reversion}} = {formula} = {gain}",
        lead=rf"With $\gamma = 2\mu/\sigma^2 = {tex(steepness)}$:",
    )


def diffusion_barrier(model: rc.Diffusion, policy: rc.DiffusionPolicy, x: float) -> str:
    """The value, and the rule that at the best barrier it is the drift over the discount rate."""
    level, scale = policy.barrier, policy.scale
    drift = rf"{tex(model.drift or 0)} - {tex(model.reversion or 0)} \cdot {tex(level)}"
    formula = rf"\frac{{\mu - k\,b}}{{q}} = \frac{{{drift}}}{{{tex(scale.discount)}}}"
    return displayed(
        barrier(scale, level, x, policy.value(x)),
        f"V(b) = {formula} = {tex(policy.value(level))}" if level else "",
    )


def two_lines(risk: rc.JointRuin) -> str:
    """Each line's own decay rate, and the capital from the joint one."""
    pair, rate = risk.model, risk.adjustment_coefficient
    lines = [
        rf"\gamma_{i + 1} = \frac{{2\,p_{i + 1} a_{i + 1}}}{{\sigma_{i + 1}^2}} = "
        rf"\frac{{2 \cdot {tex(pair.drifts[i])} \cdot {tex(risk.shares[i])}}}"
        rf"{{{tex(pair.sigmas[i] ** 2)}}} = {tex(risk.line_coefficients[i])}"
        for i in (0, 1)
    ]
    tenfold = math.log(10)
    capital = rf"\frac{{\ln 10}}{{\gamma}} = {ratio(tenfold, rate)} = {tex(tenfold / rate)}"
    return displayed(*lines, capital)
