"""The sidebar's choice of the claim law."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import streamlit as st

from riskcore.data.tails import with_tail
from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw, Pareto, Spliced, Truncated
from riskcore.models.claims.base import ordinary_law
from riskcore.models.claims.rescaling import can_be_rescaled, rescaled
from riskcore.scenario import parse_json, require_shallow
from riskcore.sliders import Slider
from riskcore.ui.inputs import laws
from riskcore.ui.inputs.controls import bound, choice, current
from riskcore.ui.inputs.file_laws import file_sizes, follow_file
from riskcore.ui.inputs.laws import FORMS, LOADED, MEAN, ClaimSizes
from riskcore.ui.inputs.upload import FILE, FILE_LAWS, FILE_WITH_TAIL, adopt
from riskcore.ui.state import visit
from riskcore.validation import conform

_FORM_LABELS = {name: form.label for name, form in FORMS.items()}
_LAWS = _FORM_LABELS | {
    "truncated": "Above a threshold",
    "spliced": "With a Pareto tail",
    FILE: "Claims file",
    FILE_WITH_TAIL: "Claims file + Pareto tail",
    "other": "Other (JSON)",
}
_OTHER_LAW = '{"law": "discrete", "sizes": [1, 4], "weights": [0.5, 0.5]}'


# Equal laws are one object, so that a law's table is built once while other sliders move.
@lru_cache(maxsize=64)
def _made(make: Callable[..., ClaimLaw], *values: Any) -> ClaimLaw:
    return make(*values)


def _typed_text() -> str:
    return str(visit().entered.get("claims", _OTHER_LAW))  # a link may have given a number


@lru_cache(maxsize=16)
def _parsed(text: str) -> ClaimLaw:
    try:
        spec = parse_json(text, "")
        require_shallow(spec)
        return ordinary_law(spec)
    except InputError as error:
        raise error.within("claims") from None


def _in_reach(slider: Slider) -> Slider:
    """A slider of money, moved by whole millions if its value lies beyond its ends."""
    value = current(slider)
    if slider.low <= value <= slider.high:
        return slider
    shift = 1e3 ** round(math.log(value / math.sqrt(slider.low * slider.high), 1e3))
    return replace(slider, low=slider.low * shift, high=slider.high * shift)


def _values(group: list[Slider], given: Mapping[str, float]) -> list[float]:
    return [conform(given[slider.name], slider.domain, slider.label) for slider in group]


def _plain(name: str, mean: Slider = MEAN) -> ClaimSizes:
    form = FORMS[name]
    own = [_in_reach(mean), *filter(None, [form.shape])]
    return ClaimSizes(form.label, own, lambda given: _made(form.make, *_values(own, given)))


def _truncate(ground_up: ClaimLaw, threshold: float) -> ClaimLaw:
    return Truncated(ground_up=ground_up, threshold=threshold)


def _splice(
    body: ClaimLaw, threshold: float, weight: float, shape: float, scale: float
) -> ClaimLaw:
    excess = Pareto(shape=shape, scale=shape * scale)
    return Spliced(body=body, threshold=threshold, tail_weight=weight, excess=excess)


def _composed(name: str) -> ClaimSizes:
    """A truncated or a spliced law, around one of the plain ones."""
    if name == "truncated":
        label, make, own = "Law of all claims", _truncate, [_in_reach(laws.TRUNCATION)]
        mean = replace(MEAN, label="Mean of all", help="The mean, with the unreported claims.")
    else:
        label, make = "Law below the tail", _splice  # type: ignore[assignment]
        own = [_in_reach(laws.TAIL_THRESHOLD), laws.TAIL_WEIGHT, laws.TAIL_SHAPE]
        own.append(_in_reach(laws.TAIL_SCALE))
        mean = replace(MEAN, label="Mean without tail", help="That of the law that is cut off.")
    inner = _plain(choice(laws.INNER, label, _FORM_LABELS), mean)
    return ClaimSizes(
        f"{inner.description}, {_LAWS[name][0].lower()}{_LAWS[name][1:]}",
        [*inner.sliders, *own],
        lambda given: _made(make, inner.make(given), *_values(own, given)),
    )


def _loaded() -> ClaimSizes:
    """A law that came with an example, a link or a fit. Its shape stays, and its mean moves."""
    law = _parsed(_typed_text())
    st.caption(description := laws.described(law))
    if law.mean == math.inf or not _made(can_be_rescaled, law):
        return ClaimSizes(description, [], lambda _: law)
    mean = _in_reach(replace(MEAN, help="All claims grow or shrink in proportion."))

    def make(given: Mapping[str, float]) -> ClaimLaw:
        factor = _values([mean], given)[0] / law.mean
        return law if math.isclose(factor, 1, rel_tol=1e-12) else _made(rescaled, law, factor)

    return ClaimSizes(laws.described(law, briefly=True), [mean], make)


def claim_sizes() -> ClaimSizes:
    """Draw the choice of law. The caller draws its sliders, in one group with its own."""
    follow_file()
    state, options = visit(), _LAWS
    state.usable.update(law=None, reading=None)  # a link may hold them, and no slider reads them
    if state.entered.get("law") == LOADED:
        options = _LAWS | {LOADED: laws.described(_parsed_or_default(), briefly=True)}
    name = choice("law", "Claim sizes", options)
    if name in FORMS:
        return _plain(name)
    if name in FILE_LAWS:
        return file_sizes(name, _LAWS[name])
    if name == LOADED:
        return _loaded()
    if name != "other":
        return _composed(name)
    st.text_area("Claim law, as in a scenario", height=110, **bound("claims", _typed_text()))
    law = _parsed(_typed_text())
    return ClaimSizes(laws.described(law, briefly=True), [], lambda _: law)


def _parsed_or_default() -> ClaimLaw:
    try:
        return _parsed(_typed_text())
    except InputError:
        return _parsed(_OTHER_LAW)


def _tail_entries(law: ClaimLaw) -> dict[str, Any] | None:
    """The entries of a law that is observed claims with the tail that the sidebar gives them."""
    parts = law.fields()
    if (
        law.law != "spliced"
        or parts["body"].observations is None
        or parts["excess"].law != "pareto"
    ):
        return None
    body, terms = parts["body"], (parts["threshold"], parts["excess"].shape)
    try:
        same = with_tail(body, body.observations, *terms)
    except InputError:
        return None
    pairs = (
        (same.tail_weight, parts["tail_weight"]),
        (same.excess.typical_size, parts["excess"].typical_size),
    )
    if not all(math.isclose(*pair, rel_tol=1e-9) for pair in pairs):
        return None
    adopt(body)
    names = laws.TAIL_THRESHOLD.name, laws.TAIL_SHAPE.name
    return {"law": FILE_WITH_TAIL, **dict(zip(names, terms, strict=True))}


def law_entries(law: ClaimLaw, *, as_upload: bool = False) -> dict[str, Any]:
    """The sidebar's entries that give `law`.

    With `as_upload`, observed claims become the visitor's file, which keeps them out of links.
    """
    if as_upload and law.observations is not None:
        adopt(law)
        return {"law": FILE}
    return (_tail_entries(law) if as_upload else None) or laws.law_values(law)


def uses_upload() -> bool:
    """Whether the model's claims, before any reinsurance, hold those of the visitor's file."""
    state = visit()
    return bool(state.recipe and state.recipe.law) and state.entered.get("law") in FILE_LAWS


def link_entries() -> dict[str, Any]:
    """What a link needs, beside the same file and its reading, to give the same claim law."""
    state, entries = visit(), dict[str, Any]()
    if state.recipe and state.entered.get("law") == FILE_WITH_TAIL:
        names = laws.TAIL_THRESHOLD.name, laws.TAIL_SHAPE.name
        entries |= {"law": FILE_WITH_TAIL} | {name: state.recipe.values[name] for name in names}
    return entries
