"""The one model that all pages share."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, cast

import streamlit as st
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import LevyModel, Model
from riskcore.models.claims import ClaimLaw
from riskcore.models.claims.base import ordinary_law
from riskcore.models.levy import Brownian, CramerLundberg
from riskcore.models.stable import Stable
from riskcore.scenario import parse_json, require_shallow
from riskcore.sliders import Slider
from riskcore.studies.recipe import Recipe
from riskcore.studies.stand_ins import as_cramer_lundberg
from riskcore.ui.inputs import treaty
from riskcore.ui.inputs.controls import bound, choice, current, sliders
from riskcore.ui.inputs.laws import FORMS, MEAN, form_values
from riskcore.ui.inputs.upload import adopt, uploaded_claims, uploader
from riskcore.ui.state import visit
from riskcore.validation import Positive, Real, conform

_KINDS = {
    "cramer_lundberg": "Premiums and claims",
    "brownian": "Brownian motion",
    "stable": "Stable process",
}
_LAWS = {name: form.label for name, form in FORMS.items()} | {
    "empirical": "Claims file",
    "other": "Other (JSON)",
}
_OTHER_LAW = '{"law": "discrete", "sizes": [1, 4], "weights": [0.5, 0.5]}'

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


# Equal laws are one object, so that a law's table is built once while other sliders move.
@lru_cache(maxsize=64)
def _made(make: Callable[..., ClaimLaw], *values: float) -> ClaimLaw:
    return make(*values)


def _typed_text() -> str:
    return str(visit().entered.get("claims", _OTHER_LAW))  # a link may have given a number


def _typed_law() -> ClaimLaw:
    text = _typed_text()
    st.text_area("Claim law, as in a scenario", height=110, **bound("claims", text))
    try:
        spec = parse_json(text, "")
        require_shallow(spec)
        return ordinary_law(spec)
    except InputError as error:
        raise error.within("claims") from None


def _noise(intensity: float, law: ClaimLaw) -> Slider:
    spread = math.sqrt(intensity) * law.typical_size
    return replace(NOISE, high=10 ** math.ceil(math.log10(2 * spread)))


def _cramer_lundberg() -> Recipe:
    name = choice("law", "Claim sizes", _LAWS)
    own: list[Slider] = []
    try:
        if form := FORMS.get(name):
            own = [MEAN, form.shape] if form.shape else [MEAN]
            law = _made(form.make, *map(current, own))
        else:
            law = uploaded_claims() if name == "empirical" else _typed_law()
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
        shape = [conform(given[slider.name], slider.domain, slider.label) for slider in own]
        claims = _made(form.make, *shape) if form else law
        return CramerLundberg(claims=claims, **{slider.name: given[slider.name] for slider in book})

    spelling = _typed_text()[:400] if name == "other" else _LAWS[name]
    return Recipe(
        f"{_KINDS['cramer_lundberg']}: {spelling}", [*own, *book, *cover], values, gross, law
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
            drawn = _cramer_lundberg()
    visit().recipe = drawn
    return drawn.make(drawn.values)


def recipe() -> Recipe:
    """The recipe of the model that the sidebar has just drawn."""
    drawn = visit().recipe
    assert drawn is not None
    return drawn


def law_entries(law: ClaimLaw) -> dict[str, Any]:
    """The sidebar's entries that give `law`."""
    return form_values(law) or {"law": "other", "claims": json.dumps(law.to_dict())}


def load_model(model: Model, *, as_upload: bool = False) -> None:
    """Set the sidebar to `model`, before it is drawn.

    With `as_upload`, observed claims become the visitor's file, which keeps them out of links.
    """
    if model.kind not in _KINDS:
        raise InputError("model", f"the sidebar cannot show the kind '{model.kind}'")
    entries = {"kind": model.kind, **model.fields()}
    if book := as_cramer_lundberg(cast(LevyModel, model)):
        gross, cover = treaty.gross_of(book)
        entries |= gross.fields() | cover
        if (law := entries.pop("claims")).observations is not None and as_upload:
            adopt(law)
            entries["law"] = "empirical"
        else:
            entries |= law_entries(law)
        if law.mean < math.inf:
            entries["loading"] = float(f"{gross.loading:.14g}")
    elif "sigma" in entries:  # the slider of that name is the noise beside claims
        entries["volatility"] = entries.pop("sigma")
    visit().entered.update(entries)
    visit().suggested.clear()


def uses_upload() -> bool:
    """Whether the model's claims, before any reinsurance, are those of the visitor's file."""
    return recipe().law is not None and visit().entered.get("law") == "empirical"
