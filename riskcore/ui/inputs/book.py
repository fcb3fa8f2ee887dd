"""The sidebar for a model of premiums and claims.

The premium follows the claims at a loading, is a fixed amount, or comes from a company's accounts.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from riskcore.errors import InputError
from riskcore.formatting import CURRENCIES, money, percent, round_up
from riskcore.models.accounts import USUAL_VOLATILITY
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.sliders import Slider
from riskcore.strategies.plan import modelled_requirement
from riskcore.studies.pricing import (
    ACCOUNT_SLIDERS,
    EARNED_PREMIUM,
    INTENSITY,
    LOADING,
    LOSS_RATIO,
    NOISE,
    PREMIUM,
    Values,
    accounts_of,
    decades_around,
)
from riskcore.studies.recipe import Recipe, has_treaty
from riskcore.ui.inputs import treaty
from riskcore.ui.inputs.claim_sizes import claim_sizes, law_entries
from riskcore.ui.inputs.controls import bound, choice, current, sliders
from riskcore.ui.inputs.upload import current_upload, uploader
from riskcore.ui.state import visit

LABEL = "Premiums and claims"
PRICINGS = {
    "loading": "Follows the claims",
    "premium": "Fixed amount",
    "accounts": "From the accounts",
}
PLACEHOLDER_LOADING = 0.1
USUAL_EQUITY = 0.6  # of the premium
# The choices among `link_entries`, which no slider reads.
LINKED_CHOICES = "kind", "pricing", "large_claims", "currency"


def pricing() -> str:
    """The way in which the visitor gives the premium: a key of `PRICINGS`."""
    chosen = visit().entered.get("pricing")
    return chosen if isinstance(chosen, str) and chosen in PRICINGS else "loading"


def currency() -> str:
    """The code of the visitor's currency, or nothing."""
    chosen = visit().entered.get("currency")
    return str(chosen) if chosen in CURRENCIES else ""


def awaits_premium() -> bool:
    """Whether a placeholder stands for a premium that the visitor has yet to type."""
    recipe = visit().recipe
    return bool(recipe and "premium" in recipe.values) and "premium" not in visit().entered


def current_loading(expected_claims: float) -> float:
    """The margin of the visitor's premium over these expected claims of a year."""
    if pricing() == "accounts":
        return accounts_of(_account_values(), None).expected_profit / expected_claims
    if visit().entered.get("ask_premium"):
        return PLACEHOLDER_LOADING
    if pricing() == "premium":
        return current(_premium(expected_claims)) / expected_claims - 1
    return current(LOADING)


def current_noise() -> float:
    """The visitor's volatility beside the claims, in money."""
    if pricing() == "accounts":
        values = _account_values()
        return values["premium_risk"] * values["earned_premium"]
    return current(NOISE)


def _account_sliders() -> list[Slider]:
    start = visit().suggested.get(EARNED_PREMIUM.name, EARNED_PREMIUM.default)
    premium = replace(EARNED_PREMIUM, default=start)
    ends = decades_around(amount := current(premium), 1, 2)
    wide = premium.low < amount < premium.high
    return [premium if wide else replace(premium, **ends), *ACCOUNT_SLIDERS[1:]]


def _account_values() -> dict[str, float]:
    return {slider.name: current(slider) for slider in _account_sliders()}


def _premium(expected_claims: float) -> Slider:
    start = float(f"{(1 + PLACEHOLDER_LOADING) * expected_claims:.3g}")
    return replace(PREMIUM, default=start, **decades_around(expected_claims, 1, 2))


def _noise(intensity: float, law: ClaimLaw) -> Slider:
    spread = max(math.sqrt(intensity), USUAL_VOLATILITY * intensity) * law.typical_size
    return replace(NOISE, high=10 ** math.ceil(math.log10(2 * spread)))


def _carry_premium_over() -> None:
    """After a change of the pricing, start from the premium that the visitor had."""
    state, chosen = visit(), pricing()
    if state.recipe is None:
        return
    try:
        parts = state.recipe.gross(state.recipe.values).compound_poisson
    except InputError:
        parts = None
    expected = parts.intensity * parts.claims.mean if parts else math.inf
    if chosen == "accounts":
        state.entered.setdefault("large_claims", own := current_upload() is not None)
        if own and expected < math.inf:
            state.suggested[EARNED_PREMIUM.name] = round_up(expected / LOSS_RATIO.default)
        drop_foreign_surplus()
    elif parts:
        state.entered.update(premium=float(f"{parts.premium:.12g}"), sigma=parts.sigma)
        if expected < math.inf and parts.premium > 0:
            state.entered["loading"] = float(f"{parts.premium / expected - 1:.12g}")


def drop_foreign_surplus() -> None:
    """Forget a surplus that is far too small to be this company's: it was another model's."""
    surplus = visit().entered.get("surplus")
    if (
        isinstance(surplus, int | float)
        and abs(surplus) < 1e-4 * _account_values()["earned_premium"]
    ):
        del visit().entered["surplus"]


def _ask_for_premium() -> None:
    """A new claims file has come. A loading that was set for other claims says nothing of it."""
    entered = visit().entered
    if pricing() == "loading":
        entered["pricing"] = "premium"
        entered.pop("premium", None)
    entered["large_claims"] = True


def _cover(law: ClaimLaw, values: dict[str, float]) -> list[Slider]:
    """Draw the reinsurance, and add its values."""
    bought = visit().entered.get("reinsurance")
    cover = treaty.treaty_sliders(law, values["intensity"]) if bought else []
    st.toggle("Reinsurance", **bound("reinsurance", bool(cover)))
    if cover:
        values |= sliders("treaty", cover)
    return cover


def _premium_recipe(fixed: bool) -> Recipe:
    own: list[Slider] = []
    try:
        sizes = claim_sizes()
        own = sizes.sliders
        law = sizes.law()
    except InputError:
        sliders("model", [*own, INTENSITY, PREMIUM if fixed else LOADING, NOISE])
        uploader()
        raise
    intensity, has_mean = current(INTENSITY), law.mean < math.inf
    price = _premium(intensity * (law.mean if has_mean else 4 * law.typical_size))
    book = [INTENSITY, LOADING if has_mean and not fixed else price, _noise(intensity, law)]
    values = sliders("model", [*own, *book])
    cover = _cover(law, values)
    uploader()

    def gross(given: Values) -> CramerLundberg:
        terms = {slider.name: given[slider.name] for slider in book}
        return CramerLundberg(claims=sizes.make(given), **terms)

    names, label = [slider.name for slider in own], f"{LABEL}: {sizes.description}"
    return Recipe(label, [*own, *book, *cover], values, gross, law, sizes.make, names)


def _offer_implied_loss_ratio(values: Values, law: ClaimLaw) -> None:
    implied = values["intensity"] * law.mean / values["earned_premium"]
    if values["loss_ratio"] * (1 + 1e-9) < implied < 4.9:
        rounded = math.ceil(1000 * implied) / 1000
        st.button(
            f"Use the claims' loss ratio of {percent(rounded)}",
            on_click=visit().entered.update,
            args=({"loss_ratio": rounded},),
            key="implied-loss-ratio",
        )


def _accounts_recipe() -> Recipe:
    group, state = _account_sliders(), visit()
    values = sliders("accounts", group)
    combined = values["loss_ratio"] + values["expense_ratio"]
    profit = money(values["earned_premium"] * round(1 - combined, 15), currency())
    st.markdown(f"Combined ratio **{percent(combined)}**, underwriting profit **{profit}**")
    offer = st.container()
    listed = state.entered.get("large_claims") in (True, 1)
    st.toggle("List the large claims", **bound("large_claims", listed))
    try:
        if not listed:
            return Recipe("Accounts", group, values, lambda given: accounts_of(given, None).model)
        sizes = claim_sizes()
        values |= sliders("model", [*sizes.sliders, INTENSITY])
        law = sizes.law()
        with offer:
            _offer_implied_loss_ratio(values, law)
        cover = _cover(law, values)
    finally:
        uploader()

    def gross(given: Values) -> LevyModel:
        return accounts_of(given, sizes.make(given)).model

    names, label = [s.name for s in sizes.sliders], f"Accounts, with {sizes.description}"
    everything = [*group, *sizes.sliders, INTENSITY, *cover]
    recipe = Recipe(label, everything, values, gross, law, sizes.make, names)
    if has_treaty(values):
        with suppress(InputError):  # which the page reports
            net = money(recipe.make(values).mean_gain, currency())
            offer.markdown(f"After reinsurance **{net}**")
    return recipe


def book_recipe() -> Recipe:
    """Draw the claims, the premium and any reinsurance, and return how they make the model."""
    state = visit()
    if state.entered.pop("ask_premium", None):
        _ask_for_premium()
    st.selectbox(
        "Premium",
        PRICINGS,
        format_func=PRICINGS.__getitem__,
        help="A premium that follows the claims is repriced whenever they change.",
        **bound("pricing", pricing(), _carry_premium_over),
    )
    if pricing() == "loading":
        return _premium_recipe(fixed=False)
    try:
        recipe = _accounts_recipe() if pricing() == "accounts" else _premium_recipe(fixed=True)
    finally:
        choice("currency", "Currency", {"": "None"} | {code: code for code in CURRENCIES})
    if pricing() == "accounts":
        # Until they are typed, these follow the accounts on every page.
        state.suggested["surplus"] = float(f"{USUAL_EQUITY * recipe.values['earned_premium']:.3g}")
        state.suggested["required_capital"] = modelled_requirement(recipe.make(recipe.values))
    return recipe


def book_entries(book: CramerLundberg, *, as_upload: bool = False) -> dict[str, Any]:
    """The sidebar's entries that give `book`."""
    gross, cover = treaty.gross_of(book)
    entries: dict[str, Any] = gross.fields() | cover | {"pricing": "premium"}
    entries |= law_entries(entries.pop("claims"), as_upload=as_upload)
    if gross.claims.mean < math.inf and gross.premium > 0:
        entries |= {"pricing": "loading", "loading": float(f"{gross.loading:.14g}")}
    return entries


def link_entries() -> dict[str, Any]:
    """The entries that a model does not hold. Set after it is loaded, they restore the sidebar."""
    recipe, entries = visit().recipe, dict[str, Any]()
    if recipe is None or not (recipe.law or "earned_premium" in recipe.values):
        return entries
    values = recipe.values
    layer = [name for name in ("layer_limit", "layer_price") if values.get(name)]
    names = layer if has_treaty(values) else []
    if pricing() == "accounts":
        entries = {"kind": "cramer_lundberg", "large_claims": int(recipe.law is not None)}
        names += [slider.name for slider in ACCOUNT_SLIDERS]
    elif pricing() == "premium" or "layer_price" in names:
        names.append("premium" if "premium" in values else "loading")
    if pricing() != "loading":
        entries |= {"pricing": pricing()} | ({"currency": currency()} if currency() else {})
    return entries | {name: values[name] for name in names}


def unlinked_book() -> dict[str, float]:
    """The fields of a link's model besides its claims, when those are the visitor's file."""
    recipe = visit().recipe
    assert recipe is not None
    parts = recipe.gross(recipe.values).compound_poisson
    assert parts is not None
    # Where the premium is given in another way, `link_entries` has it.
    loading = recipe.values.get("loading", PLACEHOLDER_LOADING)
    return {"loading": loading, "intensity": parts.intensity, "sigma": parts.sigma}
