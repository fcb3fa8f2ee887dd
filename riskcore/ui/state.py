"""What one visitor has entered. It lives in their session's memory and nowhere else."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st


@dataclass
class Visit:
    """
    Attributes
    ----------
    entered
        Inputs by name, as the visitor gave them: numbers, choices, or text that is not a number.
    usable
        The last value of each input that a page could use.
    suggested
        Defaults that were worked out from the model. They stay put until another model is loaded.
    notices
        Messages to show once, about a link or a preset.
    kept
        Anything else that outlives a page, such as an upload or a pinned result.
    """

    entered: dict[str, Any] = field(default_factory=dict)
    usable: dict[str, Any] = field(default_factory=dict)
    suggested: dict[str, float] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    kept: dict[str, Any] = field(default_factory=dict)


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    return st.session_state["visit"]


def literal(text: object) -> str:
    """Text for Markdown in which nothing is interpreted: it may come from a file or a link."""
    return "`" + " ".join(str(text).replace("`", "'").split()) + "`"
