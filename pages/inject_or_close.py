"""The Løkka-Zervos alternative."""

import math

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number
from riskcore.scenario import Scenario
from riskcore.strategies.inputs import DISCOUNT, INJECTION_COST
from riskcore.strategies.phrases import UNCHECKED, limited_rule
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation, paths_view
from riskcore.ui.worked import policies as worked

ABOUT = r"""
Two policies are compared, each with its own best barrier: close the firm at its first deficit (de
Finetti), or refill every deficit at $k$ for each unit (bail-out). The bail-out value falls as $k$
rises, and the critical cost is the $k$ at which the two are equal at this surplus. For exponential
claims and Brownian motion it does not depend on the surplus.

Source: Avram, Goreac and Renaud 2019, *The Løkka–Zervos alternative for a Cramér–Lundberg process
with exponential jumps*.

The better of the two need not be the best of all. *Limited injections* refill a deficit only if the
firm is worth the price, that is up to $V(0)/k$, and close after a larger one. They are never worth
less than either policy. The paths follow the better of the two.
"""

examples = [presets.TEXTBOOK, presets.ZERO_BARRIER, presets.BROWNIAN, presets.THREE_PHASES]
with Page("Inject capital, or let the firm close?", examples) as page:
    model = page.model()
    given = page.inputs(INJECTION_COST, DISCOUNT, inputs.surplus(model))
    x, k = given["surplus"], given["injection_cost"]
    choice = rc.lokka_zervos(model, discount=given["discount"], injection_cost=k).best_from(x)
    injecting, closing = choice.bail_out.value(x), choice.de_finetti.value(x)
    critical = choice.critical_cost(x)
    winner = "Always inject" if choice.best(x) == "bail_out" else "Close at ruin"
    better = choice.bail_out if winner == "Always inject" else choice.de_finetti
    can_limit = not model.power_jumps

    def limited() -> rc.LimitedInjectionPolicy:
        return rc.limited_injections(model, discount=given["discount"], injection_cost=k)

    lead = (
        f"at a cost of {number(k)} for each unit it is ahead by {number(abs(injecting - closing))}"
    )
    sentence = f"**{winner}** is the better of the two: {lead}. " + (
        "Closing wins at any cost, even if capital comes at face value."
        if math.isnan(critical)
        else f"Injecting wins while capital costs less than **{number(critical)}**."
    )
    scope = "Refilling only small deficits can do better still: see *Limited injections*."
    scope = scope if model.compound_poisson else UNCHECKED
    shows_limited = can_limit and page.chosen_view() == "limited"
    if shows_limited:
        sentence = (
            f"{limited_rule(limited())}. This third policy is worth "
            f"**{number(limited().value(x))}**, against {number(better.value(x))} for the better "
            "of the two."
        )
    page.headline(
        ({"Limited injections": limited().value(x)} if shows_limited else {"Better policy": winner})
        | {
            "Value if injecting": injecting,
            "Value if closing": closing,
            "Critical cost": critical,
        },
        sentence,
        scope="" if shows_limited else scope,
    )
    views = {
        "values": View("Both values", lambda: plots.inject_or_close(choice, x)),
        "map": View("Which wins", lambda: plots.inject_or_close_map(choice, x)),
    }
    if can_limit:
        views["limited"] = View(
            "Limited injections", lambda: plots.limited_injection_value(limited(), choice, x)
        )
    page.charts(**views, paths=paths_view(lambda: better.experiment(x)))
    shown = limited() if shows_limited else better
    check_by_simulation(
        page,
        lambda: (shown.experiment(x), shown.value(x)),
        "limited injections" if shows_limited else winner.lower(),
    )
    page.finish(
        Scenario("lokka_zervos", model, given), ABOUT, lambda: worked.inject_or_close(choice, x)
    )
