"""The limits of one run: it ends when nobody waits for it, or when its time is used up."""

import logging
import os
import time
from collections.abc import Callable
from typing import TypeVar

from streamlit import runtime
from streamlit.runtime.scriptrunner import RerunException, StopException, get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequestType

from riskcore import interrupt
from riskcore.ui.state import own_visit

T = TypeVar("T")

TIME_LIMIT = float(os.environ.get("RISKCORE_TIME_LIMIT", "60"))  # seconds
_GRACE = 0.3  # a run this short may finish, so that a drag shows something
FAULT = (
    "Something went wrong in riskcore, and this page has no answer. Your inputs are kept: "
    "change one, or try another page. The details are in the server's log."
)


class OutOfTime(interrupt.Interrupted):
    """One answer has taken longer than `TIME_LIMIT`."""

    def __str__(self) -> str:
        return (
            f"This takes longer than the {TIME_LIMIT:g} seconds that one answer may use, so it "
            "was stopped. Your inputs are kept. Try a simpler claim law, another chart or fewer "
            "repetitions, or run it in Python, which has no limit."
        )


def page_check() -> Callable[[], None]:
    """A check that ends a page's run when its visitor has left or changed an input.

    Streamlit looks for that only inside its own calls, and lets a fragment run to its end. Its
    queue of requests is private; a browser test guards its use.
    """
    context, start = get_script_run_ctx(), time.monotonic()
    requests = context.script_requests if context else None

    def check() -> None:
        if (elapsed := time.monotonic() - start) < _GRACE:
            return
        if requests and requests._state is not ScriptRequestType.CONTINUE:
            request = requests.on_scriptrunner_ready()
            if request.type is ScriptRequestType.RERUN:
                raise RerunException(request.rerun_data)
            raise StopException
        if elapsed > TIME_LIMIT:
            raise OutOfTime

    return check


def is_connected(session_id: str) -> bool:
    """Whether a browser is connected to this session."""
    return runtime.exists() and runtime.get_instance().is_active_session(session_id)


def bounded(make: Callable[[], T]) -> Callable[[], T]:
    """The maker of a download, which runs on a click, under the same limits as a page."""
    session = own_visit().session_id

    def limited() -> T:
        start = time.monotonic()

        def check() -> None:
            if time.monotonic() - start > TIME_LIMIT or (session and not is_connected(session)):
                raise OutOfTime

        try:
            with interrupt.checking(check):
                return make()
        except OutOfTime as stop:
            raise TimeoutError(str(stop)) from None

    return limited


def report_fault(error: BaseException) -> None:
    """Send an unexpected error, with its traceback, to the log."""
    logging.getLogger("riskcore").error("A page failed", exc_info=error)
