"""How a dividend decision moves with its inputs, what it risks, and how sure it is."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from riskcore import presets
from riskcore.reports import plan as plan_words
from riskcore.reports.decision import CONTINUOUS, LABELS, Decision
from riskcore.studies import collection
from riskcore.studies.pricing import REINSURER_LOADING
from riskcore.studies.settings import CEILING_RATIO, CHANGE, PAYOUT_RATIO, Settings, risk_sliders
from riskcore.studies.stress import stress_sliders
from riskcore.studies.study import scenario_of
from riskcore.studies.what_if import WhatIf
from riskcore.ui.frame.page import View
from riskcore.ui.frame.study_page import StudyPage, show_table, texts
from riskcore.ui.inputs import book, sidebar
from riskcore.ui.inputs.controls import current
from riskcore.ui.panels import claims as claims_panel
from riskcore.ui.panels import plan as plan_panel
from riskcore.ui.panels import what_if as panel
from riskcore.ui.panels.realism import tail_remark
from riskcore.ui.panels.scenarios import scenario_controls
from riskcore.ui.state import visit

examples = [
    presets.TEXTBOOK,
    presets.Preset(
        "A book with a heavy tail",
        presets.lundberg(115, 100, law="pareto", shape=2.2, scale=1.2),
        {"discount": 0.1, "surplus": 150, "transaction_cost": 0, "reinsurer_loading": 0.2},
        "Safety has a price here, and reinsurance adds value.",
    ),
    *plan_panel.EXAMPLES[:2],
]

plan_panel.keep_company()
with StudyPage("What if the inputs were different?", examples) as page:
    model, recipe, currency = page.model(), sidebar.recipe(), book.currency()
    evidence, upload = claims_panel.evidence(recipe)
    strategy = plan_panel.strategy_choice(page, "problem")
    company = strategy.for_company
    own, rule = (
        plan_panel.strategy_sliders(strategy, model),
        [PAYOUT_RATIO, CEILING_RATIO] * company,
    )
    offered = {
        "safety": strategy.has_safety_frontier or company,
        "reinsurance": recipe.law is not None and recipe.law.mean < math.inf,
        "bootstrap": evidence is not None,
    }
    names = [name for name in LABELS if offered.get(name, True)]
    names.sort(key=lambda name: not (company and name == "stress"))
    page.expect_charts({name: LABELS[name] for name in names})
    view, controls = page.view(names), page.side.container()

    horizon, limit = risk_sliders(strategy)
    of_view = {
        "tornado": [CHANGE],
        "stress": stress_sliders(recipe.book(), current(own[1])),
        "reverse": [horizon, limit],
        "safety": [horizon, limit, *rule],
        "reinsurance": [REINSURER_LOADING],
        "bootstrap": [panel.RESAMPLES],
    }.get(view, [])
    options = [slider for slider in own[2:] if slider not in of_view]
    first = [] if view == "stress" else options[: 1 if company else 3]
    shown = page.inputs(*own[:2], *of_view, *first)
    rest = [s for s in dict.fromkeys([*options, horizon, limit, *rule]) if s.name not in shown]
    shown |= page.folded_inputs("more", "More inputs", rest)
    given = {slider.name: shown[slider.name] for slider in own}

    settings = Settings.read(strategy, recipe.book(), given["surplus"], current)
    what_if = WhatIf(strategy, recipe, own, given, replace(settings, currency=currency))
    what_if = panel.study_choices(page, controls, what_if, view)
    if company:
        what_if.plans.require_ordered_rule()
    scenario = scenario_of(strategy, model, given)
    present = partial(panel.named, what_if, scenario)
    with controls:
        run = view == "bootstrap" and st.button(
            "Resample the claims", type="primary", width="stretch"
        )
        if view == "scenarios":
            scenario_controls(present)
        spread = panel.bootstrap(what_if, evidence, run) if evidence else None
    kept = list(visit().scenarios.values())
    decision = Decision(what_if, spread, kept)

    def headline(remark: str, more: dict[str, object]) -> None:
        figures, sentence = decision.figures() | more, f"{decision.sentence()} {remark}"
        caution, scope = decision.caution(), decision.scope()
        page.headline(texts(figures, currency), sentence, caution=caution, scope=scope)

    if page.is_slow:  # the study solves the problem many times more
        headline("The study is being worked out.", {})
    headline(decision.remark(view), decision.safety()[0] if view == "safety" else {})
    with page.answer:
        tail_remark()
    page.charts(**{name: View(LABELS[name], partial(decision.chart, name)) for name in names})
    if view == "reinsurance":
        with controls:
            panel.retention_button(what_if)
    if view == "scenarios" and kept:
        with page.main:
            show_table(collection.rows([*kept, present("Now")], settings.horizon, currency))
    page.board_report("what_if", what_if, upload, spread=spread, view=view)
    if strategy.has_safety_frontier:
        scenario = replace(scenario, inputs={**scenario.inputs, "horizon": settings.horizon})
    about = [*(plan_words.ASSUMPTIONS if company else CONTINUOUS), *decision.assumptions()]
    page.finish(scenario, "\n\n".join(about))
