"""How a dividend problem's answer moves with its inputs, what it risks, and how sure it is."""

import math
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import streamlit as st
from pydantic import Field

from riskcore import presets
from riskcore.reports.decision import ASSUMPTIONS, LABELS, Decision
from riskcore.reports.report import data_tables
from riskcore.sliders import Slider
from riskcore.studies import collection
from riskcore.studies.pricing import REINSURER_LOADING
from riskcore.studies.study import Study, scenario_of, summarise
from riskcore.studies.what_if import WhatIf
from riskcore.ui.frame.page import View
from riskcore.ui.frame.study_page import StudyPage
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs import sidebar
from riskcore.ui.inputs.controls import current
from riskcore.ui.panels import claims as claims_panel
from riskcore.ui.panels.scenarios import scenario_controls
from riskcore.ui.panels.what_if import bootstrap, retention_button
from riskcore.ui.state import visit
from riskcore.validation import Positive, Probability, Real

CHANGE = Slider(
    "change",
    "Change",
    "How far each input is moved, down and up.",
    0.1,
    0.01,
    0.5,
    Probability,
    percent=True,
)
HORIZON = Slider(
    "horizon", "Horizon", "The years within which ruin counts.", 1, 0.1, 100, Positive, log=True
)
LIMIT = Slider(
    "risk_limit",
    "Risk limit",
    "The largest chance of ruin that you accept.",
    0.005,
    1e-4,
    0.5,
    Annotated[Real, Field(ge=1e-6, lt=1)],
    log=True,
    percent=True,
)
RESAMPLES = Slider(
    "resamples",
    "Resamples",
    "More give steadier intervals.",
    100,
    20,
    1000,
    Annotated[Real, Field(ge=10, le=5000)],
    log=True,
    whole=True,
)
CONTROLS = {
    "tornado": [CHANGE],
    "safety": [HORIZON, LIMIT],
    "reinsurance": [REINSURER_LOADING],
    "bootstrap": [RESAMPLES],
}
examples = [
    presets.TEXTBOOK,
    presets.Preset(
        "A book with a heavy tail",
        presets.lundberg(115, 100, law="pareto", shape=2.2, scale=1.2),
        {"discount": 0.1, "surplus": 150, "transaction_cost": 0, "reinsurer_loading": 0.2},
        "Safety has a price here, and reinsurance adds value.",
    ),
]

with StudyPage("What if the inputs were different?", examples) as page:
    model, recipe = page.model(), sidebar.recipe()
    evidence, upload = claims_panel.evidence(recipe)
    strategy = page.strategy("problem")
    own = inputs.sliders_of(strategy, model)
    offered = {
        "safety": strategy.has_safety_frontier,
        "reinsurance": recipe.law is not None and recipe.law.mean < math.inf,
        "bootstrap": evidence is not None,
    }
    names = [name for name in LABELS if offered.get(name, True)]
    view = page.view(names)
    controls = page.side.container()
    shown = page.inputs(*own[:2], *CONTROLS.get(view, []), *own[2:])
    given = {slider.name: shown[slider.name] for slider in own}
    summary, scenario = summarise(strategy, model, given), scenario_of(strategy, model, given)
    what_if = WhatIf(Study(strategy, recipe.make, recipe.values, given), recipe, own)

    labels = {name: slider.label for name, slider in what_if.sliders.items()}
    across, up, height = (
        "loading" if "loading" in labels else next(iter(labels)),
        "discount",
        "value",
    )
    if view in ("sweep", "map"):
        across = page.choice("across", "Input", {across: labels[across]} | labels, controls)
    if view == "map":
        others = {k: v for k, v in ({up: labels[up]} | labels).items() if k != across}
        left, right = controls.columns([3, 2], gap="xsmall")
        up = page.choice("up", "Second input", others, left)
        height = page.choice("height", "Shown", {"value": "Value", "barrier": "Barrier"}, right)
    with controls:
        run = view == "bootstrap" and st.button(
            "Resample the claims", type="primary", width="stretch"
        )
        if view == "scenarios":
            loading = recipe.values.get("reinsurer_loading")
            scenario_controls(scenario, loading, strategy.prices_in(given))
        spread = bootstrap(what_if, evidence, int(current(RESAMPLES)), run) if evidence else None
    settings: dict[str, Any] = {
        s.name: current(s) for s in (CHANGE, HORIZON, LIMIT, REINSURER_LOADING)
    }
    settings |= {"across": across, "up": up, "height": height}
    decision = Decision(what_if, summary, settings, spread, list(visit().scenarios.values()))

    more, remark = decision.safety() if view == "safety" else ({}, "")
    remark = decision.sampling() if view == "bootstrap" else remark
    page.headline(
        decision.figures() | more, f"{decision.sentence()} {remark}", scope=decision.scope()
    )
    page.charts(**{name: View(LABELS[name], partial(decision.chart, name)) for name in names})
    if view == "reinsurance":
        with controls:
            retention_button(what_if, settings["reinsurer_loading"])
    if view == "scenarios" and decision.kept:
        st.dataframe(collection.rows(decision.kept))
    if evidence is None:
        page.side.caption("Sampling error needs a claims file.")
    data = data_tables(upload.name, upload.model_claims()) if upload else {}
    page.report("what_if", lambda: decision.report(view, data))
    if decision.frontier:
        scenario = replace(scenario, inputs={**scenario.inputs, "horizon": settings["horizon"]})
    page.finish(scenario, "\n\n".join(ASSUMPTIONS))
