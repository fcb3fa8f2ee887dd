"""What one visitor has entered. On the server it lives in their session's memory alone."""

import secrets
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import streamlit as st

from riskcore.ui.frame.scene import Host, Scene

if TYPE_CHECKING:
    from riskcore.models.base import Model
    from riskcore.studies.collection import Named
    from riskcore.studies.recipe import Recipe
    from riskcore.ui.frame.examples import Loan, ShownExample
    from riskcore.ui.frame.keeping import Keeping
    from riskcore.ui.frame.pins import Pin
    from riskcore.ui.inputs.upload import Upload
    from riskcore.ui.lessons.progress import Progress
    from riskcore.ui.panels.simulation import LastRun
    from riskcore.ui.panels.what_if import Resamples


@dataclass(eq=False)
class Visit:
    """Everything that outlives one run of a page."""

    # Inputs by name, as the visitor gave them: numbers, choices, or text that is not a number.
    entered: dict[str, Any] = field(default_factory=dict)
    # The last value of each input that a page could use.
    usable: dict[str, Any] = field(default_factory=dict)
    # Defaults that were worked out from the model. They stay put until another model is loaded.
    suggested: dict[str, float] = field(default_factory=dict)
    # Messages to show once, about a link or an example.
    notices: list[str] = field(default_factory=list)
    # A link whose inputs the next page is to take. None stands for the browser's own address.
    link: dict[str, str] | None = None

    # The page's file name, what its last run showed, and the lesson that it runs in, if any.
    page: str = "home"
    scene: Scene = field(default_factory=Scene)
    host: Host | None = None
    # The id of the browser's last edit, and the view and upper end of the axis that it holds.
    last_edit: str | None = None
    held_axis: tuple[str, float] | None = None

    # The model. `first_model` is the one that the visitor was given, until they change it.
    recipe: "Recipe | None" = None
    first_model: "Model | None" = None
    has_own_model: bool = False
    loan: "Loan | None" = None
    example: "ShownExample | None" = None

    # The claims file. `awaited_threshold` is that of a link whose file has yet to be uploaded.
    upload: "Upload | None" = None
    sample: "Upload | None" = None
    awaited_threshold: float | None = None

    # Results that the visitor has asked for. Pins go by the page's question.
    pins: "dict[str, Pin]" = field(default_factory=dict)
    scenarios: "dict[str, Named]" = field(default_factory=dict)
    resamples: "Resamples | None" = None
    simulation: "LastRun | None" = None
    checks_run: int = 0

    # A lesson's page runs on a visit of its own, the `guest`, which leaves this one as it is.
    lessons: "Progress | None" = None
    guest: "Visit | None" = None

    # The browser proves by this token that a request outside Streamlit's session is its own.
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)
    session_id: str = ""
    keeping: "Keeping | None" = None
    latest_frame: int = 0

    def understudy(self) -> "Visit":
        """A copy on which a page can be run without changing this visit."""
        copies = {name: dict(getattr(self, name)) for name in ("entered", "usable", "suggested")}
        return replace(self, **copies, notices=[], guest=None)  # type: ignore[arg-type]


# Set while a page is run silently, outside the visitor's session.
rehearsed: ContextVar[Visit | None] = ContextVar("rehearsed_visit", default=None)


def own_visit() -> Visit:
    """The visitor's own state, even during a lesson."""
    if (state := rehearsed.get()) is not None:
        return state
    if (state := st.session_state.get("visit")) is None:
        state = st.session_state["visit"] = Visit()
    return state


def visit() -> Visit:
    """The state on which the present page runs."""
    state = own_visit()
    return state.guest or state


def is_silent() -> bool:
    """Whether the page is being run only for its answer, with nothing to draw."""
    return rehearsed.get() is not None


def literal(text: object) -> str:
    """Text for Markdown in which nothing is interpreted: it may come from a file or a link."""
    return "`" + " ".join(str(text).replace("`", "'").split()) + "`"
