"""The What-if page's studies: which levels of each input they try, and their charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.formatting import number, percent
from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.numerics import Array
from riskcore.numerics.roots import rising_root
from riskcore.plots import studies as charts
from riskcore.plots.figure import Figure
from riskcore.scenario import Scenario
from riskcore.studies.bootstrap import COVERAGE, Evidence, Spread, resampled_answers
from riskcore.studies.study import Answer, Study, solve
from riskcore.ui import treaty
from riskcore.ui.controls import Slider
from riskcore.ui.sidebar import Recipe
from riskcore.ui.state import visit

_SWEEP_LEVELS = 11
_MAP_LEVELS = 5
_RETENTIONS = 8


def _levels(slider: Slider, value: float, count: int) -> tuple[Array, bool]:
    """Levels around a value, and whether they are spaced logarithmically."""
    log = slider.log and value > 0
    if value > 0:
        low, high = (value / 3, value * 3) if log else (value / 3, value * 5 / 3)
        if slider.low <= value <= slider.high and (not log or 1 <= slider.low <= 2):
            low, high = max(low, slider.low), min(high, slider.high)
    elif slider.zero_notch:
        low, high = 0, slider.high / 20
    else:
        low, high = min(2 * value, max(slider.low, -slider.high / 4)), slider.high / 2
    levels = np.geomspace(low, high, count) if log else np.linspace(low, high, count)
    return np.unique(levels.round() if slider.whole else [float(f"{v:.12g}") for v in levels]), log


@dataclass(frozen=True)
class WhatIf:
    """A study, with the sliders of all its inputs. Nothing here reads the session."""

    study: Study
    recipe: Recipe
    own: Sequence[Slider]

    @property
    def sliders(self) -> dict[str, Slider]:
        return {slider.name: slider for slider in (*self.recipe.sliders, *self.own)}

    def _axis(self, name: str, count: int) -> tuple[Array, charts.Axis]:
        slider, value = self.sliders[name], self.study.values[name]
        levels, log = _levels(slider, value, count)
        unit, title = (100, f"{slider.label} (%)") if slider.percent else (1, slider.label)
        return levels, charts.Axis(title, unit * levels, unit * value, log)

    def tornado(self, change: float) -> Figure:
        swings = {}
        for name, slider in self.sliders.items():
            if value := self.study.values[name]:
                step = max(round(change * value), 1) if slider.whole else change * abs(value)
                label = f"{slider.label} (±{step})" if slider.whole else slider.label
                swings[label] = self.study.sweep(name, np.array([value - step, value + step]))
        return charts.tornado(self.study.answer(), swings, change)

    def sweep(self, name: str) -> Figure:
        levels, axis = self._axis(name, _SWEEP_LEVELS)
        return charts.sweep(axis, self.study.sweep(name, levels), self.study.answer())

    def heat_map(self, across: str, up: str, shown: str) -> Figure:
        (columns, first), (rows, second) = (self._axis(n, _MAP_LEVELS) for n in (across, up))
        heights = self.study.surface(across, columns, up, rows)[Answer._fields.index(shown)]
        return charts.heat_map(first, second, heights, shown.capitalize())

    def retentions(self, reinsurer_loading: float) -> tuple[Array, Array, float]:
        """Retentions from the median claim to one in 10,000, their values, and that of none."""
        law = self.recipe.law
        if law is None:
            raise InputError("reinsurance", "needs a model of premiums and claims")
        kept = 1 - self.study.values.get("quota_share", 0)
        low, high = (
            kept * rising_root(lambda y, share=share: share - law.tail(y), law.typical_size)  # type: ignore[misc]
            for share in (0.5, 1e-4)
        )
        levels = np.array(
            [float(f"{v:.2g}") for v in np.geomspace(min(low, high / 4), high, _RETENTIONS)]
        )
        values = self.study.sweep("retention", levels, reinsurer_loading=reinsurer_loading)[1]
        return (
            levels,
            values,
            self.study.answer(retention=0, reinsurer_loading=reinsurer_loading).value,
        )

    def reinsurance(self, reinsurer_loading: float) -> Figure:
        return charts.value_against_retention(*self.retentions(reinsurer_loading))

    def with_claims(self, law: ClaimLaw, frequency: float) -> Answer:
        """The answer for other claims, at the same premium in money and the same treaty terms."""
        gross = self.recipe.gross(self.recipe.values)
        assert isinstance(gross, CramerLundberg)
        changed = CramerLundberg(
            premium=gross.premium,
            intensity=frequency * gross.intensity,
            claims=law,
            sigma=gross.sigma,
        )
        model = treaty.net(changed, self.recipe.values)
        return solve(Scenario(self.study.problem, model, self.study.inputs))


def retention_button(what_if: WhatIf, reinsurer_loading: float) -> None:
    """Offer the best retention as the model of every page."""
    levels, values, uncapped = what_if.retentions(reinsurer_loading)
    if not (values > uncapped * (1 + 1e-4)).any():
        st.caption("At this price, no retention adds value. The sidebar can set one all the same.")
        return
    best = float(levels[np.nanargmax(values)])
    terms = {
        "reinsurance": True,
        "retention": best,
        "quota_share": what_if.recipe.values.get("quota_share", 0),
    }
    st.button(
        f"Use retention {number(best)} on every page",
        on_click=visit().entered.update,
        args=(terms,),
        width="stretch",
    )


def bootstrap(what_if: WhatIf, evidence: Evidence, count: int, run: bool) -> Spread | None:
    """The resamples for the present inputs; if `run`, they are drawn now, with progress."""
    kept, study = visit().kept, what_if.study
    key = study.problem, study.values, evidence
    if run:
        answers: list[Answer] = []
        kept["bootstrap"] = key, answers  # a run that is interrupted keeps what it has
        progress = st.progress(0.0)
        with accuracy.watching() as log:
            for answer in resampled_answers(evidence, what_if.with_claims, count):
                answers.append(answer)
                progress.progress(len(answers) / count, f"Resample {len(answers)} of {count}")
        progress.empty()
        if log.worst:  # beside the sampling error, only a gross numerical one matters
            accuracy.report(replace(log.worst, promised=1e-2))
    done, answers = kept.get("bootstrap", (None, []))
    return Spread.of(answers) if done == key else None


def spread_sentence(spread: Spread) -> str:
    """The bootstrap intervals in words."""
    if len(spread.values) < 2:
        return "Too few resamples have an answer for an interval."
    barrier, value = (" to ".join(number(end, 3) for end in ends) for ends in spread.intervals())
    failed = f" ({spread.failed} more had no answer)" if spread.failed else ""
    return (
        f"In {percent(COVERAGE)} of {len(spread.values)} resamples{failed} the barrier is "
        f"**{barrier}** and the value **{value}**."
    )


def safety_sentence(safe: float, best: Answer, value: float, least_risk: str, limit: float) -> str:
    """What the limit on the risk costs."""
    if safe == math.inf:
        return (
            f"No barrier keeps the risk within {percent(limit)}: with no dividends at all it is "
            f"**{least_risk}**. That takes more capital, or reinsurance."
        )
    if safe == best.barrier:
        return f"This barrier already keeps the risk within {percent(limit)}."
    return (
        f"To keep the risk within {percent(limit)}, raise the barrier to **{number(safe)}**; "
        f"that costs {number(best.value - value, 3)} of the value."
    )
