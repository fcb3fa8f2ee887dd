"""The frame of every page: question, answer, sliders beside a chart, and the small print.

::

    with Page("When should dividends start?", presets) as page:
        model = page.model()
        given = page.inputs(inputs.DISCOUNT, inputs.surplus(model))
        page.headline({"Best barrier": barrier}, sentence)
        page.charts(value=View("Value", lambda: plots.value_function(policy, x)))
        page.finish(Scenario("de_finetti", model, given), about)

An `InputError` anywhere inside becomes a message, and all inputs stay as they are.
"""

import uuid
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from types import TracebackType
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.plots.export import curves_csv
from riskcore.plots.figure import Figure
from riskcore.presets import Preset
from riskcore.scenario import Scenario, to_json
from riskcore.sliders import Slider
from riskcore.strategies.table import STRATEGIES, Strategy, aliases, strategy_named
from riskcore.ui.components import mount
from riskcore.ui.frame import chart, links
from riskcore.ui.frame.examples import ShownExample, lend_example, load_preset, note_model
from riskcore.ui.frame.navigation import ensure_router
from riskcore.ui.inputs.controls import bound, choice, sliders
from riskcore.ui.inputs.sidebar import model_sidebar
from riskcore.ui.state import literal, visit
from riskcore.validation import unknown


@dataclass(frozen=True)
class View:
    """One of a page's charts. It is drawn only when chosen."""

    label: str
    draw: Callable[[], Figure]
    behind: Figure | None = None  # drawn pale, unless something is pinned


@dataclass
class Pin:
    """The headline and the charts of a page at the time of pinning."""

    figures: Mapping[str, str]
    views: Mapping[str, View]
    drawn: dict[str, Figure] = field(default_factory=dict)


class Page:
    """One run of one page. `side` and `main` are the columns left of and around the chart.

    `opens_on` is for a page whose point the default model does not show.
    """

    def __init__(
        self, question: str, presets: Sequence[Preset] = (), *, opens_on: Preset | None = None
    ) -> None:
        self._opens_on = opens_on
        self._question = question
        self._presets = {preset.name: preset for preset in presets}
        self._model: LevyModel | None = None
        self._inputs: dict[str, Any] = {}
        self._figures: dict[str, str] = {}
        self._figure: Figure | None = None
        self._stack = ExitStack()

    def __enter__(self) -> "Page":
        ensure_router()
        first = not visit().link_opened
        self._linked = links.open_link()
        self.linked_model = first and "model" in st.query_params
        lend_example(self._question, self._opens_on, linked=self.linked_model)
        self._log = self._stack.enter_context(accuracy.watching())
        st.title(self._question, anchor=False)
        self._answer = st.container(key="answer", gap="xsmall")
        self.side, self.main = st.columns([3, 7], gap="medium")
        self._tools = st.container(
            key="tools", horizontal=True, vertical_alignment="center", gap="xsmall"
        )
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> bool:
        self._stack.close()
        if error is not None and not isinstance(error, InputError):
            return False
        if error is None:
            links.report_unused(self._linked, self._inputs)
        notices = visit().notices
        while notices:
            self._answer.warning(notices.pop(0))
        if isinstance(error, InputError):
            self._explain(error)
        elif self._log.worst and (shortfall := self._log.worst.warning):
            self._answer.warning(f"Take care: {shortfall}.")
        query = links.link_query(self._model, self._inputs) if self._model or self._inputs else None
        with self._tools:
            mount(
                "address",
                key="address",
                width="content",
                data={"query": query, "run": uuid.uuid4().hex},
            )
        return True

    def _explain(self, error: InputError) -> None:
        self._answer.error(f"This page cannot answer yet. {literal(error)}")
        for preset in list(self._presets.values())[:1]:
            self._answer.button(
                f"Use an example that works: {preset.name}", on_click=load_preset, args=(preset,)
            )

    def model(self) -> LevyModel:
        """Draw the sidebar and return the shared model."""
        self._model = model_sidebar()
        note_model(self._model)
        return self._model

    def inputs(self, *group: Slider) -> dict[str, float]:
        """Draw the page's sliders, and under them its examples. Return the values by name."""
        with self.side:
            values = sliders("inputs", group)
            self._inputs |= values
            if self._presets:
                self._examples()
        return values

    def choice(
        self, name: str, label: str, options: Mapping[str, str], place: DeltaGenerator | None = None
    ) -> str:
        """Draw a drop-down, by default above the sliders, and keep its value in the link."""
        linked = visit().entered.get(name)
        if name in self._linked and linked not in options:
            visit().notices.append(
                f"The link is damaged: {literal(unknown(name, linked, options))}"
            )
        with place or self.side:
            self._inputs[name] = chosen = choice(name, label, options, label_visibility="collapsed")
        return chosen

    def strategy(self, name: str) -> Strategy:
        """Draw the choice among all strategies. A link keeps the spelling that it came with."""
        spelt = visit().entered.get(name)
        meant = aliases().get(spelt) if isinstance(spelt, str) else None
        options = {str(spelt) if key == meant else key: s.label for key, s in STRATEGIES.items()}
        return strategy_named(self.choice(name, "Strategy", options))

    def _examples(self) -> None:
        state = visit()

        def load() -> None:
            if preset := self._presets.get(state.entered["example"]):
                load_preset(preset)

        # An example stays selected only while the page still shows it.
        chosen = self._presets.get(state.entered.get("example", ""))
        shown = ShownExample(chosen, self._model, dict(self._inputs)) if chosen else None
        if state.example is None or state.example.preset is not chosen:
            state.example = shown
        if state.example != shown or chosen is None:
            chosen = state.example = None
            state.entered.pop("example", None)
        st.selectbox(
            "Example",
            self._presets,
            index=None,
            placeholder="Load an example",
            label_visibility="collapsed",
            **bound("example", chosen and chosen.name, load),
        )
        if chosen and chosen.note:
            st.caption(chosen.note)

    def headline(
        self, figures: Mapping[str, Any], sentence: str, *, caution: str = "", scope: str = ""
    ) -> None:
        """The answer: three or four figures (numbers or text) and one plain sentence.

        `scope` says among which strategies the answer is known to be the best.
        """
        self._figures = {k: v if isinstance(v, str) else number(v) for k, v in figures.items()}
        pin = self._pin
        with self._answer:
            with st.container(horizontal=True, key="figures"):
                for label, text in self._figures.items():
                    was = f"pinned: {pin.figures[label]}" if pin and label in pin.figures else None
                    st.metric(label, text, was, delta_color="off", delta_arrow="off")
            remarks = [
                f":orange-background[**{caution}**]" * bool(caution),
                f":gray[{scope}]" * bool(scope),
            ]
            st.markdown(" ".join([sentence, *filter(None, remarks)]))

    @property
    def _pin(self) -> Pin | None:
        return visit().pins.get(self._question)

    def _toggle_pin(self, views: Mapping[str, View]) -> None:
        if not visit().pins.pop(self._question, None):
            visit().pins[self._question] = Pin(self._figures, views)

    def charts(self, **views: View) -> None:
        """Offer these charts and draw the chosen one. Their names appear in links."""
        state, memory = visit(), f"view: {self._question}"
        if "view" in self._linked:
            if (linked := state.entered.pop("view")) not in views:
                cause = unknown("view", linked, views)
                state.notices.append(f"The link is damaged: {literal(cause)}")
            state.entered[memory] = linked
        name = state.entered.get(memory)
        name = self._inputs["view"] = name if name in views else next(iter(views))
        with self.main:
            if len(views) > 1:
                st.segmented_control(
                    "Chart",
                    views,
                    format_func=lambda option: views[option].label,
                    required=True,
                    label_visibility="collapsed",
                    **bound(memory, name),
                )
            self._figure = views[name].draw()
            if (pin := self._pin) and name not in pin.drawn and name in pin.views:
                pin.drawn[name] = pin.views[name].draw()
            behind = pin.drawn.get(name) if pin else views[name].behind
            chart.show(self._figure, f"{memory} {name}", behind)
        self._tools.button(
            "Unpin" if pin else "Pin to compare",
            key="pin",
            icon=":material/push_pin:",
            type="primary" if pin else "secondary",
            on_click=self._toggle_pin,
            args=(views,),
        )

    def finish(self, scenario: Scenario, about: str) -> None:
        """The downloads, and the formulas, assumptions and source in a closed expander."""
        files: list[tuple[str, str, Callable[[], str]]] = [
            ("Scenario", "json", lambda: to_json(scenario.to_dict(), indent=2)),
            ("Python", "py", scenario.to_python),
        ]
        if (figure := self._figure) is not None:
            files.insert(1, ("Curves", "csv", lambda: curves_csv(figure)))
        for label, suffix, content in files:
            self._tools.download_button(
                label,
                content,
                f"riskcore_{scenario.problem}.{suffix}",
                key=f"download-{suffix}",
                icon=":material/download:",
                on_click="ignore",
            )
        details = st.expander("Formulas, assumptions and source", key="about", on_change="rerun")
        if details.open:
            details.markdown(about)
            if worst := self._log.worst:
                details.caption(
                    f"Method: {worst.method}. Estimated relative error: {worst.error:.0e}."
                )
