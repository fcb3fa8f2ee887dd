"""What `app.py` needs: the shared look, and pages addressed by their file names."""

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager

from riskcore.ui.components import asset


def ensure_router() -> None:
    """Send a first visit through `app.py`.

    Until `st.navigation` has run once, Streamlit runs a deep-linked file of `pages/` on its own.
    The flag is private to Streamlit; a browser test of a cold deep link guards it.
    """
    if PagesManager.uses_pages_directory:
        PagesManager.uses_pages_directory = False
        st.rerun()


def run(sections: dict[str, dict[str, str]]) -> None:
    """Show the menu (section, then file stem and title) and run the chosen page."""
    st.set_page_config(page_icon=asset("icon.svg"), layout="wide")
    st.html(f"<style>{asset('style.css')}</style>")
    if "menu" not in st.session_state:  # making it costs as much as a solver
        st.session_state["menu"] = {
            section: [
                st.Page(f"pages/{stem}.py", title=title, default=stem == "home")
                for stem, title in pages.items()
            ]
            for section, pages in sections.items()
        }
    st.navigation(st.session_state["menu"], position="top").run()
