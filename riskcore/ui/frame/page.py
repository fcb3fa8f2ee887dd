"""The frame of every page: question, answer, sliders beside a chart, and the small print.

::

    with Page("When should dividends start?", presets) as page:
        model = page.model()
        given = page.inputs(inputs.DISCOUNT, inputs.surplus(model))
        page.headline({"Best barrier": barrier}, sentence)
        page.charts(value=View("Value", lambda: plots.value_function(policy, x)))
        page.finish(Scenario("de_finetti", model, given), about)

Any error inside becomes a message, and all inputs stay as they are. The same script also runs
silently, to give the frames of a drag; see `rehearsal`.
"""

import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from types import TracebackType
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from riskcore import accuracy, interrupt
from riskcore.data.choices import Question
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.plots.export import curves_csv
from riskcore.plots.figure import Figure
from riskcore.presets import Preset
from riskcore.scenario import Scenario, to_json
from riskcore.sliders import Slider
from riskcore.strategies.table import STRATEGIES, Strategy, aliases, strategy_named
from riskcore.ui.components import mount
from riskcore.ui.frame import chart, examples, guard, keeping, links, live, pins, server
from riskcore.ui.frame.navigation import PLACES, ensure_router
from riskcore.ui.frame.rehearsal import CurtainFall
from riskcore.ui.frame.scene import Headline, Scene, View
from riskcore.ui.inputs import reading
from riskcore.ui.inputs.controls import bound, choice, sliders
from riskcore.ui.inputs.preview import preview
from riskcore.ui.inputs.sidebar import model_sidebar
from riskcore.ui.lessons.maker import question_maker
from riskcore.ui.panels.realism import model_remarks
from riskcore.ui.state import is_silent, literal, own_visit, visit
from riskcore.validation import unknown

__all__ = ["Page", "View"]


class Page:
    """One run of one page. `side` and `main` are the columns left of and around the chart.

    `opens_on` is for a page whose point the default model does not show.
    """

    def __init__(
        self, question: str, presets: Sequence[Preset] = (), *, opens_on: Preset | None = None
    ) -> None:
        self._opens_on = opens_on
        self._question = question
        self._view_key = f"view: {question}"  # among the entered inputs, the chosen chart
        self._presets = {preset.name: preset for preset in presets}
        self._scene = Scene(question)
        self._inputs = self._scene.inputs
        self._figures: list[Figure] = []
        self._scenario: Scenario | None = None
        # The headline's row of figures, a place for each of them, and one for its sentence.
        self._slots: tuple[DeltaGenerator, list[DeltaGenerator], DeltaGenerator] | None = None
        self._stack = ExitStack()
        self._start = time.monotonic()

    def __enter__(self) -> "Page":
        ensure_router()
        state, link = visit(), links.take_link()
        if state.scene.question == self._question:
            self._scene.view_labels = state.scene.view_labels
        state.scene = self._scene
        if (pinned := link.pop("pinned", None)) is not None:
            pins.pin_from_link(self._question, link, pinned)
        self._linked = links.open_link(link)
        examples.lend_example(self._question, self._opens_on, linked="model" in link)
        if is_silent():
            self.side = self.main = self.answer = self._tools = st.container()
            return self
        self._log = self._stack.enter_context(accuracy.watching())
        self._stack.enter_context(interrupt.checking(guard.page_check()))
        if state.host:
            state.host.heading()
        else:
            st.title(self._question, anchor=False)
        self.answer = st.container(key="answer", gap="xsmall")
        self.side, self.main = st.container(key="stage").columns([1, 3], gap="small")
        self._tools = st.container(
            key="tools", horizontal=True, vertical_alignment="center", gap="xsmall"
        )
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> bool:
        self._stack.close()
        error = None if isinstance(error, CurtainFall) and not is_silent() else error
        if is_silent() or not isinstance(error, Exception | guard.OutOfTime | None):
            return False
        state = visit()
        if error is None:
            links.report_unused(self._linked, self._inputs)
        for notices in (state.notices, own_visit().notices):
            while notices:
                self.answer.warning(notices.pop(0))
        if error is not None:
            self._explain(error)
        elif self._log.worst and (shortfall := self._log.worst.warning):
            self.answer.warning(f"Take care: {shortfall}.")
        with self._tools:
            if not state.host:
                keeping.work_tools(self._scenario)
            self._sign_off(quick=error is None and time.monotonic() - self._start < live.QUICK)
        return True

    def _explain(self, error: BaseException) -> None:
        if isinstance(error, guard.OutOfTime):
            self.answer.error(str(error))
            if self._scene.views:  # the tabs have been drawn
                return
            if len(self._scene.view_labels) > 1:
                with self.main:
                    self._tabs(self.chosen_view())
            elif self._view_key in (entered := visit().entered):
                label = "Back to the first chart"
                self.answer.button(label, on_click=entered.pop, args=(self._view_key,))
        elif isinstance(error, Question):
            with self.answer:
                reading.ask(error, "page")
        elif not isinstance(error, InputError):
            guard.report_fault(error)
            self.answer.error(guard.FAULT)
        else:
            if slider := self._scene.sliders.get(error.field.rpartition(".")[2]):
                error = InputError(slider.label, error.cause)
            self.answer.error(f"This page cannot answer yet. {literal(error)}")
            for preset in list(self._presets.values())[:1]:
                label = f"Use an example that works: {preset.name}"
                self.answer.button(label, on_click=examples.load_preset, args=(preset,))

    def _link(self) -> dict[str, str]:
        state, scene = visit(), self._scene
        link = links.link_of(scene) if scene.model or scene.inputs else {}
        if link and (pin := state.pins.get(self._question)):
            link["pinned"] = pins.pin_in_link(pin, link)
        return state.host.link(link) if state.host else link

    def _sign_off(self, *, quick: bool) -> None:
        """Tell the browser that the run is over, what its address is, and what to keep."""
        state, query = own_visit(), links.spelt(self._link())
        data = {
            "run": uuid.uuid4().hex,
            "seen": visit().last_edit,
            "query": query if len(query) <= links.LONGEST else None,
            "page": state.page,
            "place": PLACES.get(state.page, ("", "")),
            "token": state.token,
            "served": server.register(state),
            "quick": quick,
            "inputs": keeping.inputs_of(state),
            "files": keeping.fingerprint(state),
            "restored": keeping.keeping(state).restored,
        }
        mount(
            "session",
            key="session",
            width="content",
            data=data,
            on_restore_change=lambda: keeping.restore(st.session_state["session"]["restore"]),
        )

    @property
    def is_slow(self) -> bool:
        """Whether this run has taken so long already that a first part of the answer is welcome."""
        return not is_silent() and time.monotonic() - self._start > live.QUICK / 5

    def model(self) -> LevyModel:
        """Draw the sidebar and return the shared model."""
        top = st.sidebar.container()
        self._scene.model = model = model_sidebar()
        examples.note_model(model)
        with top:
            preview(model)
        return model

    def inputs(self, *group: Slider) -> dict[str, float]:
        """Draw the page's sliders, and under them its examples. Return the values by name."""
        with self.side:
            values = sliders("inputs", group)
            self._inputs |= values
            self.more_inputs = st.container(gap="xsmall")
            if self._presets and not (is_silent() or visit().host):
                examples.offer(self._presets, self._scene)
        return values

    def in_link(self, **inputs: Any) -> None:
        """Put inputs that the page has drawn in its own way into its link."""
        self._inputs |= inputs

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

    def headline(
        self,
        figures: Mapping[str, Any],
        sentence: str,
        *,
        caution: str = "",
        scope: str = "",
        also: Mapping[str, Any] | None = None,
    ) -> None:
        """The answer: three or four figures (numbers or text) and one plain sentence.

        `scope` says among which strategies the answer is known to be the best, and `also` has
        further figures for a lesson to ask about. A second call replaces the first.
        """
        state, headline = visit(), Headline(figures, sentence, caution, scope, also or {})
        self._scene.headline = headline = state.host.headline(headline) if state.host else headline
        if is_silent():
            return
        pin = pins.current_pin(self._question)
        pinned = pin.scene.headline.texts() if pin and pin.scene else {}
        if self._slots is None:
            box = self.answer.container(key="headline", gap="xsmall")
            self._slots = box.container(horizontal=True, key="figures"), [], box.empty()
            with self.answer:
                if state.host:
                    state.host.controls(self)
                else:
                    examples.admit_loan()
                    if self._scene.model:
                        model_remarks()
        row, cells, line = self._slots
        cells += [row.empty() for _ in range(len(headline.figures) - len(cells))]
        for cell, (label, text) in zip(cells, headline.texts().items(), strict=False):
            was = f"pinned: {pinned[label]}" if label in pinned else None
            cell.metric(label, text, was, delta_color="off", delta_arrow="off")
        line.markdown(headline.markdown())

    def chosen_view(self) -> str:
        """The name of the chart that the visitor or their link has asked for, if any."""
        key = "view" if "view" in self._linked else self._view_key
        return str(visit().entered.get(key, ""))

    def expect_charts(self, labels: Mapping[str, str]) -> None:
        """Name the charts before a long study, so that another can be chosen if time runs out."""
        self._scene.view_labels = labels

    def _tabs(self, chosen: str) -> None:
        labels = self._scene.view_labels
        st.segmented_control(
            "Chart",
            labels,
            format_func=labels.__getitem__,
            required=True,
            label_visibility="collapsed",
            **bound(self._view_key, chosen if chosen in labels else next(iter(labels))),
        )

    def charts(self, **views: View) -> None:
        """Offer these charts and draw the chosen one. Their names appear in links."""
        state, memory = visit(), self._view_key
        if "view" in self._linked:
            if (linked := state.entered.pop("view")) not in views:
                cause = unknown("view", linked, views)
                state.notices.append(f"The link is damaged: {literal(cause)}")
            state.entered[memory] = linked
        self._offer(state.host.views(views) if state.host else views, memory)

    def _offer(self, views: Mapping[str, View], memory: str) -> None:
        state, scene = visit(), self._scene
        name = str(state.entered.get(memory))
        name = name if name in views else next(iter(views), "")
        scene.views, scene.view, self._inputs["view"] = views, name, name
        self.expect_charts({key: view.label for key, view in views.items()})
        if is_silent():
            raise CurtainFall
        if not views:
            self.main.info("The figures and the chart appear once you have answered.")
            raise CurtainFall
        with self.main:
            if len(views) > 1:
                self._tabs(name)
            self._figures = chart.drawn(state)
            chart.show(self._figures, state)
        pinned = self._question in state.pins
        self._tools.button(
            "Unpin" if pinned else "Pin to compare",
            key="pin",
            icon=":material/push_pin:",
            type="primary" if pinned else "secondary",
            on_click=pins.toggle,
            args=(scene,),
        )

    def finish(
        self, scenario: Scenario, about: str, worked: Callable[[], str] | None = None
    ) -> None:
        """The downloads, and the formulas, assumptions and source in a closed expander.

        `worked` gives the formula with the present numbers in it.
        """
        self._scenario, figures = scenario, self._figures
        if is_silent():
            return
        files: list[tuple[str, str, Callable[[], str]]] = [
            ("Scenario", "json", lambda: to_json(scenario.to_dict(), indent=2)),
            ("Python", "py", scenario.to_python),
        ]
        if figures:
            files.insert(1, ("Curves", "csv", lambda: "\r\n".join(map(curves_csv, figures))))
        for label, suffix, content in files:
            self._tools.download_button(
                label,
                content,
                f"riskcore_{scenario.problem}.{suffix}",
                key=f"download-{suffix}",
                icon=":material/download:",
                on_click="ignore",
            )
        if not visit().host:
            with self._tools:
                question_maker(self._scene)
        label = "The formula with these numbers," if worked else "Formulas,"
        details = st.expander(f"{label} assumptions and source", key="about", on_change="rerun")
        if details.open:
            if worked:
                details.container(border=True).markdown(worked())
            details.markdown(about)
            if worst := self._log.worst:
                details.caption(
                    f"Method: {worst.method}. Estimated relative error: {worst.error:.0e}."
                )
