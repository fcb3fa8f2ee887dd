"""The frames of a drag: a page's answer for moved sliders, without a run of the Streamlit page.

A run costs the browser about 70 ms of rendering, and a frame almost none. The visit itself is not
changed: the browser sends the values again, as an ordinary edit, when the hand rests.
"""

import re
import time
from typing import Any

from riskcore import accuracy, interrupt
from riskcore.errors import InputError
from riskcore.ui.frame import chart, guard
from riskcore.ui.frame.rehearsal import rehearse_here
from riskcore.ui.frame.turns import turn
from riskcore.ui.inputs.controls import apply_edit
from riskcore.ui.state import Visit

QUICK = 0.5  # seconds: a page that is slower than this gains nothing from frames
_MARKS = re.compile(r"(\*\*|`[^`]*`|:[a-z-]+\[|\])")


def _spans(markdown: str) -> list[tuple[str, str]]:
    """A headline's Markdown as pieces of text, each with the names of its styles."""
    spans, bold, colour = [], False, ""
    for piece in _MARKS.split(markdown):
        if piece == "**":
            bold = not bold
        elif piece.startswith(":") and piece.endswith("["):
            colour = "rc-scope" if "gray" in piece else "rc-caution"
        elif piece == "]" and colour:
            colour = ""
        elif piece:
            spans.append((piece.strip("`"), f"{'rc-bold' * bold} {colour}"))
    return spans


@turn()
def frame(owner: Visit, edit: dict[str, Any]) -> dict[str, Any] | None:
    """What the visitor's page would show after `edit`; None if only a full run can tell."""
    owner.latest_frame = number = owner.latest_frame + 1
    state, start = (owner.guest or owner).understudy(), time.monotonic()

    def check() -> None:
        if owner.latest_frame != number or time.monotonic() - start > 2 * QUICK:
            raise interrupt.Interrupted

    try:
        with interrupt.checking(check), accuracy.watching() as log:
            apply_edit(state, edit)
            scene = rehearse_here(state)
            charts = chart.spec(state, chart.drawn(state)) if scene.views else None
    except (InputError, interrupt.Interrupted):
        return None
    except Exception as error:
        guard.report_fault(error)
        return None
    shortfall = log.worst and log.worst.warning
    care = f" :orange-background[**Take care: {shortfall}.**]" if shortfall else ""
    return {
        "figures": scene.headline.texts(),
        "sentence": _spans(scene.headline.markdown() + care),
        "charts": charts,
        "rows": scene.rows,
        "preview": scene.preview,
    }
