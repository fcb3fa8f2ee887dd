"""The papers' figures and tables, with each printed number beside the computed one."""

import re

import streamlit as st

from riskcore.plots.figure import about
from riskcore.sliders import Slider
from riskcore.ui.frame.page import Page, View
from riskcore.ui.gallery import EXHIBITS, charts_of
from riskcore.ui.gallery.exhibit import Drawing, Entry

ABOUT = """
Only the *Printed* column is quoted. Everything else comes from the same solvers as the other pages.
A number agrees if rounding and the slack explain the gap, or if it lies within a simulation's
stated interval. Numbers of up to three digits get no slack. The downloads hold the first number's
scenario. Misprints in formulas, which give no number to compare, are listed in the manual.

Source: {source}.
"""
SLACK = Slider(
    "slack", "Slack", "Units of the last printed digit to forgive.", 1, 0, 40, whole=True
)


def row(entry: Entry, slack: float) -> str:
    printed = entry.printed if entry.agrees(slack) else f":red-background[✗ {entry.printed}]"
    computed = f"{entry.computed:.{entry.decimals + (entry.decimals > 0)}f}"
    return f"| {entry.label} | {printed} | {computed} |"


def view(exhibit: str, label: str, draw: Drawing) -> View:
    return View(label, lambda: about(exhibit, draw()))


with Page("Do the papers' numbers hold?") as page:
    st.sidebar.caption("Each exhibit has its paper's own model. Yours is kept for the other pages.")
    chosen = page.choice("exhibit", "Paper", {key: e.title for key, e in EXHIBITS.items()})
    exhibit = EXHIBITS[chosen]
    slack = page.inputs(SLACK)["slack"]
    entries = sorted(exhibit.entries, key=lambda entry: entry.agrees(slack))
    wrong = [entry for entry in entries if not entry.agrees(slack)]
    errata = " ".join(dict.fromkeys(entry.erratum for entry in wrong if entry.erratum))
    count, agreeing = len(entries), len(entries) - len(wrong)
    verdict = f"The computation confirms **{agreeing} of {count}** printed numbers."
    page.headline(
        {"Printed numbers": count, "Agree": agreeing, "Differ": len(wrong)},
        f"{verdict} {errata} {exhibit.remark}",
    )
    with page.side.container(key="printed", height=290, border=False):
        rows = "\n".join(row(entry, slack) for entry in entries)
        st.markdown(f"| Quantity | Printed | Computed |\n|---|--:|--:|\n{rows}")
    page.side.page_link(
        f"pages/{exhibit.page}.py", label="Explore this with sliders", icon=":material/tune:"
    )
    charts = charts_of(chosen, slack).items()
    page.charts(
        **{re.sub(r"\W+", "_", name.lower()): view(chosen, name, draw) for name, draw in charts}
    )
    page.finish(exhibit.entries[0].scenario, ABOUT.format(source=exhibit.source))
