"""Stresses as tables and in words. The first of the named answers is that under no stress."""

import math
from collections.abc import Mapping
from typing import Any

from riskcore.formatting import Amount, Percentage, Risk, money, percent, shown
from riskcore.plots.studies import breaking_text
from riskcore.reports.content import Rows
from riskcore.sliders import Slider
from riskcore.studies.risk import breaks
from riskcore.studies.stress import BreakingPoint
from riskcore.studies.study import Answer

_NOTICEABLE = 5e-4  # of the value


def stress_rows(answers: Mapping[str, Answer], risk_title: str, limit: float) -> Rows:
    """The value and the risk under each stress."""
    base = next(iter(answers.values())).value

    def change(value: float) -> Percentage | None:
        return Percentage(round((value - base) / abs(base), 4)) if base else None

    return [
        {
            "Stress": name,
            "Value": Amount(answer.value),
            "Change": change(answer.value) if place else None,
            risk_title: Risk(answer.risk),
            "Limit": "broken" if breaks(answer.risk, limit) else "met" * (answer.risk >= 0),
        }
        for place, (name, answer) in enumerate(answers.items())
    ]


def _in_sentence(name: str) -> str:
    return name[0].lower() + name[1:]


def stress_verdict(
    answers: Mapping[str, Answer], limit: float, currency: str = "", *, repriced: bool = False
) -> str:
    """How many stresses break the limit, the riskiest, and why any of them raises the value."""
    (_, base), *others = answers.items()
    solved = {name: answer for name, answer in others if math.isfinite(answer.value + answer.risk)}
    if not solved:
        return ""
    count, which = sum(breaks(answer.risk, limit) for answer in solved.values()), percent(limit)
    if breaks(base.risk, limit):
        words = f"The limit of {which} is broken before any stress."
    elif count in (0, len(solved)):
        words = f"{'Every' if count else 'No'} stress that was tried breaks the limit of {which}."
    else:
        words = f"The limit of {which} is broken by {count} of {len(solved)} stresses."
    # Levels that are found anew hold the risk at the limit, and then the value tells them apart.
    name = max(solved, key=lambda k: (round(solved[k].risk / limit, 1), -solved[k].value))
    if (worst := solved[name]).value != base.value:
        words += (
            f" The worst, {_in_sentence(name)}, leaves a value of "
            f"**{money(worst.value, currency)}** and a risk of **{shown(Risk(worst.risk))}**."
        )
    least = base.value + _NOTICEABLE * abs(base.value)
    if gains := [_in_sentence(name) for name, answer in solved.items() if answer.value > least]:
        cause = (
            "the premium follows the claims, if customers will pay it"
            if repriced
            else "the owners take the good years' gains and can lose only their capital; that is "
            "no good news for policyholders"
        )
        words += f" The value rises with {' and '.join(gains)} because {cause}."
    return words


def breaking_rows(points: Mapping[Slider, BreakingPoint]) -> Rows:
    """How large each stress must be to break the limit."""

    def cell(slider: Slider, size: float) -> Any:
        if 0 < size < math.inf:
            return (Percentage if slider.percent else Amount)(float(f"{size:.2g}"))
        return breaking_text(slider, size)

    return [
        {
            "Stress": slider.label,
            "With dividends as planned": cell(slider, point.paying),
            "If today's dividend is the last": cell(slider, point.not_paying),
        }
        for slider, point in points.items()
    ]
