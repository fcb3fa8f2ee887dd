"""The papers' examples. Each is a model and inputs, spelt as in a scenario."""

import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Preset:
    """A model and inputs that a page offers as an example, with a `note` to show under it."""

    name: str
    model: dict[str, Any]
    inputs: dict[str, Any]
    note: str = ""


def lundberg(premium: float, intensity: float, sigma: float = 0, **claims: Any) -> dict[str, Any]:
    """A Cramér-Lundberg model whose claims have the given fields."""
    fields = {"premium": premium, "intensity": intensity, "claims": claims, "sigma": sigma}
    return {"kind": "cramer_lundberg", **fields}


# An example takes away the costs that a visitor has set, or it would not give its paper's numbers.
FREE = dict.fromkeys(
    ["transaction_cost", "proportional_cost", "ruin_penalty", "deficit_penalty"], 0
)
TEXTBOOK = Preset(
    "Exponential claims",
    lundberg(4, 1, law="exponential", rate=0.4),
    {
        "discount": 0.1,
        "surplus": 2,
        **FREE,
        "parisian_rate": 1,
        "injection_cost": 1.5,
    },
)
TWO_PHASES = Preset(
    "Avram et al. 2019, Example 2",
    lundberg(1 / 2, 29 / 48, law="hyperexponential", weights=[8 / 29, 21 / 29], rates=[1, 2]),
    {"discount": 1 / 16, "surplus": 0.5, **FREE},
    "The paper prints the barrier 0.642265.",
)
PERTURBED = Preset(
    "Avram et al. 2019, Example 3",
    lundberg(
        7 / 6, 15 / 16, math.sqrt(2), law="hyperexponential", weights=[8 / 15, 7 / 15], rates=[1, 2]
    ),
    {"discount": 5 / 16, "surplus": 1, **FREE},
)
THREE_PHASES = Preset(
    "Avram et al. 2019, Example 4",
    lundberg(
        1, 83 / 48, law="hyperexponential", weights=[12 / 83, 21 / 83, 50 / 83], rates=[1, 2, 3]
    ),
    {"discount": 5 / 48, "surplus": 2, **FREE},
    "The paper prints the barrier 0.866289.",
)
HEAVY_TAIL = Preset(
    "Avram et al. 2019, Pareto claims",
    lundberg(2.25, 1, law="pareto", shape=1.5, scale=1),
    {"discount": 0.1, "surplus": 1, **FREE},
)
ERLANG = Preset(
    "Azcue and Muler 2005, Erlang claims",
    lundberg(21.4, 10, law="erlang", shape=2, rate=1),
    {"discount": 0.1, "surplus": 5, **FREE},
    "W′ has two minima here.",
)
ERLANG_NOISY = Preset(
    "Loeffen 2008, Erlang with σ = 1.4", {**ERLANG.model, "sigma": 1.4}, ERLANG.inputs
)
ERLANG_NOISIER = Preset(
    "Loeffen 2008, Erlang with σ = 2", {**ERLANG.model, "sigma": 2}, ERLANG.inputs
)
BROWNIAN = Preset(
    "Brownian motion",
    {"kind": "brownian", "drift": 1, "sigma": 2},
    {
        "discount": 0.05,
        "surplus": 1,
        **FREE,
        "parisian_rate": 2,
        "injection_cost": 2,
    },
)
LONG_GRACE = Preset(
    "Renaud 2019, a barrier of 0",
    TEXTBOOK.model,
    {**TEXTBOOK.inputs, "parisian_rate": 0.02},
    "The paper has no numerical example; this one shows its Proposition 2.",
)
JUNCA = Preset(
    "Junca et al. 2019, free payouts",
    lundberg(1, 0.4, 0.5, law="exponential", rate=0.5),
    {
        "discount": 0.05,
        "surplus": 3,
        **FREE,
        "injection_cost": 2,
        "injection_budget": 2.7,
    },
    "The paper gives no discount rate; 5% is assumed, so its figures match in shape only.",
)
JUNCA_LUMP_SUMS = Preset(
    "Junca et al. 2019, payouts cost 0.05",
    JUNCA.model,
    {**JUNCA.inputs, "transaction_cost": 0.05},
    JUNCA.note,
)
ZERO_BARRIER = Preset(
    "Avram, Goreac and Renaud 2019, barrier 0",
    lundberg(1.3, 1, law="exponential", rate=1),
    {"discount": 0.2, "surplus": 1, "injection_cost": 1.15},
    "The paper's Theorem 1 gives 1.2, but it needs a positive barrier.",
)
