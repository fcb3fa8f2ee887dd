"""Dividends when shareholders refill every deficit, at a price."""

from riskcore import plots, presets
from riskcore.studies.linked import Linked
from riskcore.ui.frame.page import Page, View
from riskcore.ui.linked.view import linked_view, switch

ABOUT = r"""
Shareholders must refill every deficit and pay $k \ge 1$ for each unit, so the firm is never ruined.
With a barrier $a$ the value is $Z(x)\,\zeta(a) + k\,(\bar Z(x) + m/q)$, where $m$ is the expected
gain a year and $\zeta(a) = (1 - kZ(a))/(qW(a))$. The best barrier maximises $\zeta$.

With a cost $\delta$ for each payout, the surplus is paid from $c_2$ down to $c_1$. They lie on
either side of $a$, with $\zeta(c_1) = \zeta(c_2)$ unless $c_1 = 0$. Dividends are shown net of
$\delta$, and injections before $k$.

Source: Junca, Moreno-Franco and Pérez 2019, *Optimal bail-out dividend problem with transaction
cost and capital injection constraint*, Figure 3.
"""

examples = [presets.JUNCA_LUMP_SUMS, presets.JUNCA, presets.TEXTBOOK, presets.BROWNIAN]


def further(view: Linked) -> dict[str, View]:
    policy, x = view.best, view.surplus
    return {
        "zeta": View("Best barrier: ζ", lambda: plots.zeta(policy)),
        "levels": View("Barrier by cost", lambda: plots.levels_against_cost(policy)),
        "split": View("Dividends and injections", lambda: plots.value_split(policy, x)),
    }


with Page("What if shareholders refill every deficit?", examples) as page:
    switch(page, "bail_out")
    linked_view(page, "bail_out", ABOUT, further)
