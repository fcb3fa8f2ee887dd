"""Loading the papers' examples into the sidebar and the sliders."""

from dataclasses import dataclass
from typing import Any

from riskcore.models.base import Model
from riskcore.presets import Preset
from riskcore.scenario import read_model
from riskcore.ui.sidebar import load_model
from riskcore.ui.state import visit


def load_preset(preset: Preset) -> None:
    """Set the sidebar and the sliders to an example, before they are drawn."""
    load_model(read_model(preset.model))
    visit().entered.update(preset.inputs)


@dataclass
class _Loan:
    page: str
    entries: dict[str, Any]


def lend_example(page: str, preset: Preset | None, *, linked: bool) -> None:
    """Open a page on its own example, for as long as the visitor has no model of their own.

    The example is taken back on the next page, unless the visitor has changed its model.
    """
    state = visit()
    if linked:
        state.kept["own model"] = True
    loan: _Loan | None = state.kept.get("loan")
    if loan and loan.page != page:
        del state.kept["loan"]
        if not state.kept.get("own model"):
            state.entered = {k: v for k, v in state.entered.items() if loan.entries.get(k) != v}
            state.kept.pop("first model", None)
            state.suggested.clear()
    if preset and "loan" not in state.kept and not state.kept.get("own model"):
        before = dict(state.entered)
        load_preset(preset)
        state.entered |= before
        state.kept["loan"] = _Loan(
            page, {k: v for k, v in state.entered.items() if k not in before}
        )
        state.kept.pop("first model", None)


def note_model(model: Model) -> None:
    """Remember if the visitor has moved away from the model that they were given."""
    kept = visit().kept
    if kept.setdefault("first model", model) != model:
        kept["own model"] = True
