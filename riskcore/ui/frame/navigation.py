"""What `app.py` needs: the shared look, and pages addressed by their file names."""

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

from riskcore.ui.components import asset
from riskcore.ui.frame.rehearsal import run_script
from riskcore.ui.frame.turns import turn
from riskcore.ui.state import is_silent, own_visit

# The section of the menu and the standard name of each page, by its file name.
PLACES: dict[str, tuple[str, str]] = {}


def in_session() -> bool:
    """Whether `app.py` is being run for a visitor, and not imported by the server."""
    return get_script_run_ctx(suppress_warning=True) is not None


def ensure_router() -> None:
    """Send a first visit through `app.py`.

    Until `st.navigation` has run once, Streamlit runs a deep-linked file of `pages/` on its own.
    The flag is private to Streamlit; a browser test of a cold deep link guards it.
    """
    if PagesManager.uses_pages_directory and not is_silent():
        PagesManager.uses_pages_directory = False
        st.rerun()


def run(sections: dict[str, dict[str, str]]) -> None:
    """Show the menu (section, then file stem and standard name) and run the chosen page."""
    PLACES.update({k: (s, title) for s, pages in sections.items() for k, title in pages.items()})
    st.set_page_config(page_icon=asset("icon.svg"), layout="wide", initial_sidebar_state=250)
    st.html(f"<style>{asset('style.css')}</style>")
    if "menu" not in st.session_state:  # making it costs as much as a solver
        st.session_state["menu"] = {
            section: [
                st.Page(f"pages/{stem}.py", title=title, default=stem == "home")
                for stem, title in pages.items()
            ]
            for section, pages in sections.items()
        }
    name = st.navigation(st.session_state["menu"], position="top", expanded=True).url_path or "home"

    # As a fragment, the page runs again without the menu, which the browser is slow to redraw.
    @st.fragment
    def body() -> None:
        state = own_visit()
        state.page, state.guest = name, None
        if state.keeping and (wanted := state.keeping.next_page):
            state.keeping.next_page = ""
            if wanted != name:
                st.switch_page(f"pages/{wanted}.py")
        with turn():
            run_script(name)

    body()
