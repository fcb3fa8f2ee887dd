"""Loading the papers' examples into the sidebar and the sliders."""

from dataclasses import dataclass
from typing import Any

from riskcore.models.base import Model
from riskcore.presets import Preset
from riskcore.scenario import read_model
from riskcore.ui.inputs.sidebar import load_model
from riskcore.ui.state import visit


def load_preset(preset: Preset) -> None:
    """Set the sidebar and the sliders to an example, before they are drawn."""
    load_model(read_model(preset.model))
    visit().entered.update(preset.inputs)


@dataclass(frozen=True)
class Loan:
    """The entries that a page set in order to open on its own example."""

    page: str
    entries: dict[str, Any]


@dataclass(frozen=True)
class ShownExample:
    """The example that was loaded last, with the model and inputs that it gave."""

    preset: Preset
    model: Model | None
    inputs: dict[str, Any]


def lend_example(page: str, preset: Preset | None, *, linked: bool) -> None:
    """Open a page on its own example, for as long as the visitor has no model of their own.

    The example is taken back on the next page, unless the visitor has changed its model.
    """
    state = visit()
    state.has_own_model |= linked
    if (loan := state.loan) and loan.page != page:
        state.loan = None
        if not state.has_own_model:
            state.entered = {k: v for k, v in state.entered.items() if loan.entries.get(k) != v}
            state.first_model = None
            state.suggested.clear()
    if preset and not state.loan and not state.has_own_model:
        before = dict(state.entered)
        load_preset(preset)
        state.entered |= before
        state.loan = Loan(page, {k: v for k, v in state.entered.items() if k not in before})
        state.first_model = None


def note_model(model: Model) -> None:
    """Remember if the visitor has moved away from the model that they were given."""
    state = visit()
    state.first_model = state.first_model or model
    state.has_own_model |= state.first_model != model
