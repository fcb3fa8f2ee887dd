"""A claims file, how it was read, the laws that fit it, and what each of them would decide."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

import riskcore as rc
from riskcore import presets
from riskcore.data.choices import THRESHOLD
from riskcore.data.consequences import (
    Terms,
    brief_tail_advice,
    consequences,
    tail_advice,
    tail_consequence,
    telling_surplus,
    warning,
)
from riskcore.data.fitting import fit_laws
from riskcore.data.sample import SAMPLE_NAME
from riskcore.formatting import number, percent, round_up
from riskcore.plots import fits as charts
from riskcore.reports.fits import ASSUMPTIONS, conditions, fits_report
from riskcore.reports.report import Report
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT
from riskcore.studies.pricing import INTENSITY, LOADING
from riskcore.ui.frame.page import View
from riskcore.ui.frame.study_page import StudyPage
from riskcore.ui.inputs import file_laws, reading
from riskcore.ui.inputs.book import current_loading, current_noise
from riskcore.ui.inputs.claim_sizes import uses_upload
from riskcore.ui.inputs.controls import current
from riskcore.ui.inputs.upload import FILE_WITH_TAIL, upload_or_sample
from riskcore.ui.panels import claims as claims_panel
from riskcore.ui.state import visit

BOOK = presets.lundberg(140, 50, law="pareto", shape=3, scale=4.5)
examples = [
    presets.Preset("All claims are reported", BOOK, {THRESHOLD: 0, "discount": 0.05}),
    presets.Preset("Only claims from 2 up", BOOK, {THRESHOLD: 2, "discount": 0.05}),
]
REPORTING = Slider(THRESHOLD, "Reporting threshold", "Smaller claims go unreported.", 0, 0, 1)
SURPLUS = Slider("surplus", "Surplus", "x: the capital at which the laws are compared.", 1, 0, 1)

with StudyPage("Which law fits your claims, and does it matter?", examples) as page:
    upload, entered = upload_or_sample(), visit().entered
    if "data_surplus" in entered:  # the name that older links have for it
        visit().usable["data_surplus"] = entered["surplus"] = entered.pop("data_surplus")
    is_own = upload.name != SAMPLE_NAME
    with page.side:
        claims_panel.file_panel(upload)
    page.rests_on_file(is_own)
    with suppress(rc.InputError):  # this page says itself what is wrong with a file
        page.model()
    try:
        whole = upload.whole()
    except rc.InputError:
        with page.main, suppress(rc.InputError):
            claims_panel.preview(upload.table, None)
        raise
    top = round_up(2 * whole.law.mean)
    try:
        claims = upload.model_claims()
    except rc.InputError:
        page.inputs(replace(REPORTING, high=top))
        raise
    amounts, mark = claims.amounts, upload.mark()
    intensity = claims.intensity or current(INTENSITY)
    # The visitor's premium is for these claims only if their model rests on them.
    is_model = is_own and (uses_upload() or file_laws.fitted_family())
    loading = current_loading(intensity * claims.law.mean) if is_model else current(LOADING)
    telling = upload.recall(
        "surplus", upload.choices, lambda: telling_surplus(whole.law, 1, loading)
    )
    surplus = replace(SURPLUS, default=telling, high=round_up(5 * telling))
    group = [replace(REPORTING, high=top), DISCOUNT, surplus]
    tail, no_tail = None, ""
    try:
        group.insert(1, file_laws.threshold_slider(upload))
        tail = file_laws.tail_of(upload)
    except rc.InputError as error:
        no_tail = f"There is no tail fit ({error})."
    given = page.inputs(*group)
    if "data_surplus" in visit().usable:
        page.in_link(data_surplus=given["surplus"])
    noise = current_noise() if is_model else 0.0
    terms = Terms(intensity, loading, given["discount"], given["surplus"], noise)
    with page.main, st.container(key="waiting"), st.spinner("Fitting and solving each law…"):
        ranking = upload.recall("fits", mark, lambda: fit_laws(amounts, claims.threshold))
        found = upload.recall(
            "answers", (mark, terms), lambda: consequences(claims.law, ranking, terms)
        )
        key = mark, terms, tail and tail.threshold
        tailed = upload.recall("tail answers", key, lambda: tail_consequence(tail, terms))
    fits, is_heavy = ranking.fits, bool(tail and tail.is_heavy)
    has_tail = entered.get("law") == FILE_WITH_TAIL
    risks = [
        percent(risk) if (risk := entry.answers.get("ruin probability", math.nan)) >= 0 else "none"
        for entry in found[:2]
    ]
    page.headline(
        {
            "Claims": f"{len(amounts):,}",
            "Claims a year" if claims.period else "A year, from the sidebar": terms.intensity,
            "Best fit by AIC": found[1].name if fits else "none",
            "Ruin: data, best fit": ", ".join(risks),
        },
        reading.told(upload, claims),
        caution=brief_tail_advice(tail, found[0], tailed, is_used=has_tail) or warning(found),
    )
    with page.side:
        claims_panel.model_choice(upload, fits, tail is not None)
    views = {
        "tail": View("Tail", lambda: charts.tails(amounts, fits, tail)),
        "qq": View("QQ", lambda: charts.quantiles(amounts, fits, tail)),
        "excess": View("Mean excess", lambda: charts.mean_excess(amounts, fits, tail)),
    }
    if tail is not None:
        table = file_laws.stability_of(upload)
        views["index"] = View("Tail index", partial(charts.tail_stability, table, tail))
    if claims.period:
        views["years"] = View("By year", lambda: charts.claims_by_year(claims.by_year()))
    page.charts(**views)
    rows = [found[0], *tailed, *found[1:]]
    st.subheader("What each law would decide", anchor=False)
    advice = tail_advice(tail, found[0], tailed) or (tail.sentence() if tail else no_tail)
    st.markdown(" ".join([advice, warning(found) * is_heavy]))
    st.dataframe([entry.text_row() for entry in rows])
    st.caption(" ".join([conditions(terms), *ranking.failures.values()]))
    st.subheader("How the file was read", anchor=False)
    st.markdown(f"The mean is {number(claims.law.mean)}, and the largest {number(amounts.max())}.")
    claims_panel.preview(upload.table, claims)
    claims_panel.reading_notes(claims)

    def report() -> Report:
        drawn = {view.label: view.draw() for view in views.values()}
        remarks = [claims.sentence(), *claims.cautions, advice, warning(found)]
        return fits_report(upload.name, claims, ranking, terms, rows, drawn, remarks)

    page.report("data", report)
    asked = {"discount": terms.discount, "surplus": terms.surplus}
    page.finish(Scenario("de_finetti", terms.model(claims.law), asked), "\n\n".join(ASSUMPTIONS))
