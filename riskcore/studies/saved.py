"""A what-if from a model and the values that a visitor has entered, without the sidebar."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from riskcore.errors import InputError
from riskcore.formatting import CURRENCIES
from riskcore.models.base import LevyModel
from riskcore.models.levy import CramerLundberg
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES, Strategy
from riskcore.strategies.inputs import DISCOUNT, Setting, surplus
from riskcore.strategies.plan import PLAN
from riskcore.strategies.table import SOLVERS, strategy_of
from riskcore.studies import pricing
from riskcore.studies.book import Book
from riskcore.studies.pricing import ACCOUNT_SLIDERS, INTENSITY, NOISE, PREMIUM, Values
from riskcore.studies.recipe import Recipe, before_treaty
from riskcore.studies.settings import Settings
from riskcore.studies.stand_ins import as_cramer_lundberg
from riskcore.studies.what_if import WhatIf
from riskcore.studies.work import Work
from riskcore.validation import Real, conform

Reader = Callable[[Slider], float]


def plain_recipe(model: LevyModel, has_accounts: bool, value: Reader) -> Recipe:
    """A recipe for `model` that moves its premium or accounts and its number of claims."""
    book, law = as_cramer_lundberg(model), Book(model).law
    values: dict[str, float] = {}
    if book and law and book.claims.treaty:
        prices = value(pricing.REINSURER_LOADING), value(pricing.LAYER_PRICE)
        book, values = before_treaty(book, *prices)
        values["reinsurer_loading"] = prices[0]
    if has_accounts:
        values |= {slider.name: value(slider) for slider in ACCOUNT_SLIDERS}
        values |= {"intensity": book.intensity} if book else {}
        sliders = [*ACCOUNT_SLIDERS, *[INTENSITY] * bool(book)]
        return Recipe("Accounts", sliders, values, lambda v: pricing.accounts_of(v, law).model, law)
    if book is None or law is None:
        fields = {name: v for name, v in model.fields().items() if isinstance(v, float)}
        own = [Slider(k, k.capitalize(), "", v, 0, 2 * abs(v), Real) for k, v in fields.items()]

        def rebuilt(given: Values) -> LevyModel:
            return type(model)(**model.fields() | {name: given[name] for name in fields})

        return Recipe(model.kind, own, fields, rebuilt)
    values |= {"premium": book.premium, "intensity": book.intensity, "sigma": book.sigma}

    def gross(given: Values) -> LevyModel:
        terms = {name: given[name] for name in ("premium", "intensity", "sigma")}
        return CramerLundberg(claims=law, **terms)

    return Recipe("Premiums and claims", [PREMIUM, INTENSITY, NOISE], values, gross, law)


def _reader(entries: Mapping[str, Any]) -> Reader:
    return lambda slider: conform(
        entries.get(slider.name, slider.default), slider.domain, slider.label
    )


def _strategy(work: Work, has_accounts: bool) -> tuple[Strategy, dict[str, Any]]:
    """The strategy to report on, and the values of its sliders that the scenario fixes."""
    scenario = work.scenario
    if scenario and scenario.problem in SOLVERS and (work.page == "what_if" or not has_accounts):
        strategy = strategy_of(scenario.problem, scenario.inputs)
        chosen = STRATEGIES.get(str(work.entered.get("problem")))
        strategy = chosen if chosen and chosen.problem == strategy.problem else strategy
        values = strategy.slider_values(scenario.inputs)
        return strategy, {name: v for name, v in values.items() if isinstance(v, int | float)}
    return PLAN if has_accounts else STRATEGIES["barrier"], {}


def rests_on_file(work: Work) -> bool:
    """Whether the model's claims are those of the saved file, or an unchanged fit to them."""
    match work.entered:
        case {"law": "empirical" | "file_with_tail"}:
            return bool(work.claims_content)
        case {"fitted": {"entries": dict(fit)}} if work.claims_content:
            return all(work.entered.get(name) == value for name, value in fit.items())
    return False


def what_if_of(work: Work) -> WhatIf:
    """The decision in saved work: that of its page, and for a company the dividend plan."""
    if work.scenario is None or not isinstance(model := work.scenario.model, LevyModel):
        cause = "was saved on a page without a dividend decision"
        raise InputError("saved work", f"{cause}; save it on the page Dividend plan or What if")
    entries = {**work.suggested, **work.entered}
    has_accounts = entries.get("pricing") == "accounts"
    has_accounts &= entries.get("kind", "cramer_lundberg") == "cramer_lundberg"
    strategy, fixed = _strategy(work, has_accounts)
    value = _reader(entries | fixed)
    recipe = plain_recipe(model, has_accounts, value)
    capital = replace(surplus(Setting(model, value(DISCOUNT))), domain=Real)
    own = [DISCOUNT, capital, *strategy.sliders(Setting(model, value(DISCOUNT), value(capital)))]
    settings = Settings.read(strategy, recipe.book(), value(capital), value)
    currency = str(entries.get("currency")) if entries.get("currency") in CURRENCIES else ""
    given = {slider.name: value(slider) for slider in own}
    return WhatIf(strategy, recipe, own, given, replace(settings, currency=currency))
