"""The one model that all pages share."""

from collections.abc import Mapping
from typing import Annotated, cast

import streamlit as st
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import LevyModel, Model
from riskcore.models.levy import Brownian
from riskcore.models.stable import Stable
from riskcore.sliders import Slider
from riskcore.studies.recipe import Recipe
from riskcore.studies.stand_ins import as_cramer_lundberg
from riskcore.ui.inputs.book import LABEL, book_entries, book_recipe
from riskcore.ui.inputs.controls import choice, sliders
from riskcore.ui.state import visit
from riskcore.validation import Positive, Real

_KINDS = {
    "cramer_lundberg": LABEL,
    "brownian": "Brownian motion",
    "stable": "Stable process",
}
DRIFT = Slider(
    "drift", "Gain a year", "μ: the expected change of the surplus in a year.", 1, -2, 4, Real
)
VOLATILITY = Slider(
    "volatility",
    "Volatility",
    "σ: standard deviation of the change in a year.",
    2,
    0.1,
    20,
    Positive,
    log=True,
)
ALPHA = Slider(
    "alpha",
    "Tail index",
    "α: smaller values give heavier losses.",
    1.5,
    1.05,
    1.99,
    Annotated[Real, Field(gt=1, lt=2)],
)
JUMP_SCALE = Slider(
    "scale",
    "Scale of losses",
    "The factor of s^α in the Laplace exponent.",
    1,
    0.05,
    20,
    Positive,
    log=True,
)


def _brownian(given: Mapping[str, float]) -> Brownian:
    return Brownian(drift=given["drift"], sigma=given["volatility"])


def _stable(given: Mapping[str, float]) -> Stable:
    return Stable(alpha=given["alpha"], drift=given["drift"], scale=given["scale"])


_CLAIMLESS = {
    "brownian": ([DRIFT, VOLATILITY], _brownian),
    "stable": ([ALPHA, DRIFT, JUMP_SCALE], _stable),
}


def model_sidebar() -> LevyModel:
    """Draw the sidebar and return its model."""
    with st.sidebar:
        kind = choice("kind", "Surplus model", _KINDS)
        if kind in _CLAIMLESS:
            group, make = _CLAIMLESS[kind]
            drawn = Recipe(_KINDS[kind], group, sliders("model", group), make)
        else:
            drawn = book_recipe()
    visit().recipe = drawn
    return drawn.make(drawn.values)


def recipe() -> Recipe:
    """The recipe of the model that the sidebar has just drawn."""
    drawn = visit().recipe
    assert drawn is not None
    return drawn


def load_model(model: Model, *, as_upload: bool = False) -> None:
    """Set the sidebar to `model`, before it is drawn.

    With `as_upload`, observed claims become the visitor's file, which keeps them out of links.
    """
    if model.kind not in _KINDS:
        raise InputError("model", f"the sidebar cannot show the kind '{model.kind}'")
    if book := as_cramer_lundberg(cast(LevyModel, model)):
        entries = book_entries(book, as_upload=as_upload)
    else:  # the slider named sigma is the noise beside claims
        entries = {"volatility" if k == "sigma" else k: v for k, v in model.fields().items()}
    entries["kind"] = model.kind
    visit().entered.update(entries)
    visit().suggested.clear()
