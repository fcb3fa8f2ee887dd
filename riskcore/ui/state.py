"""What one visitor has entered. It lives in their session's memory and nowhere else."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import streamlit as st

if TYPE_CHECKING:
    from riskcore.models.base import Model
    from riskcore.studies.collection import Named
    from riskcore.studies.recipe import Recipe
    from riskcore.ui.frame.examples import Loan, ShownExample
    from riskcore.ui.frame.page import Pin
    from riskcore.ui.inputs.upload import Upload
    from riskcore.ui.lessons.course import Guess
    from riskcore.ui.panels.claims import Fitted
    from riskcore.ui.panels.simulation import LastRun
    from riskcore.ui.panels.what_if import Resamples


@dataclass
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
    # For each group of sliders, the id of the last edit that the server has applied.
    last_edit: dict[str, Any] = field(default_factory=dict)
    link_opened: bool = False

    # The model. `first_model` is the one that the visitor was given, until they change it.
    recipe: "Recipe | None" = None
    first_model: "Model | None" = None
    has_own_model: bool = False
    loan: "Loan | None" = None
    example: "ShownExample | None" = None

    # The claims file. `awaited_threshold` is that of a link whose file has yet to be uploaded.
    upload: "Upload | None" = None
    sample: "Upload | None" = None
    fitted: "Fitted | None" = None
    awaited_threshold: float | None = None

    # Results that the visitor has asked for. Pins go by the page's question.
    pins: "dict[str, Pin]" = field(default_factory=dict)
    scenarios: "dict[str, Named]" = field(default_factory=dict)
    resamples: "Resamples | None" = None
    simulation: "LastRun | None" = None
    checks_run: int = 0
    lesson_step: str | None = None
    guess: "Guess | None" = None


def visit() -> Visit:
    """The state of the visitor whose page is being run."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    return st.session_state["visit"]


def literal(text: object) -> str:
    """Text for Markdown in which nothing is interpreted: it may come from a file or a link."""
    return "`" + " ".join(str(text).replace("`", "'").split()) + "`"
