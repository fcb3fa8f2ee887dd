"""Keeping a visit beyond its session: in the visitor's own browser, or in a file.

The browser holds the inputs, which every run sends it, and fetches the claims file and the named
scenarios whenever their fingerprint changes. A new session is given both back. See `web/kept.js`.
"""

import hashlib
import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import streamlit as st

from riskcore.errors import InputError
from riskcore.scenario import Scenario, parse_json
from riskcore.studies.work import SUFFIX, Work, checked_entries, read_work, write_work
from riskcore.ui.frame import guard, links, retention
from riskcore.ui.frame.examples import Loan
from riskcore.ui.frame.pins import Pin
from riskcore.ui.frame.rehearsal import page_names
from riskcore.ui.inputs import upload
from riskcore.ui.lessons.progress import Progress
from riskcore.ui.state import Visit, literal, own_visit
from riskcore.validation import conform

FORMAT = 1


@dataclass
class Keeping:
    """The state of that exchange. `inbox` is what the browser has sent back, as saved work."""

    claims_digest: tuple[int, str] = (0, "")
    inbox: bytes = field(default=b"", repr=False)
    restored: bool = False
    next_page: str = ""


def keeping(state: Visit) -> Keeping:
    """The visit's record of what is kept."""
    state.keeping = state.keeping or Keeping()
    return state.keeping


def _plain(entries: dict[str, Any]) -> dict[str, Any]:
    """The entries as strict JSON has them: infinity and NaN, which no input takes, as text."""
    return json.loads(json.dumps(entries, default=str), parse_constant=str)


def files_of(state: Visit) -> Work:
    """The large part of a visit: its claims file and its named scenarios."""
    name, content = (state.upload.name, state.upload.content) if state.upload else ("", b"")
    return Work(scenarios=list(state.scenarios.values()), claims_name=name, claims_content=content)


def fingerprint(state: Visit) -> str:
    """Changes whenever `files_of` does; empty if there are none."""
    record, file = keeping(state), state.upload
    if file is None and not state.scenarios:
        return ""
    if file is None:
        record.claims_digest = 0, ""
    elif record.claims_digest[0] != id(file.content):
        record.claims_digest = id(file.content), hashlib.sha256(file.content).hexdigest()
        retention.forget_soon()  # the file before this one
    retention.forget_after(state)
    named = [(name, named.answer, named.scenario.inputs) for name, named in state.scenarios.items()]
    facts = file and file.name, record.claims_digest[1], named
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def inputs_of(state: Visit) -> str:
    """The small part of a visit, as JSON."""
    kept = {
        "format": FORMAT,
        "entered": state.entered,
        "suggested": state.suggested,
        "has_own_model": state.has_own_model,
        "awaited_threshold": state.awaited_threshold,
        "loan": asdict(state.loan) if state.loan else None,
        "pins": {question: pin.link for question, pin in state.pins.items()},
        "lessons": state.lessons.to_dict() if state.lessons else None,
    }
    return json.dumps(_plain(kept))


def _take_files(state: Visit, work: Work) -> None:
    if work.claims_content:
        upload.restore(work.claims_name, work.claims_content)
    state.scenarios = {named.name: named for named in work.scenarios}


def _take_inputs(state: Visit, kept: dict[str, Any]) -> None:
    state.entered = checked_entries(kept["entered"], "inputs")
    state.suggested = {k: v for k, v in kept["suggested"].items() if isinstance(v, int | float)}
    state.has_own_model, state.first_model = bool(kept["has_own_model"]), None
    state.awaited_threshold = conform(kept["awaited_threshold"], float | None, "threshold")
    state.loan = conform(kept["loan"], Loan | None, "example")
    pins = conform(kept["pins"], dict[str, dict[str, str]], "pins")
    state.pins = {question: Pin(link) for question, link in pins.items()}


def restore(sent: dict[str, Any]) -> None:
    """Take back what the browser has kept.

    If the visitor came by another link, that link's inputs stand, and only the rest comes back.
    """
    state = own_visit()
    if (record := keeping(state)).restored:  # the browser repeats itself until it hears back
        return
    state.guest = None
    content, record.inbox, record.restored = record.inbox, b"", True
    try:
        kept = conform(parse_json(sent["inputs"], "inputs"), dict[str, Any], "inputs")
        if kept["format"] != FORMAT:
            raise InputError("format", f"this version reads format {FORMAT}")
        if sent["same_address"] or state.page == "lessons":  # a lesson has inputs of its own
            _take_inputs(state, kept)
        else:
            state.entered = links.file_choices(kept["entered"]) | state.entered
        if kept["lessons"]:
            state.lessons = Progress.restored(kept["lessons"], state.lessons, sent["same_address"])
        if content:
            _take_files(state, read_work(content))
        elif sent["had_files"]:
            state.notices.append(
                "This browser could not keep your claims file and scenarios. Open them again; "
                "your other inputs are back."
            )
    except (InputError, KeyError, TypeError, AttributeError) as error:
        state.notices.append(f"Your earlier work could not be restored: {literal(error)}")
    if state.upload and state.awaited_threshold is not None:
        state.entered["reporting_threshold"] = state.awaited_threshold
        state.awaited_threshold = None
        state.notices.append(
            "This link was made with an uploaded claims file, and a link cannot carry data. "
            f"It is shown with your file {literal(state.upload.name)}."
        )


def _open_work(key: str) -> None:
    state = own_visit()
    if (file := st.session_state[key]) is None:
        return
    try:
        work = read_work(file.getvalue())
    except InputError as error:
        state.notices.append(f"{literal(file.name)} was not opened. {literal(error)}")
        return
    upload.remove_upload()
    _take_files(state, work)
    state.entered, state.suggested, state.usable = dict(work.entered), dict(work.suggested), {}
    state.has_own_model, state.loan, state.awaited_threshold = True, None, None
    keeping(state).next_page = work.page if work.page in page_names() else ""


def work_tools(scenario: Scenario | None) -> None:
    """Draw the menu that saves and opens a whole piece of work."""
    state = own_visit()
    menu = st.popover("Save or open", icon=":material/save:", key="work", on_change="rerun")
    if not menu.open:
        return
    inputs: dict[str, Any] = {"entered": _plain(state.entered), "suggested": dict(state.suggested)}
    work = replace(files_of(state), page=state.page, scenario=scenario, **inputs)
    with menu:
        st.caption(
            "One file holds the claims with their dates, how they are read, the model, all "
            "inputs and the named scenarios. Opening one replaces your present work."
        )
        st.download_button(
            "Save work",
            guard.bounded(lambda: write_work(work)),
            f"work.{SUFFIX}",
            key="download-work",
            icon=":material/download:",
            on_click="ignore",
            type="primary",
        )
        key = "work-file"
        st.file_uploader("Open saved work", key=key, on_change=_open_work, args=(key,))
