"""The one model that all pages share."""

import math
from collections.abc import Mapping
from typing import Any, cast

import streamlit as st

from riskcore.errors import InputError
from riskcore.models.base import LevyModel, Model
from riskcore.models.engineered import Esscher
from riskcore.models.levy import CramerLundberg
from riskcore.studies.pricing import INTENSITY, LOADING, NOISE, PREMIUM
from riskcore.studies.recipe import Recipe
from riskcore.studies.stand_ins import as_cramer_lundberg
from riskcore.ui.inputs.book import LABEL, book_entries, book_recipe
from riskcore.ui.inputs.claim_sizes import claim_sizes, law_entries
from riskcore.ui.inputs.controls import choice, sliders
from riskcore.ui.inputs.processes import PROCESSES, TILT
from riskcore.ui.inputs.upload import FILE_LAWS
from riskcore.ui.state import visit

_BASES = {"cramer_lundberg": LABEL} | {kind: process.label for kind, process in PROCESSES.items()}
_KINDS = _BASES | {"esscher": "Esscher transform"}


def _process_recipe(kind: str) -> Recipe:
    group = [*PROCESSES[kind].sliders.values()]
    return Recipe(_KINDS[kind], group, sliders("model", group), PROCESSES[kind].make)


def _book_to_tilt() -> Recipe:
    """Premiums and claims, without the treaty and the accounts that only a real book has."""
    sizes = claim_sizes()
    if visit().entered.get("law") in FILE_LAWS:  # its claims would end up in the link
        raise InputError("claims", "a file cannot be tilted here; choose a law for the claim sizes")
    book = [INTENSITY, LOADING if sizes.law().mean < math.inf else PREMIUM, NOISE]

    def make(given: Mapping[str, float]) -> CramerLundberg:
        return CramerLundberg(claims=sizes.make(given), **{s.name: given[s.name] for s in book})

    group = [*sizes.sliders, *book]
    return Recipe(f"{LABEL}: {sizes.description}", group, sliders("model", group), make)


def _tilted_recipe() -> Recipe:
    tilt = sliders("tilt", [TILT])
    kind = choice("tilted_kind", "Model to tilt", _BASES)
    base = _process_recipe(kind) if kind in PROCESSES else _book_to_tilt()
    return Recipe(
        f"Esscher transform. {base.description}",
        [TILT, *base.sliders],
        {**tilt, **base.values},
        lambda given: Esscher(tilt=given["tilt"], base=base.gross(given)),
    )


def model_sidebar() -> LevyModel:
    """Draw the sidebar and return its model."""
    with st.sidebar:
        kind = choice("kind", "Surplus model", _KINDS)
        if kind in PROCESSES:
            drawn = _process_recipe(kind)
        else:
            drawn = _tilted_recipe() if kind == "esscher" else book_recipe()
    visit().recipe = drawn
    return drawn.make(drawn.values)


def recipe() -> Recipe:
    """The recipe of the model that the sidebar has just drawn."""
    drawn = visit().recipe
    assert drawn is not None
    return drawn


def _tilted_entries(model: LevyModel) -> dict[str, Any]:
    tilt = 0.0
    while model.kind == "esscher":
        tilt, model = tilt + model.fields()["tilt"], model.fields()["base"]
    if book := as_cramer_lundberg(model):
        entries = book.fields() | law_entries(book.claims)
        entries.pop("claims")
        if book.claims.mean < math.inf:
            entries["loading"] = float(f"{book.loading:.14g}")
    else:
        entries = PROCESSES[model.kind].entries(model)
    return entries | {"tilt": tilt, "tilted_kind": model.kind}


def load_model(model: Model, *, as_upload: bool = False) -> None:
    """Set the sidebar to `model`, before it is drawn.

    With `as_upload`, observed claims become the visitor's file, which keeps them out of links.
    """
    if model.kind not in _KINDS:
        raise InputError("model", f"the sidebar cannot show the kind '{model.kind}'")
    levy = cast(LevyModel, model)
    if model.kind == "esscher":
        entries = _tilted_entries(levy)
    elif book := as_cramer_lundberg(levy):
        entries = book_entries(book, as_upload=as_upload)
    else:
        entries = PROCESSES[model.kind].entries(levy)
    entries["kind"] = model.kind
    visit().entered.update(entries)
    visit().suggested.clear()
