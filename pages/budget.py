"""Dividends under a budget for capital injections."""

from riskcore import plots, presets
from riskcore.studies.linked import Linked
from riskcore.ui.frame.page import Page, View
from riskcore.ui.linked.view import linked_view, switch

ABOUT = r"""
Every deficit is refilled, and the expected present value of the injections may not exceed $K$. If
$V_\Lambda$ is the bail-out value at a price $\Lambda$ for each unit injected, then
$V(x, K) = \min_{\Lambda \ge 1} \left(V_\Lambda(x) + \Lambda K\right)$: the lower envelope of the
Lagrangians. The best $\Lambda$ is the Lagrange multiplier, and equals $\partial V/\partial K$. It
is the most that shareholders should pay, per unit, for a little more capital.

Even a firm that pays no dividends needs $Z(x)/\Phi - \bar Z(x) - m/q$. A smaller budget is
infeasible, and the multiplier grows without bound as $K$ falls to it. Budget that is left over
counts at face value.

Source: Junca, Moreno-Franco and Pérez 2019, *Optimal bail-out dividend problem with transaction
cost and capital injection constraint*, Figures 1, 2 and 4.
"""

examples = [presets.JUNCA, presets.JUNCA_LUMP_SUMS, presets.TEXTBOOK, presets.BROWNIAN]


def further(view: Linked) -> dict[str, View]:
    policy, x = view.budget, view.surplus
    assert policy is not None
    return {
        "envelope": View("Envelope", lambda: plots.lagrangian_envelope(policy, x)),
        "by_surplus": View("Λ by surplus", lambda: plots.multiplier_against_surplus(policy, x)),
        "by_budget": View("Λ by budget", lambda: plots.multiplier_against_budget(policy, x)),
        "value_map": View("Value map", lambda: plots.budget_map(policy, x)),
        "multiplier_map": View("Λ map", lambda: plots.budget_map(policy, x, "multiplier")),
    }


with Page("What is a little more capital worth?", examples) as page:
    switch(page, "budget")
    linked_view(page, "budget", ABOUT, further)
