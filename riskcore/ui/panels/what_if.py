"""The What-if page's choices, and its buttons that start work: a retention, and the bootstrap."""

import time
from dataclasses import replace
from typing import Annotated, NamedTuple

import streamlit as st
from pydantic import Field
from streamlit.delta_generator import DeltaGenerator

from riskcore import accuracy
from riskcore.formatting import number
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies import Strategy
from riskcore.studies.bootstrap import Evidence, Spread, resampled_answers
from riskcore.studies.collection import Named
from riskcore.studies.study import Answer, can_hold
from riskcore.studies.what_if import WhatIf
from riskcore.ui.frame import guard
from riskcore.ui.frame.study_page import StudyPage
from riskcore.ui.inputs.book import link_entries
from riskcore.ui.inputs.controls import current
from riskcore.ui.panels.progress_bar import progress_bar
from riskcore.ui.state import visit
from riskcore.validation import Real

RESAMPLES = Slider(
    "resamples",
    "Resamples",
    "More give steadier intervals.",
    100,
    20,
    1000,
    Annotated[Real, Field(ge=10, le=5000)],
    log=True,
    whole=True,
)
_SHARE_OF_TIME = 0.6  # of a run's limit, after which the bootstrap shows what it has
_LEVELS = {"anew": "Find the best levels anew", "kept": "Keep today's levels"}
_PREMIUMS = {"fixed": "Premium stays fixed", "repriced": "Premium follows claims"}
_HEIGHTS = {"value": "Value", "risk": "Risk", "barrier": "Barrier"}


class Resamples(NamedTuple):
    """The answers of a bootstrap, and what they were drawn for."""

    request: tuple[Strategy, dict[str, float], float, Evidence]
    answers: list[Answer]


def study_choices(page: StudyPage, place: DeltaGenerator, what_if: WhatIf, view: str) -> WhatIf:
    """Draw the drop-downs of this view, and return the what-if that they ask for."""
    settings, labels = what_if.settings, {k: s.label for k, s in what_if.sliders.items()}
    across = next(name for name in ("loss_ratio", "loading", *labels) if name in labels)
    up = "premium_risk" if "premium_risk" in labels else "discount"
    if view in ("sweep", "map"):
        across = page.choice("across", "Input", {across: labels[across]} | labels, place)
    others = {k: v for k, v in ({up: labels[up]} | labels).items() if k != across}
    up, height = next(iter(others)), settings.height
    if view == "map":
        left, right = place.columns([3, 2], gap="xsmall")
        heights = _HEIGHTS | {"barrier": "Target"} if what_if.strategy.for_company else _HEIGHTS
        up = page.choice("up", "Second input", others, left)
        height = page.choice("height", "Shown", heights, right)
    hold, reprice = settings.hold or view == "stress", False
    if view in ("tornado", "stress", "sweep", "map"):
        row = place.container(horizontal=True, gap="xsmall", key="study-choices")
        if what_if.recipe.law or what_if.recipe.accounts:
            reprice = page.choice("claims_premium", "Premium", _PREMIUMS, row) == "repriced"
        if can_hold(what_if.strategy):
            options = dict(reversed(_LEVELS.items())) if hold else _LEVELS
            hold = page.choice("levels", "Levels", options, row) == "kept"
    chosen = replace(settings, across=across, up=up, height=height, hold=hold, reprice=reprice)
    return replace(what_if, settings=chosen)


def named(what_if: WhatIf, scenario: Scenario, name: str) -> Named:
    """The page's scenario under a name, with what restores the sidebar for it."""
    loading = what_if.recipe.values.get("reinsurer_loading")
    prices = what_if.strategy.prices_in(what_if.given)
    return Named.solved(name, scenario, loading, prices, link_entries())


def retention_button(what_if: WhatIf) -> None:
    """Offer the best retention as the model of every page, if it is worth having."""
    if not (found := what_if.retentions).pays:
        return
    best, share = float(found.levels[found.best]), what_if.recipe.values.get("quota_share", 0)
    terms = {"reinsurance": True, "retention": best, "layer_price": 0, "quota_share": share}
    limit = {"layer_limit": what_if.recipe.values.get("layer_limit", 0)}
    st.button(
        f"Use retention {number(best)} on every page",
        on_click=visit().entered.update,
        args=(terms | limit,),
        width="stretch",
    )


def bootstrap(what_if: WhatIf, evidence: Evidence, run: bool) -> Spread | None:
    """The resamples for the present inputs; if `run`, they are drawn now, with progress."""
    values = {**what_if.recipe.values, **what_if.given}
    state, request = visit(), (what_if.strategy, values, what_if.settings.horizon, evidence)
    if run:
        answers: list[Answer] = []
        state.resamples = Resamples(request, answers)  # an interrupted run keeps what it has
        count = int(current(RESAMPLES))
        end = time.monotonic() + _SHARE_OF_TIME * guard.TIME_LIMIT
        with (
            progress_bar(st.container(), f"Drawing {count} resamples…") as report,
            accuracy.needing(1e-2),  # beside the sampling error, only a gross one matters
        ):
            for answer in resampled_answers(evidence, what_if.with_claims, count):
                answers.append(answer)
                report(len(answers) / count)
                if time.monotonic() > end and len(answers) < count:
                    state.notices.append(f"Time ran out after {len(answers)} of {count} resamples.")
                    break
    done = state.resamples
    return Spread.of(done.answers) if done and done.request == request else None
