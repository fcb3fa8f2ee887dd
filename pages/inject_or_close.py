"""The Løkka-Zervos alternative."""

import math

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number
from riskcore.scenario import Scenario
from riskcore.strategies.inputs import DISCOUNT, INJECTION_COST
from riskcore.strategies.phrases import UNCHECKED
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation, paths_view

ABOUT = r"""
Two policies are compared, each with its own best barrier: close the firm at its first deficit (de
Finetti), or refill every deficit at $k$ for each unit (bail-out). The bail-out value falls as $k$
rises, and the critical cost is the $k$ at which the two are equal at this surplus. For exponential
claims and Brownian motion it does not depend on the surplus.

Source: Avram, Goreac and Renaud 2019, *The Løkka–Zervos alternative for a Cramér–Lundberg process
with exponential jumps*.

The better of the two need not be the best of all. *Limited injections* refill a deficit only if the
firm is worth the price, that is up to $V(0)/k$, and close after a larger one. They are never worth
less than either policy, and they are what the paths and the check by simulation follow.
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
    page.headline(
        {
            "Better policy": winner,
            "Value if injecting": injecting,
            "Value if closing": closing,
            "Critical cost": critical,
        },
        f"**{winner}**: at a cost of {number(k)} for each unit it is ahead by "
        f"{number(abs(injecting - closing))}. "
        + (
            "Closing wins at any cost, even if capital comes at face value."
            if math.isnan(critical)
            else f"Injecting wins while capital costs less than **{number(critical)}**."
        ),
        scope="Refilling only small deficits can do better still: see *Beat both*."
        if model.compound_poisson
        else UNCHECKED,
    )
    can_limit = not model.power_jumps

    def limited() -> rc.LimitedInjectionPolicy:
        return rc.limited_injections(model, discount=given["discount"], injection_cost=k)

    def best() -> rc.LimitedInjectionPolicy | rc.BailOutPolicy | rc.DividendPolicy:
        if can_limit:
            return limited()
        return choice.bail_out if injecting > closing else choice.de_finetti

    views = {
        "values": View("Both values", lambda: plots.inject_or_close(choice, x)),
        "map": View("Which wins", lambda: plots.inject_or_close_map(choice, x)),
    }
    if can_limit:
        views["limited"] = View(
            "Beat both", lambda: plots.limited_injection_value(limited(), choice, x)
        )
    page.charts(**views, paths=paths_view(lambda: best().experiment(x)))
    check_by_simulation(
        page,
        lambda: (best().experiment(x), best().value(x)),
        "limited injections" if can_limit else winner.lower(),
    )
    page.finish(Scenario("lokka_zervos", model, given), ABOUT)
