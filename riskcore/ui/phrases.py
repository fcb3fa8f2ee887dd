"""Wording that several pages share."""

from riskcore.formatting import number


def payout_rule(barrier: float, pay_down_to: float) -> str:
    """A dividend policy in plain words, as the start of a sentence."""
    if barrier == 0:
        return "**Pay out everything at once**, and all income as it comes"
    if barrier == pay_down_to:
        return f"Keep capital up to **{number(barrier)}** and pay out everything above it"
    return (
        f"Each time capital reaches **{number(barrier)}**, pay it down to **{number(pay_down_to)}**"
    )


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
