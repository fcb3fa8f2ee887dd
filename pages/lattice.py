"""Random walks and Lévy chains."""

import riskcore as rc
from riskcore.formatting import number, percent
from riskcore.plots import lattice as charts
from riskcore.presets import TEXTBOOK, Preset, lundberg
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT
from riskcore.studies.stand_ins import grid_step, plain_book
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.worked import variants as worked
from riskcore.validation import Positive
from riskcore.variants.lattice.bands import lattice_bands
from riskcore.variants.lattice.barriers import lattice_bail_out, lattice_de_finetti
from riskcore.variants.lattice.rounding import as_chain, as_walk
from riskcore.variants.lattice.ruin import lattice_ruin

ABOUT = r"""
The surplus rises by one step $h$ with each premium. In a **walk** a premium comes once a period of
$h/c$ years, with at most one claim; in a **chain** both come at Poisson times. The sidebar's claims
are split between their neighbours on the grid, which keeps their mean. Beyond 400 steps their tail
is made geometric.

A barrier $b$ is worth $W(x)H(b) + kZ_1(x)$, where $H(b) = (1 - k\,\Delta Z_1(b))/\Delta W(b)$ and
$k$ is the penalty on the deficit at ruin. $H$ can have several peaks, and the best of all policies
can wait in several bands. With injections, at a price of $1 + k$ (at least 1.01), $Z$ takes the
place of $W$ and there is one peak.

Sources: Avram and Vidmar 2019, *First passage problems for upwards skip-free random walks via the
scale functions paradigm*; Vidmar 2018, *Fluctuation theory for upwards skip-free Lévy chains*.
"""
STEPS = Slider(
    "steps", "Steps in a mean claim", "How fine the grid is.", 4, 2, 20, Positive, log=True
)
PENALTY = Slider("deficit_penalty", "Deficit penalty", "k: the price of a deficit.", 0, 0, 5)


def example(name: str, chances: dict[int, float], discount: float, surplus: float) -> Preset:
    """A paper's walk with step 1, from the chance of each size of claim in a period."""
    total = sum(chances.values())
    weights = [chance / total for chance in chances.values()]
    model = lundberg(1, total, law="discrete", sizes=list(chances), weights=weights)
    steps = sum(size * chance for size, chance in chances.items()) / total
    given = {"discount": discount, "surplus": surplus, "steps": steps, "deficit_penalty": 0}
    return Preset(name, model, given | {"clock": "walk"})


examples = [
    Preset(
        TEXTBOOK.name,
        TEXTBOOK.model,
        {"discount": 0.1, "surplus": 2, "steps": 4, "deficit_penalty": 0},
    ),
    example("Gerber, Shiu and Yang: two bands", {1: 0.05, 2: 0.1, 7: 0.1}, 1 / 999, 40),
    example("Morrill: two bands", {3: 1 / 13}, 7 / 65, 5),
    example("Avram and Vidmar: barrier 0", {1: 2 / 9, 3: 1 / 9}, 19 / 150, 3),
]
with Page("What changes when money moves in steps?", examples, opens_on=examples[1]) as page:
    book, caution = plain_book(page.model())
    clocks = {"walk": "Walk: a premium each period", "chain": "Chain: premiums at random"}
    walk = page.choice("clock", "Premiums", clocks) == "walk"
    given = page.inputs(STEPS, DISCOUNT, inputs.surplus(book), PENALTY)
    step, on_grid = grid_step(book, given["steps"]), as_walk if walk else as_chain
    model, x = on_grid(book, step), step * round(given["surplus"] / step)
    discount = given["discount"] * (step / book.premium if walk else 1)
    terms = {"discount": discount, "deficit_penalty": given["deficit_penalty"]}
    bands, single = lattice_bands(model, **terms), lattice_de_finetti(model, **terms).best_from(x)
    plain = rc.de_finetti(
        book, discount=given["discount"], deficit_penalty=given["deficit_penalty"]
    ).best_from(x)
    ahead = bands.value(x) - single.value(x) > 1e-9 * abs(bands.value(x))
    count, top = len(bands.barriers), bands.barriers[-1]
    page.headline(
        {
            "Best barrier": single.barrier,
            "Bands": count,
            "Best value": bands.value(x),
            "Ruin if no dividends": percent(lattice_ruin(model).probability(x)),
        },
        f"With steps of {number(step)}"
        + (f", each discounted by {number(1 / (1 + discount))}," if walk else "")
        + f" and a surplus of {number(x)}, "
        + (
            "**one barrier** is the best of all strategies"
            if count == 1
            else f"**{count} bands** beat any barrier"
            if ahead
            else f"one barrier does as well as the **{count} bands** that other surpluses need"
        )
        + f". Without steps the barrier is {number(plain.barrier)} and the value "
        f"{number(plain.value(x))}.",
        caution=caution,
    )
    cost = 1 + max(given["deficit_penalty"], 0.01)
    reach = min(max(top, 24 * step), 500 * step)
    page.charts(
        influence=View("Influence", lambda: charts.lattice_influence(single, top)),
        injections=View(
            "Injections",
            lambda: charts.lattice_influence(
                lattice_bail_out(model, discount=discount, injection_cost=cost), 0
            ),
        ),
        bands=View("Bands", lambda: charts.lattice_gain(bands, single)),
        value=View("Value", lambda: charts.lattice_values(bands, plain)),
        paths=View("Paths", lambda: charts.lattice_paths(bands, single, book, x)),
        time=View("Ruin", lambda: charts.lattice_ruin_in_time(model, book, x)),
        convergence=View(
            "Finer",
            lambda: charts.lattice_convergence(
                book,
                [on_grid(book, step / k) for k in (1, 2, 4)],
                reach,
            ),
        ),
    )
    page.finish(
        Scenario("optimal_bands", model, terms | {"surplus": x}),
        ABOUT,
        lambda: worked.lattice(single, given["deficit_penalty"], x),
    )
