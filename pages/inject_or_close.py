"""The Løkka-Zervos alternative."""

import math

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number
from riskcore.scenario import Scenario
from riskcore.ui import inputs
from riskcore.ui.page import Page, View

ABOUT = r"""
Two policies are compared, each with its own best barrier: close the firm at its first deficit (de
Finetti), or refill every deficit at $k$ for each unit (bail-out). The bail-out value falls as $k$
rises, and the critical cost is the $k$ at which the two are equal at this surplus. For exponential
claims and Brownian motion it does not depend on the surplus.

Source: Avram, Goreac and Renaud 2019, *The Løkka–Zervos alternative for a Cramér–Lundberg process
with exponential jumps*. The better of the two need not be the best of all: refilling small
deficits and closing after a large one can beat both.
"""

examples = [presets.TEXTBOOK, presets.ZERO_BARRIER, presets.BROWNIAN, presets.THREE_PHASES]
with Page("Inject capital, or let the firm close?", examples) as page:
    model = page.model()
    given = page.inputs(inputs.INJECTION_COST, inputs.DISCOUNT, inputs.surplus(model))
    x, k = given["surplus"], given["injection_cost"]
    choice = rc.lokka_zervos(model, discount=given["discount"], injection_cost=k)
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
    )
    page.charts(
        values=View("Both values", lambda: plots.inject_or_close(choice, x)),
        map=View("Which wins", lambda: plots.inject_or_close_map(choice, x)),
    )
    page.finish(Scenario("lokka_zervos", model, given), ABOUT)
