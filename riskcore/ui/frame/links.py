"""The address of a page: its scenario, spelt as query parameters.

``?format=1&model=<the scenario's model as JSON>&discount=0.1&surplus=2&view=value``

Uploaded claims never enter a link. Their place holds ``{"law": "empirical"}``, and the loading
stands for the premium; a treaty and a threshold (`claims_from`) are then spelt as inputs. The
choices of how the file is read quote its cells, so a link only says whether there are any.
"""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, urlencode

import streamlit as st

from riskcore.data.choices import READING
from riskcore.errors import InputError
from riskcore.models.base import Model
from riskcore.scenario import FORMAT, parse_json, read_model
from riskcore.studies.recipe import TREATY_TERMS, has_treaty
from riskcore.ui.frame.scene import Scene
from riskcore.ui.inputs import claim_sizes, upload
from riskcore.ui.inputs.book import LINKED_CHOICES, link_entries, unlinked_book
from riskcore.ui.inputs.controls import as_number
from riskcore.ui.inputs.sidebar import load_model, recipe
from riskcore.ui.inputs.upload import current_upload
from riskcore.ui.state import literal, visit
from riskcore.validation import NonNegative, brief, conform, unknown

# Proxies such as nginx refuse an address of 8 kB.
LONGEST = 6000
_NO_DATA = {"law": "empirical"}
_OWN_READING = "own_reading"
_READ_IT_ALIKE = (
    " Its maker also chose how the file is read (columns, years or filters). Choose the same under "
    "Claims and fits, or ask for their saved work."
)
_STREAMLIT_NAMES = ("embed", "embed_options")


def _model_entries(model: Model) -> dict[str, Any]:
    values = recipe().values
    more = {name: values[name] for name in TREATY_TERMS if has_treaty(values)}
    if claim_sizes.uses_upload():
        spec = {"kind": model.kind, **unlinked_book(), "claims": _NO_DATA}
        if (file := current_upload()) and file.threshold:
            more["claims_from"] = file.threshold
        more |= claim_sizes.link_entries()
        if visit().entered.get(READING):
            more[_OWN_READING] = 1
    else:
        spec = model.to_dict()
        more = {name: value for name, value in more.items() if name == "reinsurer_loading"}
    return {"model": json.dumps(spec, separators=(",", ":")), **more, **link_entries()}


def link_of(scene: Scene) -> dict[str, str]:
    """The entries of the address that reproduces a page, which may do without a model."""
    model = _model_entries(scene.model) if scene.model else {}
    return {name: str(value) for name, value in {"format": FORMAT, **model, **scene.inputs}.items()}


def spelt(link: Mapping[str, str]) -> str:
    """The query string with these entries."""
    return urlencode(link, quote_via=quote, safe=":,")


def file_choices(entered: Mapping[str, Any]) -> dict[str, Any]:
    """The entries that say how the claims file is read."""
    return {name: value for name, value in entered.items() if name in upload.CHOICES}


def _load_linked_model(text: str, query: dict[str, str]) -> None:
    spec = parse_json(text, "model")
    if "reinsurer_loading" in query:  # it gives the gross premium from the net one
        visit().entered["reinsurer_loading"] = as_number(query["reinsurer_loading"])
    if not (isinstance(spec, dict) and spec.get("claims") == _NO_DATA):
        load_model(read_model(spec))
        return
    load_model(read_model(spec | {"claims": {"law": "fixed", "size": 1}}))
    visit().entered.update(law="empirical", reinsurance="retention" in query)
    threshold = conform(as_number(query.pop("claims_from", "0")), NonNegative, "claims_from")
    del visit().entered["mean"]
    own_reading = query.pop(_OWN_READING, None)
    if current_upload():
        visit().entered["reporting_threshold"] = threshold
        return
    visit().awaited_threshold = threshold
    visit().notices.append(
        "This link was made with an uploaded claims file, and a link cannot carry data. "
        "Upload the same file to see the same answer; the other inputs are set."
        + (_READ_IT_ALIKE if own_reading else "")
    )


def take_link() -> dict[str, str]:
    """The link that waits to be opened: on a visit's first run, the browser's address."""
    state = visit()
    link, state.link = state.link, {}
    if link is None:
        link = {k: v for k, v in st.query_params.to_dict().items() if k not in _STREAMLIT_NAMES}
    return link


def open_link(link: Mapping[str, str]) -> list[str]:
    """Take the inputs from a link. Return the names it gave."""
    state, query = visit(), dict(link)
    try:
        if (version := query.pop("format", str(FORMAT))) != str(FORMAT):
            query.clear()
            raise InputError("format", f"this version reads format {FORMAT}, got {brief(version)}")
        if "model" in query:
            _load_linked_model(query.pop("model"), query)
    except InputError as error:
        state.notices.append(f"The link is damaged: {literal(error)}. The default model is shown.")
    state.entered.update({name: as_number(text) for name, text in query.items()})
    return list(query)


def report_unused(linked: list[str], known: Mapping[str, Any]) -> None:
    """Tell the visitor of names in the link that the page has no input for."""
    for name in linked:
        if name not in (*known, *LINKED_CHOICES) and name not in visit().usable:
            visit().notices.append(f"The link is damaged: {literal(unknown('input', name, known))}")
