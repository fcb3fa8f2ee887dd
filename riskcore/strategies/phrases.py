"""Policies in plain words, for pages and reports."""

from typing import Any

from riskcore.dividends.barrier.policy import ClosingPolicy
from riskcore.dividends.injections.limited import LimitedInjectionPolicy
from riskcore.dividends.optimal_bands import BandPolicy
from riskcore.formatting import number

UNBEATEN = "No strategy of any shape does better."
UNCHECKED = "Strategies of another shape were not checked."


def payout_rule(barrier: float, pay_down_to: float) -> str:
    """A dividend policy in plain words, as the start of a sentence."""
    if barrier == 0:
        return "**Pay out everything at once**, and all income as it comes"
    if barrier == pay_down_to:
        return f"Keep capital up to **{number(barrier)}** and pay out everything above it"
    return (
        f"Each time capital reaches **{number(barrier)}**, pay it down to **{number(pay_down_to)}**"
    )


def band_rule(policy: BandPolicy) -> str:
    """A band policy in plain words, as the start of a sentence."""
    if not policy.waiting_starts:
        return payout_rule(policy.barriers[0], policy.barriers[0])
    zones = zip((0, *policy.waiting_starts), policy.barriers, strict=True)
    spans = [f"from **{number(low)}** to **{number(high)}**" for low, high in zones if high > low]
    more = f" and in {len(spans) - 2} more zones" if len(spans) > 3 else ""
    waits = " and ".join(spans[:2] if more else spans) + more
    return f"Pay nothing {waits}; elsewhere pay down to the next barrier below"


def limited_rule(policy: LimitedInjectionPolicy) -> str:
    """A policy of limited injections in plain words, as the start of a sentence."""
    limit = policy.max_injection
    refills = f"refill deficits up to **{number(limit)}**" if limit else "never inject"
    return f"{payout_rule(policy.barrier, policy.barrier)}; {refills}"


def level_figures(barrier: float, pay_down_to: float) -> dict[str, float]:
    """The headline figures of a policy's levels."""
    if barrier == pay_down_to:
        return {"Best barrier": barrier}
    return {"Best barrier": barrier, "Pay down to": pay_down_to}


def duration(years: float) -> str:
    """A time in years, or in days if it is short."""
    amount, unit = (365 * years, "day") if 0 < years < 0.25 else (years, "year")
    text = number(amount, 3)
    return f"{text} {unit}{'' if text == '1' else 's'}"


def from_here(policy: ClosingPolicy) -> str:
    """A sentence if the policy's barrier is best from this surplus, but not from a low one."""
    lowest = policy.best_from(0.0).barrier
    return (
        ""
        if lowest == policy.barrier
        else f" From a low surplus the best barrier is {number(lowest)}."
    )


def barrier_scope(policy: ClosingPolicy) -> str:
    """Whether a strategy of another shape beats the best barrier of a firm that closes at ruin."""
    if policy.transaction_cost:
        return UNCHECKED
    if policy.one_barrier_suffices:
        return UNBEATEN
    return "No single barrier is optimal here: from some surpluses, several bands do better."


def refill_scope(policy: Any) -> str:
    """The same for a firm that refills every deficit (Junca et al. 2019)."""
    return "No strategy that refills every deficit does better; closing after a large one may."
