"""The sidebar for a model of premiums and claims."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

import streamlit as st
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.sliders import Slider
from riskcore.studies.recipe import Recipe
from riskcore.ui.inputs import treaty
from riskcore.ui.inputs.claim_sizes import claim_sizes, law_entries
from riskcore.ui.inputs.controls import bound, current, sliders
from riskcore.ui.inputs.upload import uploader
from riskcore.ui.state import visit
from riskcore.validation import Positive, Real

LABEL = "Premiums and claims"
INTENSITY = Slider(
    "intensity",
    "Claims a year",
    "λ: the average number of claims.",
    1,
    0.1,
    1e5,
    Positive,
    log=True,
)
LOADING = Slider(
    "loading",
    "Loading",
    "The premium's margin over the claims.",
    0.6,
    -0.5,
    1.5,
    Annotated[Real, Field(gt=-1)],
    percent=True,
)
PREMIUM = Slider(
    "premium",
    "Premium a year",
    "c: claims without a mean have no loading.",
    4,
    0.1,
    1e6,
    Positive,
    log=True,
)
NOISE = Slider("sigma", "Noise", "σ: volatility beside the claims.", 0, 0, 5)


def _noise(intensity: float, law: ClaimLaw) -> Slider:
    spread = math.sqrt(intensity) * law.typical_size
    return replace(NOISE, high=10 ** math.ceil(math.log10(2 * spread)))


def book_recipe() -> Recipe:
    """Draw the claims, the premium and any reinsurance, and return how they make the model."""
    own: list[Slider] = []
    try:
        sizes = claim_sizes()
        own = sizes.sliders
        law = sizes.law()
    except InputError:
        sliders("model", [*own, INTENSITY, LOADING, NOISE])
        uploader()
        raise
    book = [INTENSITY, LOADING if law.mean < math.inf else PREMIUM, _noise(current(INTENSITY), law)]
    values = sliders("model", [*own, *book])
    cover = treaty.treaty_sliders(law) if visit().entered.get("reinsurance") else []
    st.toggle("Reinsurance", **bound("reinsurance", bool(cover)))
    if cover:
        values |= sliders("treaty", cover)
    uploader()

    def gross(given: Mapping[str, float]) -> CramerLundberg:
        terms = {slider.name: given[slider.name] for slider in book}
        return CramerLundberg(claims=sizes.make(given), **terms)

    return Recipe(f"{LABEL}: {sizes.description}", [*own, *book, *cover], values, gross, law)


def book_entries(book: CramerLundberg, *, as_upload: bool = False) -> dict[str, Any]:
    """The sidebar's entries that give `book`."""
    gross, cover = treaty.gross_of(book)
    entries = gross.fields() | cover
    entries |= law_entries(entries.pop("claims"), as_upload=as_upload)
    if gross.claims.mean < math.inf:
        entries["loading"] = float(f"{gross.loading:.14g}")
    return entries
