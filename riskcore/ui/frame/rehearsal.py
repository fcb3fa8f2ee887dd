"""Running a page's script silently, for its answer and its charts.

This serves the frames of a drag, a pinned curve in a link, and the right answer to a question. The
script runs on a thread without a Streamlit session, where Streamlit's calls draw nothing.
"""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType

from riskcore import interrupt
from riskcore.errors import InputError
from riskcore.ui.frame.scene import Scene
from riskcore.ui.state import Visit, is_silent, rehearsed
from riskcore.validation import unknown

_PACKAGE = Path(__file__).resolve().parents[2]
_FOLDER = (_PACKAGE / "_app" if (_PACKAGE / "_app").exists() else _PACKAGE.parent) / "pages"

for _name in ("scriptrunner_utils.script_run_context", "state.session_state_proxy"):
    logging.getLogger(f"streamlit.runtime.{_name}").addFilter(lambda _: not is_silent())


class CurtainFall(BaseException):
    """Ends a run at its charts: a silent run, or one whose results a question hides."""


@cache
def page_names() -> list[str]:
    """The file names of all pages."""
    return sorted(path.stem for path in _FOLDER.glob("*.py"))


@cache
def _code(name: str) -> CodeType:
    path = _FOLDER / f"{name}.py"
    return compile(path.read_text(encoding="utf-8"), path, "exec")


def run_script(name: str) -> None:
    """Run the page with this file name."""
    if name not in page_names():
        raise InputError("page", unknown("page", name, page_names()))
    exec(_code(name), {"__name__": "__main__"})


def rehearse_here(state: Visit) -> Scene:
    """Run the visit's page on this thread, which must have no Streamlit session."""
    token = rehearsed.set(state)
    try:
        with suppress(CurtainFall):
            run_script(state.page)
    finally:
        rehearsed.reset(token)
    return state.scene


def rehearse(state: Visit) -> Scene:
    """The same from within another page's run."""
    check = interrupt.current_check()

    def work() -> Scene:
        with interrupt.checking(check):
            return rehearse_here(state)

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()
