"""The best of all dividend strategies."""

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent
from riskcore.plots.optimal import band_gain
from riskcore.scenario import Scenario
from riskcore.strategies import STRATEGIES
from riskcore.strategies.phrases import band_rule
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation, paths_view
from riskcore.ui.worked import policies as worked

ABOUT = r"""
The best value $V$ of any dividend strategy solves the Hamilton–Jacobi–Bellman (HJB) equation
$\max\{(\mathcal{L} - q)V,\; 1 - V'\} = 0$, for the generator $\mathcal{L}$. The firm waits where
the residual $(\mathcal{L} - q)V$ is 0, and pays where $V' = 1$.

The first zone ends at the barrier that is best from a low surplus. Wherever the residual above it
is positive, waiting would be worth more than paying, so a further zone is added, until none is.
One barrier is always enough if the claims' tail is log-convex, as for exponential and Pareto
claims, and for the Brownian and stable models. Claims of similar sizes can call for more.

Sources: Azcue and Muler 2005 and Loeffen 2008, whose Erlang examples are quoted by Avram, Horváth,
Provost and Solon 2019.
"""

examples = [presets.ERLANG, presets.ERLANG_NOISY, presets.ERLANG_NOISIER, presets.TEXTBOOK]
with Page("Can any strategy beat a barrier?", examples, opens_on=presets.ERLANG) as page:
    model = page.model()
    given = page.inputs(*inputs.sliders_of(STRATEGIES["bands"], model))
    x = given["surplus"]
    policy = rc.optimal_bands(model, **{k: v for k, v in given.items() if k != "surplus"})
    value, single = float(policy.value(x)), float(policy.single_barrier.value_from_here(x))
    gains = value - single > 1e-9 * abs(single)
    if not policy.waiting_starts:
        verdict = "**No strategy does better** here. The examples have models that need bands."
    elif gains:
        gain = number(value - single, 3) + (
            f" ({percent(value / single - 1)})" if single > 0 else ""
        )
        verdict = (
            f"From a surplus of {number(x)} that adds **{gain}** to the best barrier from there."
        )
    else:
        verdict = (
            f"From a surplus of {number(x)} one barrier does as well, but not from every surplus."
        )
    page.headline(
        {
            "Bands": len(policy.barriers),
            "Top barrier": policy.barriers[-1],
            "Value": value,
            "With one barrier": single,
        },
        f"{band_rule(policy)}. {verdict}",
        also={"Gain over one barrier": value - single if gains else 0},
    )
    views = {
        "value": View("Zones and value", lambda: plots.band_value(policy, x)),
        "gain": View("Gain", lambda: band_gain(policy, x)),
    }
    if model.compound_poisson:
        views["residual"] = View("HJB residual", lambda: plots.hjb_residual(policy))
    page.charts(**views, paths=paths_view(lambda: policy.experiment(x)))
    check_by_simulation(page, lambda: (policy.experiment(x), value))
    page.finish(Scenario("optimal_bands", model, given), ABOUT, lambda: worked.bands(policy, x))
