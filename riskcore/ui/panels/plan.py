"""The made-up companies, and the sliders and buttons of the dividend plan."""

from dataclasses import replace

import streamlit as st

from riskcore.formatting import money, round_up
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw, Pareto
from riskcore.presets import Preset
from riskcore.sliders import Slider
from riskcore.strategies import Strategy
from riskcore.strategies.inputs import DISCOUNT
from riskcore.strategies.plan import PLAN, modelled_requirement
from riskcore.studies.pricing import ACCOUNT_SLIDERS, accounts_of
from riskcore.ui.frame.page import Page
from riskcore.ui.inputs import shared
from riskcore.ui.inputs.book import currency, drop_foreign_surplus
from riskcore.ui.inputs.controls import current
from riskcore.ui.inputs.sidebar import recipe
from riskcore.ui.state import visit

QUESTION = "How much can the company pay out?"


def _company(name: str, note: str, law: ClaimLaw | None = None, **entries: float) -> Preset:
    accounts = {slider.name: slider.default for slider in ACCOUNT_SLIDERS}
    model = accounts_of(accounts | entries, law).model.to_dict()
    choices = {"kind": "cramer_lundberg", "pricing": "accounts", "large_claims": law is not None}
    common = {"surplus": 100e6, "discount": 0.09, "investment_yield": 0.03, "floor_ratio": 1.5}
    plain = {"profit_tax": 0, "recovery": 0, "fresh_capital_cost": 0}
    return Preset(name, model, choices | accounts | common | plain | entries, note)


COMPANY = _company("A made-up company", "")
EXAMPLES = [
    COMPANY,
    _company(
        "The same with large claims and tax",
        "Four claims a year average 3M, and have a heavy tail.",
        Pareto(shape=2.2, scale=3.6e6),
        intensity=4,
        surplus=160e6,
        profit_tax=0.25,
    ),
    _company("The same, short of capital", "No plan meets the limit.", surplus=45e6),
]


def strategy_choice(page: Page, name: str) -> Strategy:
    """Draw the choice of strategy. Until the visitor makes one, a company has the plan."""
    entered = visit().entered
    if name in entered or recipe().accounts is None:
        return page.strategy(name)
    entered[name] = PLAN.name
    try:
        return page.strategy(name)
    finally:
        del entered[name]


def strategy_sliders(strategy: Strategy, model: LevyModel) -> list[Slider]:
    """All those of a strategy, which for a company's plan are as on the plan's own page."""
    if strategy.for_company and recipe().accounts:
        return list(plan_sliders(model).values())
    return shared.sliders_of(strategy, model)


def keep_company() -> None:
    """Keep the made-up company for a visitor who comes from the plan to study it."""
    state = visit()
    if state.loan and state.loan.page == QUESTION:
        state.has_own_model = True


def plan_sliders(model: LevyModel) -> dict[str, Slider]:
    """By name. The required capital follows the model until another one is typed."""
    state, modelled = visit(), modelled_requirement(model)
    if state.loan and state.loan.page == QUESTION:
        drop_foreign_surplus()
    if state.entered.get("required_capital") == modelled:  # as a link has it
        del state.entered["required_capital"]
    state.suggested["required_capital"] = modelled
    found = {slider.name: slider for slider in shared.sliders_of(PLAN, model)}
    equity = replace(found["surplus"], label="Equity", help="The capital before today's dividend.")
    high = round_up(max(5 * modelled, current(equity), equity.high / 2))
    meaning = "The yearly return that the owners ask for."
    return found | {
        "surplus": replace(equity, high=max(equity.high, high) if modelled else equity.high),
        "discount": replace(DISCOUNT, label="Cost of capital", help=meaning),
    }


def requirement_note(model: LevyModel) -> None:
    """Say where the required capital comes from, and offer the model's if it was typed."""
    if "required_capital" not in visit().entered:
        st.caption(
            "The required capital is the model's 99.5% one-year loss, until you type yours. A "
            "supervisor's covers more risks, and is likely to be higher."
        )
        return
    st.button(
        f"Require the model's 99.5% loss: {money(modelled_requirement(model), currency())}",
        on_click=visit().entered.pop,
        args=("required_capital", None),
        key="modelled-requirement",
    )
