"""The sidebar's choice of the claim law."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import streamlit as st

from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw
from riskcore.models.claims.base import ordinary_law
from riskcore.scenario import parse_json, require_shallow
from riskcore.sliders import Slider
from riskcore.ui.inputs.controls import bound, choice, current
from riskcore.ui.inputs.laws import FORMS, MEAN, form_values
from riskcore.ui.inputs.upload import adopt, uploaded_claims
from riskcore.ui.state import visit
from riskcore.validation import conform

_LAWS = {name: form.label for name, form in FORMS.items()} | {
    "empirical": "Claims file",
    "other": "Other (JSON)",
}
_OTHER_LAW = '{"law": "discrete", "sizes": [1, 4], "weights": [0.5, 0.5]}'


@dataclass(frozen=True)
class ClaimSizes:
    """The chosen law's sliders, and the law for any values of them."""

    description: str
    sliders: list[Slider]
    make: Callable[[Mapping[str, float]], ClaimLaw]

    def law(self) -> ClaimLaw:
        """The law as the sliders stand."""
        return self.make({slider.name: current(slider) for slider in self.sliders})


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


def claim_sizes() -> ClaimSizes:
    """Draw the choice of law. The caller draws its sliders, in one group with its own."""
    name = choice("law", "Claim sizes", _LAWS)
    if (form := FORMS.get(name)) is None:
        law = uploaded_claims() if name == "empirical" else _typed_law()
        return ClaimSizes(
            _typed_text()[:400] if name == "other" else _LAWS[name], [], lambda _: law
        )
    own = [MEAN, form.shape] if form.shape else [MEAN]

    def make(given: Mapping[str, float]) -> ClaimLaw:
        return _made(form.make, *(conform(given[s.name], s.domain, s.label) for s in own))

    return ClaimSizes(_LAWS[name], own, make)


def law_entries(law: ClaimLaw, *, as_upload: bool = False) -> dict[str, Any]:
    """The sidebar's entries that give `law`.

    With `as_upload`, observed claims become the visitor's file, which keeps them out of links.
    """
    if as_upload and law.observations is not None:
        adopt(law)
        return {"law": "empirical"}
    return form_values(law) or {"law": "other", "claims": json.dumps(law.to_dict())}


def uses_upload() -> bool:
    """Whether the model's claims, before any reinsurance, are those of the visitor's file."""
    state = visit()
    return bool(state.recipe and state.recipe.law) and state.entered.get("law") == "empirical"
