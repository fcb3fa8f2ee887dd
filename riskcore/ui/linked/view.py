"""The linked view: one choice of what happens below zero, its sliders, and three charts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any

import streamlit as st
from pydantic import Field

from riskcore.models.base import LevyModel
from riskcore.plots.linked import linked_charts
from riskcore.scenario import Scenario
from riskcore.simulation.run import Experiment
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES
from riskcore.studies.linked import Linked
from riskcore.studies.study import scenario_of
from riskcore.ui.frame.page import Page
from riskcore.ui.frame.scene import Headline, View
from riskcore.ui.inputs import shared
from riskcore.ui.inputs.controls import bound, current, sliders
from riskcore.ui.linked import answers
from riskcore.ui.linked.formulas import worked
from riskcore.ui.panels.simulation import check_by_simulation, paths_view
from riskcore.ui.state import is_silent, visit
from riskcore.validation import Real


@dataclass(frozen=True)
class BelowZero:
    """What a deficit means. Its key is the name of its strategy, and of its page."""

    label: str
    answer: Callable[[Linked], Headline]


BELOW_ZERO = {
    "barrier": BelowZero("Below zero: ruin", answers.with_ruin),
    "parisian": BelowZero("Below zero: a grace period", answers.with_grace),
    "bail_out": BelowZero("Inject, at a cost", answers.with_injections),
    "budget": BelowZero("Inject, within a budget", answers.within_budget),
}
LABELS = {name: kind.label for name, kind in BELOW_ZERO.items()}
PATH = Slider("path", "Path", "", 0, 0, 100, Annotated[Real, Field(ge=0, le=1e9)], whole=True)


def switch(page: Page, name: str) -> None:
    """On one of the four pages, draw the choice that leads to the others."""
    state = visit()
    if is_silent() or state.host:
        return
    if (wanted := state.entered.pop("next below zero", name)) != name and wanted in LABELS:
        st.switch_page(f"pages/{wanted}.py")
    page.side.selectbox(
        "Below zero",
        LABELS,
        format_func=LABELS.__getitem__,
        label_visibility="collapsed",
        **bound("next below zero", name),
    )


def _sliders(name: str, model: LevyModel) -> list[Slider]:
    """The choice's own slider first, and the costs, which start at none, last."""
    strategy = STRATEGIES[name]
    discount, _, *rest = (s for s in shared.sliders_of(strategy, model) if s not in strategy.prices)
    count = len(strategy.inputs)
    surplus = shared.surplus(model, negative=name == "parisian")
    return [*rest[:count], discount, surplus, *rest[count:]]


def _own_barrier(page: Page, view: Linked, model: LevyModel) -> Linked:
    """Draw the slider of the visitor's barrier, which follows the best until it is moved."""
    entered, name = visit().entered, "own_barrier"
    host = visit().host
    if view.best is None or (host and host.hides_results):
        visit().usable[name] = None
        return view
    high = max(shared.money_range(model), 1.5 * view.best.barrier)
    start = float(f"{view.best.barrier:.4g}")
    meaning = "b: drag it here, or on a chart."
    with page.more_inputs:
        level = sliders("own", [Slider(name, "Your barrier", meaning, start, 0, high)])[name]
        if name not in entered:
            return view
        st.button("Back to the best barrier", key="best", on_click=entered.pop, args=(name, None))
    page.in_link(own_barrier=level)
    return replace(view, own_barrier=level)


def _path_number(page: Page) -> int:
    number = int(current(PATH))
    if number:
        page.in_link(path=number)
    return number


def experiment(view: Linked) -> Experiment:
    """The best policy at work."""
    return (view.budget or view.best).experiment(view.surplus)


def linked_view(
    page: Page,
    name: str,
    about: str,
    further: Callable[[Linked], dict[str, View]],
    *,
    with_own_barrier: tuple[str, ...] = (),
    answer: Callable[[Linked], Headline] | None = None,
) -> None:
    """Fill a page with the linked view for the strategy `name`.

    `further` gives the page's other charts. The visitor's own barrier has a slider only beside the
    charts that show it: the linked ones, and those named in `with_own_barrier`.
    """
    model = page.model()
    given: dict[str, Any] = page.inputs(*_sliders(name, model))
    scenario: Scenario = scenario_of(STRATEGIES[name], model, given)
    view = Linked.solved(scenario)
    if page.chosen_view() in ("", "linked", *with_own_barrier):
        view = _own_barrier(page, view, model)
    elif isinstance(level := visit().entered.get("own_barrier"), float):
        page.in_link(own_barrier=level)
    said, path = (answer or BELOW_ZERO[name].answer)(view), _path_number(page)
    page.headline(
        said.figures, said.sentence, caution=said.caution, scope=said.scope, also=said.also
    )
    page.charts(
        linked=View("Linked", lambda: linked_charts(view, path)),
        **further(view),
        paths=paths_view(lambda: experiment(view)),
    )
    if view.best:
        check_by_simulation(page, lambda: (experiment(view), view.value))
    page.finish(scenario, about, lambda: worked(view))
