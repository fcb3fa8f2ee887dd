"""De Finetti's optimal barrier."""

from riskcore import plots, presets
from riskcore.plots.linked import draggable
from riskcore.studies.linked import Linked
from riskcore.ui.frame.page import Page, View
from riskcore.ui.linked.view import linked_view, switch

ABOUT = r"""
Dividends are discounted at rate $q$ and stop at ruin, the first time the surplus is negative. With
a barrier $b$ they are worth $V(x) = W(x)/W'(b)$ for $x \le b$, where $W$ is the scale function. So
the best barrier is the last global minimum of $W'$. From a surplus above it, a later local minimum
can be worth more; the page shows the barrier that is best from your surplus.

With a cost $\delta$ for each payout, the surplus is paid from $c_2$ down to $c_1$, and $W'(b)$
gives way to $(W(c_2) - W(c_1))/(c_2 - c_1 - \delta)$. Your own barrier then pays lump sums of the
same size as the best policy, where there is room.

A proportional cost $t$ leaves the owners $1 - t$ of each dividend. A penalty at ruin, worth $p(x)$
without dividends, replaces $1/W'$ by $H = (1 - t + p')/W'$, whose maximum is the best barrier.

A barrier is the best of all strategies if $(\mathcal{L} - q)V \le 0$ above it, for the generator
$\mathcal{L}$. The page checks this when payouts are free.

Source: Avram, Horváth, Provost and Solon 2019, *On the Padé and Laguerre–Tricomi–Weeks moments
based approximations of the scale function W and of the optimal dividends barrier*.
"""

examples = [
    presets.TEXTBOOK,
    presets.TWO_PHASES,
    presets.PERTURBED,
    presets.THREE_PHASES,
    presets.HEAVY_TAIL,
    presets.ERLANG,
    presets.ERLANG_NOISY,
    presets.ERLANG_NOISIER,
]


def further(view: Linked) -> dict[str, View]:
    policy, x = view.best, view.surplus
    own = view.own_barrier if view.own else None
    return {
        "slope": View("Slope W′", lambda: plots.barrier_slope(policy)),
        "value": View("Value by surplus", lambda: plots.value_function(policy, x)),
        "barriers": View(
            "Value by barrier", lambda: draggable(plots.value_against_barrier(policy, x, own), view)
        ),
    }


with Page("When should dividends start?", examples) as page:
    switch(page, "barrier")
    linked_view(page, "barrier", ABOUT, further, with_own_barrier=("barriers",))
