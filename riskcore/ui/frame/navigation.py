"""What `app.py` needs: the shared look, and pages addressed by their file names."""

from functools import cache

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager
from threadpoolctl import threadpool_limits

from riskcore.ui.components import asset


def ensure_router() -> None:
    """Send a first visit through `app.py`.

    Until `st.navigation` has run once, Streamlit runs a deep-linked file of `pages/` on its own.
    The flag is private to Streamlit; a browser test of a cold deep link guards it.
    """
    if PagesManager.uses_pages_directory:
        PagesManager.uses_pages_directory = False
        st.rerun()


@cache
def _use_one_core() -> None:
    """The matrices are small, and idle BLAS threads spin on the core that the browser needs."""
    threadpool_limits(1, user_api="blas")


def run(sections: dict[str, dict[str, str]]) -> None:
    """Show the menu (section, then file stem and title) and run the chosen page."""
    _use_one_core()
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
    page = st.navigation(st.session_state["menu"], position="top")

    # As a fragment, the page runs again without the menu, which the browser is slow to redraw.
    @st.fragment
    def body() -> None:
        page._can_be_called = True  # private too: Streamlit allows one call for each menu
        page.run()

    body()
