"""A claims file, the laws that fit it, and what each of them would decide."""

import math

import streamlit as st

import riskcore as rc
from riskcore import presets
from riskcore.data.consequences import Terms, consequences, telling_surplus, warning
from riskcore.data.fitting import fit_laws
from riskcore.data.sample import SAMPLE_NAME
from riskcore.formatting import number, percent, round_up
from riskcore.plots import fits as charts
from riskcore.reports.fits import ASSUMPTIONS, conditions, fits_report
from riskcore.reports.report import Report
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT
from riskcore.ui.frame.page import View
from riskcore.ui.frame.study_page import StudyPage
from riskcore.ui.inputs.book import INTENSITY, LOADING
from riskcore.ui.inputs.controls import current
from riskcore.ui.inputs.upload import upload_or_sample
from riskcore.ui.panels import claims as claims_panel
from riskcore.ui.state import literal

BOOK = presets.lundberg(140, 50, law="pareto", shape=3, scale=4.5)
examples = [
    presets.Preset("All claims are reported", BOOK, {"reporting_threshold": 0, "discount": 0.05}),
    presets.Preset("Only claims from 2 up", BOOK, {"reporting_threshold": 2, "discount": 0.05}),
]

with StudyPage("Which law fits your claims, and does it matter?", examples) as page:
    upload = upload_or_sample()
    with page.side:
        claims_panel.file_panel(upload)
    page.rests_on_file(upload.name != SAMPLE_NAME)
    page.model()
    whole, date_problem = upload.claims(step="whole"), upload.reading()[1]
    loading = current(LOADING)
    top, telling = upload.recall(
        "ranges",
        whole.law,
        lambda: (round_up(2 * whole.law.mean), telling_surplus(whole.law, 1, loading)),
    )
    given = page.inputs(
        Slider(
            "reporting_threshold", "Reporting threshold", "Smaller claims go unreported.", 0, 0, top
        ),
        DISCOUNT,
        Slider(
            "data_surplus",
            "Surplus",
            "x: the capital at which the laws are compared.",
            telling,
            0,
            round_up(5 * telling),
        ),
    )
    claims = upload.claims(given["reporting_threshold"])
    terms = Terms(
        claims.intensity or current(INTENSITY),
        loading,
        given["discount"],
        given["data_surplus"],
    )
    key = claims.law, claims.threshold
    with page.main, st.container(key="waiting"), st.spinner("Fitting and solving each law…"):
        ranking = upload.recall("fits", key, lambda: fit_laws(claims.amounts, claims.threshold))
        found = upload.recall(
            "answers", (key, terms), lambda: consequences(claims.law, ranking, terms)
        )
    amounts, fits = claims.amounts, ranking.fits
    risks = [
        percent(risk) if (risk := entry.answers.get("ruin probability", math.nan)) >= 0 else "none"
        for entry in found[:2]
    ]
    dates = (
        f"dates from {literal(claims.date_column)}"
        if claims.period
        else "claims a year from the sidebar"
    )
    page.headline(
        {
            f"Claims from {number(claims.threshold)} up"
            if claims.threshold
            else "Claims": f"{len(amounts):,}",
            "Of them, a year" if claims.threshold else "Claims a year": terms.intensity,
            "Best fit by AIC": found[1].name if fits else "none",
            "Ruin: data, best fit": ", ".join(risks),
        },
        f"{literal(upload.name)}: amounts from {literal(claims.column)}, {dates}. The mean is "
        f"{number(claims.law.mean)} and the largest {number(amounts.max())}. "
        f"{claims.dropped_sentence()}",
        caution=warning(found),
    )
    with page.side:
        claims_panel.model_choice(upload, claims, fits)
        if date_problem:
            st.error(literal(date_problem))
    views = {
        "tail": View("Tail", lambda: charts.tails(amounts, fits)),
        "qq": View("QQ", lambda: charts.quantiles(amounts, fits)),
        "excess": View("Mean excess", lambda: charts.mean_excess(amounts, fits)),
    }
    page.charts(**views)
    st.subheader("What each law would decide", anchor=False)
    st.caption(" ".join([conditions(terms), *ranking.failures.values()]))
    st.dataframe([entry.text_row() for entry in found])
    claims_panel.reading_notes(claims)

    def report() -> Report:
        drawn = {view.label: view.draw() for view in views.values()}
        return fits_report(upload.name, claims, ranking, terms, found, drawn)

    page.report("data", report)
    model = rc.CramerLundberg(loading=loading, intensity=terms.intensity, claims=claims.law)
    asked = {"discount": terms.discount, "surplus": terms.surplus}
    page.finish(Scenario("de_finetti", model, asked), "\n\n".join(ASSUMPTIONS))
