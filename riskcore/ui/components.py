"""The three small browser components in `web/`.

Streamlit's own slider reports only on release, and its chart is rebuilt on every change, which
blanks it and loses the zoom. These do neither. They load nothing from another host.
"""

from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component


@cache
def asset(name: str) -> str:
    """The text of a file in ``web/``."""
    return (Path(__file__).parent / "web" / name).read_text(encoding="utf-8")


def mount(name: str, **options: Any) -> None:
    """Show the component written in ``web/<name>.js``."""
    component = st.components.v2.component(
        f"riskcore_{name}",
        html='<div class="rc-root"></div>',
        js=asset(f"{name}.js"),
        isolate_styles=False,
    )
    component(**options)


def plotly_address() -> str:
    """Where this server offers plotly.js, so that browsers can cache it."""
    served = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    return f"component/{served.name}/plotly.min.js"
