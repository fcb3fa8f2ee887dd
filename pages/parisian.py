"""Dividends when ruin allows a grace period."""

from riskcore import plots, presets
from riskcore.studies.linked import Linked
from riskcore.ui.frame.page import Page, View
from riskcore.ui.linked.view import linked_view, switch

ABOUT = r"""
Each time the surplus goes below 0 an exponential clock of rate $p$ starts, and the firm is ruined
only if it rings first. The scale function $W$ gives way to
$Z(x, \theta) = p\int_0^\infty e^{-\theta y} W(x+y)\,dy$ with $\theta = \Phi(p+q)$, which is
$e^{\theta x}$ below 0. The value is $Z(x, \theta)/Z'(b, \theta)$ up to the barrier, and the best
barrier is the last global minimum of $Z'$. As $p$ grows, classical ruin returns.

Source: Renaud 2019, *De Finetti's control problem with Parisian ruin for spectrally negative Lévy
processes*. It shows that no other strategy does better when the claims' tail is log-convex.
"""

examples = [presets.TEXTBOOK, presets.LONG_GRACE, presets.BROWNIAN, presets.HEAVY_TAIL]


def further(view: Linked) -> dict[str, View]:
    policy, x = view.best, view.surplus
    return {
        "slope": View("Z′ and W′", lambda: plots.parisian_slope(policy)),
        "value": View("Value by surplus", lambda: plots.parisian_value(policy, x)),
        "barrier_by_rate": View("Barrier by rate", lambda: plots.against_parisian_rate(policy)),
        "value_by_rate": View("Value by rate", lambda: plots.against_parisian_rate(policy, x)),
    }


with Page("What is a grace period worth?", examples) as page:
    switch(page, "parisian")
    linked_view(page, "parisian", ABOUT, further)
