"""The visitor's claims file. It stays in their session, across pages.

Everything about it follows from its content and from the visit's `entered` inputs.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

import numpy as np
import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

from riskcore import interrupt
from riskcore.data.choices import READING, THRESHOLD, Choices, Question, entered_threshold
from riskcore.data.claims_file import Claims
from riskcore.data.files import limits
from riskcore.data.files.table import Table, read_table
from riskcore.data.reader import claims_in
from riskcore.data.sample import SAMPLE_NAME, synthetic_file
from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw
from riskcore.ui.frame import guard
from riskcore.ui.frame.retention import forget_claims
from riskcore.ui.frame.scene import Scene
from riskcore.ui.state import is_silent, literal, visit

T = TypeVar("T")

# The claim laws of the sidebar that hold the file's claims.
FILE, FILE_WITH_TAIL = "empirical", "file_with_tail"
FILE_LAWS = FILE, FILE_WITH_TAIL
FITTED, FOLLOWED = "fitted", "followed"
COUNTED = "counted"  # the number of undated claims that stands in for the claims a year
TAIL_THRESHOLD, TAIL_SHAPE = "tail_threshold", "spliced_shape"
# The names in `entered` that belong to one file.
CHOICES = READING, THRESHOLD, TAIL_THRESHOLD, FITTED, FOLLOWED, COUNTED
_BOXES = "upload boxes"  # in the session's state: the round of their keys, and the file in one


@dataclass(eq=False)
class Upload:
    """A file as it was given. `memory` holds the last result of each slow step."""

    name: str
    content: bytes = field(repr=False)
    memory: dict[str, tuple[object, Any]] = field(default_factory=dict, repr=False)

    def recall(self, step: str, key: object, work: Callable[[], T]) -> T:
        """`work()`, or the `InputError` that it raises; done again only when `key` changes."""
        entry = self.memory.get(step)
        if entry is None or entry[0] != key:
            del entry
            self.memory.pop(step, None)  # so that two results are never held
            try:
                entry = key, work()
            except InputError as error:
                entry = key, copy(error)  # without the traceback, which holds the reader's arrays
            self.memory[step] = entry
        if isinstance(entry[1], InputError):
            raise copy(entry[1])
        return entry[1]

    @property
    def choices(self) -> Choices:
        return Choices.entered(visit().entered)

    @property
    def threshold(self) -> float:
        """The reporting threshold, which holds on all pages."""
        return entered_threshold(visit().entered)

    def _reserve(self, table: Table, claims: int) -> None:
        text = table.grid.content
        size = len(self.content) + len(text) * (text is not self.content)
        limits.reserve(self, size + limits.BYTES_PER_ROW * max(table.grid.rows, claims))

    def _table(self, choices: Choices) -> Table:
        key = choices.sheet, choices.encoding, choices.header_row
        return self.recall("table", key, lambda: read_table(self.content, choices))

    @property
    def table(self) -> Table:
        return self._table(self.choices)

    def whole(self) -> Claims:
        """The claims under the visitor's choices, of all sizes."""
        table, choices = self.table, self.choices
        try:
            if "reading" not in self.memory:
                self._reserve(table, 0)
            claims = self.recall("reading", choices, lambda: claims_in(table, choices))
            self._reserve(table, len(claims.amounts))
        except limits.NoRoomError:
            self.memory.clear()
            raise
        return claims

    def model_claims(self) -> Claims:
        """The claims that the model rests on: those from the reporting threshold up."""
        whole, threshold = self.whole(), self.threshold
        return self.recall("model", (self.choices, threshold), lambda: whole.above(threshold))

    def mark(self) -> str:
        """Text that changes whenever `model_claims` does."""
        return json.dumps([self.choices.to_dict(), self.threshold])


_sample = cache(synthetic_file)


def current_upload() -> Upload | None:
    """The visitor's claims file, if they have given one."""
    return visit().upload


def upload_or_sample() -> Upload:
    """The visitor's file; until there is one, the synthetic sample."""
    if (upload := current_upload()) is not None:
        return upload
    state = visit()
    state.sample = state.sample or Upload(SAMPLE_NAME, _sample())
    return state.sample


def choose(**choices: Any) -> None:
    """Change how the file is read. None leaves a choice to the reader again."""
    entered = visit().entered
    try:
        now = Choices.entered(entered).to_dict()
    except InputError:
        now = {}
    if choices.keys() & {"sheet", "header_row", "encoding"}:  # the columns are others now
        now = {name: now.get(name) for name in ("sheet", "encoding")}
    if choices.keys() & {"sheet", "column", "decimal"}:  # and so are the amounts
        entered.pop(THRESHOLD, None)
        entered.pop(TAIL_THRESHOLD, None)
    entered[READING] = {
        k: v for k, v in (now | choices).items() if v or (v == 0 and k == "header_row")
    }


def _clear_choices() -> None:
    state = visit()
    names = (*CHOICES, TAIL_SHAPE) if state.entered.get("law") in FILE_LAWS else CHOICES
    for name in names:
        state.entered.pop(name, None)
        state.usable.pop(name, None)


def _empty_boxes(keep: str | None = None) -> None:
    """Have Streamlit drop its own copy of the last file, and show the upload boxes empty."""
    if (context := get_script_run_ctx(suppress_warning=True)) is None:
        return
    boxes = st.session_state.setdefault(_BOXES, {})
    for key, (round_, file_id) in boxes.items():
        if file_id and key != keep:
            if isinstance(files := context.uploaded_file_mgr, MemoryUploadedFileManager):
                files.remove_file(context.session_id, file_id)
            boxes[key] = round_ + 1, None


def restore(name: str, content: bytes) -> None:
    """Put a file back, to be read under the choices that the visit already holds."""
    upload = Upload(name, content)
    try:
        limits.reserve(upload, len(content))
    except InputError as error:
        visit().notices.append(f"{literal(name)} was not loaded. {literal(error)}")
    else:
        visit().upload = upload


def remove_upload() -> None:
    """Drop the visitor's file, and all that was worked out from it, from the server's memory."""
    state = visit()
    limits.release(state.upload)
    state.upload = state.resamples = state.simulation = state.recipe = None
    state.first_model = state.example = None
    state.scene = Scene()
    state.pins.clear()
    _clear_choices()
    _empty_boxes()
    state.suggested.clear()
    if state.entered.get("law") in FILE_LAWS:
        # The claims a year and the premium were those of the file.
        for name in ("law", "intensity", "premium", "large_claims"):
            state.entered.pop(name, None)
        if state.entered.get("pricing") == "premium":
            del state.entered["pricing"]
    forget_claims()


def _admitted(name: str, content: bytes) -> Upload:
    """The file, if it holds a table for which there is room beside all but the visitor's last."""
    upload, old = Upload(name, content), visit().upload
    held = limits.release(old)
    try:
        limits.reserve(upload, len(content))
        with suppress(Question), interrupt.checking(guard.page_check()):  # the sidebar asks it
            upload._reserve(upload._table(Choices()), 0)
    except BaseException:
        limits.release(upload)
        limits.reserve(old, held, regardless=True)
        raise
    return upload


def receive(name: str, content: bytes) -> bool:
    """Make a file the visitor's claims, and those the model. Say whether it was taken."""
    state = visit()
    try:
        state.upload = upload = _admitted(name, content)
    except (InputError, guard.OutOfTime) as error:
        slow = f"it takes over {guard.TIME_LIMIT:g} seconds to read; save it as CSV"
        cause = error if isinstance(error, InputError) else slow
        state.notices.append(f"{literal(name)} was not loaded. {literal(cause)}")
        return False
    if state.awaited_threshold is None:
        _clear_choices()
        state.entered.update(kind="cramer_lundberg", law=FILE, ask_premium=True)
    else:  # a link's own inputs stand, so that the same file gives the same answer
        state.entered[THRESHOLD], state.awaited_threshold = state.awaited_threshold, None
        with suppress(InputError):
            state.entered[FOLLOWED] = upload.mark()
    return True


def adopt(law: ClaimLaw) -> None:
    """Make the claims of a saved scenario the visitor's file, unless they already are."""
    with suppress(InputError):
        if (upload := current_upload()) and upload.model_claims().law == law:
            return
    _clear_choices()
    text = "\n".join(["amount", *map("{:.17e}".format, np.asarray(law.observations))])
    restore("Claims of a saved scenario", text.encode())
    visit().entered[READING] = {"rows": "claims", "unknown_code": "none"}
    visit().entered[FOLLOWED] = upload_or_sample().mark()


def uploader(label: str = "Or use your own claims", key: str = "claims-file") -> None:
    """Draw the box that takes a claims file and makes it the model, and a button to remove it."""
    if is_silent():
        return
    boxes = st.session_state.setdefault(_BOXES, {})
    round_ = boxes.get(key, (0, None))[0]
    box = f"{key}-{round_}" if round_ else key

    def take() -> None:
        if (file := st.session_state[box]) is None:
            # The box must stay, since it also reports None while the next file is on its way.
            boxes[key] = round_, None
            remove_upload()
            return
        boxes[key] = round_, file.file_id
        _empty_boxes(keep=key if receive(file.name, file.getvalue()) else None)

    st.file_uploader(
        label,
        key=box,
        on_change=take,
        help="CSV, Excel, ods or Parquet, also in a zip or gz. It never reaches the server's disk.",
    )
    if current_upload():
        st.button(
            "Remove the file", key=f"remove-{key}", icon=":material/delete:", on_click=remove_upload
        )
