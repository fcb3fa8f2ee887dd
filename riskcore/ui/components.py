"""The browser components in `web/`.

Streamlit's own slider reports only on release, and its chart is rebuilt on every change, which
blanks it and loses the zoom. These do neither. They load nothing from another host.
"""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from riskcore.ui.state import is_silent

_WEB = Path(__file__).parent / "web"
# The scripts are modules that import each other, so each component only loads and calls one.
_LOADER = """export default async (component) => {{
  const address = new URL("{folder}/main.js", document.baseURI).href;
  (window.riskcore ??= await import(address)).{name}(component);
}};"""


@cache
def asset(name: str) -> str:
    """The text of a file in ``web/``."""
    return (_WEB / name).read_text(encoding="utf-8")


@cache
def _version() -> str:
    """Changes with the scripts, so that a browser never runs cached ones of another release."""
    scripts = b"".join(path.read_bytes() for path in sorted(_WEB.glob("*.js")))
    return hashlib.sha256(scripts).hexdigest()[:12]


@cache
def _served(name: str, folder: Path, _runtime: int) -> str:
    return f"component/{declare_component(name, path=folder).name}"


def _address(name: str, folder: Path) -> str:
    """Where this server offers a folder, so that browsers can cache its files."""
    return _served(name, folder, id(st.runtime.get_instance()) if st.runtime.exists() else 0)


def mount(name: str, **options: Any) -> None:
    """Show the component that ``web/main.js`` exports under this name."""
    if not is_silent():
        st.components.v2.component(
            f"riskcore_{name}",
            html='<div class="rc-root"></div>',
            js=_LOADER.format(folder=_address(f"web_{_version()}", _WEB), name=name),
            isolate_styles=False,
        )(**options)


def plotly_address() -> str:
    """Where this server offers plotly.js."""
    return f"{_address('plotly', Path(plotly.__file__).parent / 'package_data')}/plotly.min.js"
