"""The values of dividend policies and of a tax."""

from collections.abc import Mapping
from typing import Any

import riskcore as rc
from riskcore.ui.frame.latex import tex
from riskcore.ui.worked.lines import at_barrier, displayed, named, ratio


def barrier(scale: Any, level: float, x: float, value: Any) -> str:
    """The value of a barrier as one line, for any model's scale function."""
    return at_barrier(x, level, scale.w(min(x, level)), scale.w_prime(level), value)


def bands(policy: rc.BandPolicy, x: float) -> str:
    """The value as the lowest barrier's and what the further zones add."""
    single, value = policy.single_barrier, float(policy.value(x))
    lowest = float(single.value(x))
    parts = f"{named(lowest, 'lowest barrier alone')} + {named(value - lowest, 'further zones')}"
    charged = single.proportional_cost or single.ruin_penalty or single.deficit_penalty
    return displayed(
        "" if charged else barrier(policy.scale, single.barrier, x, lowest).replace("V(", "V_1("),
        f"V({tex(x)}) = {parts} = {tex(value)}",
    )


def inject_or_close(choice: rc.Alternative, x: float) -> str:
    """Both values."""
    closing, injecting = choice.de_finetti, choice.bail_out
    parts = (
        rf"{named(injecting.dividends(x), 'dividends')} - {tex(injecting.injection_cost)} \cdot "
        + named(injecting.injections(x), "injections")
    )
    return displayed(
        barrier(closing.scale, closing.barrier, x, closing.value(x)).replace(
            "V(", r"V_\text{close}("
        ),
        rf"V_\text{{inject}}({tex(x)}) = {parts} = {tex(injecting.value(x))}",
    )


def payout(result: rc.Payout, discount: float, x: float) -> str:
    """The mean, and the standard deviation from the second moment."""
    scale, mean = rc.scale(result.model, discount=discount), float(result.mean(x))
    root = rf"\sqrt{{{tex(result.moments(x)[1])} - {tex(mean)}^2}}"
    return displayed(
        barrier(scale, result.barrier, x, mean).replace(f"V({tex(x)})", r"E\,D"),
        rf"\sqrt{{E\,D^2 - (E\,D)^2}} = {root} = {tex(result.standard_deviation(x))}",
    )


def tax(taxed: rc.Tax, untaxed: rc.Tax, rate: float, x: float, *, plain: bool) -> str:
    """The chance of survival if there is one rate and no floor, and the value."""
    free, lines = 1 - float(untaxed.ruin_probability(x)), []
    if plain and rate < 1:
        power = f"{tex(free)}^{{1/(1 - {tex(rate)})}}"
        survival = tex(1 - float(taxed.ruin_probability(x)))
        lines.append(rf"1 - \psi_\gamma = (1 - \psi_0)^{{1/(1 - \gamma)}} = {power} = {survival}")
    value = float(taxed.value(x))
    records = (
        rf"{tex(rate)} \cdot {named(value / rate, 'taxed records, discounted')} = " if rate else ""
    )
    return displayed(*lines, rf"V({tex(x)}) = \int \gamma\,P = {records}{tex(value)}")


def threshold(policy: rc.DelayedPolicy, x: float) -> str:
    """The value as the rate times the discounted years of paying, less the fees."""
    rate, fee = policy.dividend_rate, policy.transaction_cost
    years = float(policy.dividends(x)) / rate if rate else 0.0
    fees = rf" - {tex(fee)} \cdot {named(policy.switches(x), 'starts and stops')}" if fee else ""
    paid = rf"{tex(rate)} \cdot {named(years, 'years of paying')}"
    line = f"V({tex(x)}) = {paid}{fees} = {tex(policy.value(x))}"
    return displayed(line, lead="The years, and the starts and stops, are discounted.")


def drawdown(policy: rc.DrawdownPolicy, x: float) -> str:
    """The hazard at the barrier, and the value from it."""
    level, scale, value = policy.barrier, policy.scale, float(policy.value(x))
    fall, there = level - float(policy.limit.floor(level)), float(policy.value(level))
    formula = rf"\frac{{W({tex(fall)})}}{{W'({tex(fall)})}}"
    numbers = ratio(scale.w(fall), scale.w_prime(fall))
    if x >= level:
        rest = f"{named(x - level, 'paid today')} + {tex(there)}"
    else:
        rest = rf"{named(value / there, 'reaching b, discounted')} \cdot {tex(there)}"
    return displayed(
        rf"V({tex(level)}) = \frac{{1}}{{\nu(b)}} = {formula} = {numbers} = {tex(there)}",
        f"V({tex(x)}) = {rest} = {tex(value)}",
        lead=f"At the barrier the surplus may fall by ${tex(fall)}$.",
    )


def approximations(fits: Mapping[str, rc.Approximation], x: float) -> str:
    """What each method's barrier loses."""
    lines = []
    for name, fit in fits.items():
        exact, lost = fit.exact, float(fit.value_lost(x))
        best, used = tex(exact.value(x)), tex(exact.value_at_barriers(x, fit.barrier))
        values = f"V_{{{tex(exact.barrier)}}} - V_{{{tex(fit.barrier)}}}"
        label = name.replace("é", r"\'e").replace("–", "--")
        lines.append(rf"\text{{{label}:}}\quad {values} = {best} - {used} = {tex(max(lost, 0))}")
    return displayed(*lines, lead="$V_b$ is the true value of the barrier $b$.")
