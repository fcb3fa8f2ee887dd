"""A company's dividend: today's, the target for later years, and the risk that comes with it."""

from dataclasses import replace

import streamlit as st

from riskcore.plots.plan import solvency_fan
from riskcore.plots.studies import in_currency
from riskcore.reports import plan as words
from riskcore.reports.decision import Decision
from riskcore.strategies.plan import PLAN
from riskcore.studies.plan import OWN_RULE, RECOMMENDED
from riskcore.studies.settings import CEILING_RATIO, PAYOUT_RATIO, Settings
from riskcore.studies.study import scenario_of
from riskcore.studies.what_if import WhatIf
from riskcore.ui.frame.page import View
from riskcore.ui.frame.study_page import StudyPage, show_table, texts
from riskcore.ui.inputs import book, sidebar
from riskcore.ui.inputs.controls import current
from riskcore.ui.panels import claims as claims_panel
from riskcore.ui.panels.plan import COMPANY, EXAMPLES, QUESTION, plan_sliders, requirement_note
from riskcore.ui.panels.realism import tail_remark

MAIN = "surplus required_capital discount investment_yield floor_ratio breach_limit plan_horizon"
METHOD = (
    "The law of a year's result comes from a Fourier inversion, and the best plan from policy "
    "iteration on a grid of capitals. Nothing is simulated. Figures are good to 0.05%."
)

with StudyPage(QUESTION, EXAMPLES, opens_on=COMPANY) as page:
    model, recipe, currency = page.model(), sidebar.recipe(), book.currency()
    own = plan_sliders(model)
    given = page.inputs(*(own[name] for name in MAIN.split()))
    with page.more_inputs:
        requirement_note(model)
    page.folded_inputs("rule", "The board's own rule", [PAYOUT_RATIO, CEILING_RATIO])
    rest = [slider for name, slider in own.items() if name not in given]
    given |= page.folded_inputs("terms", "Tax, closing and fresh capital", rest)
    settings = Settings.read(PLAN, recipe.book(), given["surplus"], current)
    what_if = WhatIf(PLAN, recipe, [*own.values()], given, replace(settings, currency=currency))
    choice = what_if.plans

    advice = words.recommendation(choice, currency)
    page.headline(
        texts(words.key_figures(choice), currency),
        f"{advice} {words.ratio_words(choice)} {words.risk_words(choice)}",
        scope=words.scope_words(choice),
    )
    with page.answer:
        tail_remark()

    def fan(label: str, plan: str) -> View:
        return View(label, lambda: in_currency(solvency_fan(choice.fan(plan)), currency))

    page.charts(
        fan=fan("Solvency ratio", RECOMMENDED),
        **{"own_fan": fan("Under the board's rule", OWN_RULE)} if choice.own_rule else {},
        risk=View("Value against risk", lambda: Decision(what_if).chart("safety")),
    )
    with page.main:
        show_table(words.plan_rows(choice))
        st.caption(words.own_rule_words(choice, currency))
    page.board_report("plan", what_if, claims_panel.evidence(recipe)[1])
    page.finish(scenario_of(PLAN, model, given), "\n\n".join([*words.ASSUMPTIONS, METHOD]))
