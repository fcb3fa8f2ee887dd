"""The figures of Wang 2022, by exhibit."""

import math
from functools import partial
from typing import Any

import numpy as np

import riskcore as rc
from riskcore.plots.figure import RUIN, SURPLUS, TIME, Figure
from riskcore.plots.printed import family
from riskcore.scenario import Scenario
from riskcore.ui.gallery.articles import Figures
from riskcore.ui.gallery.exhibit import Exhibit
from riskcore.ui.gallery.reading import read_exhibits


def _time_densities(counts: tuple[int, ...], exhibit: Exhibit) -> list[Figure]:
    t = np.linspace(1, 80, 159)
    models: dict[str, Any] = {name: each.model for name, each in exhibit.scenarios().items()}

    def densities(count: int) -> Figure:
        risks = {name: rc.ruin_by_claim(m, claim_count=count) for name, m in models.items()}
        curves = {name: risk.time_density(10, t) for name, risk in risks.items()}
        return family(TIME, f"Density, up to {count} claims", t, curves)

    return list(map(densities, counts))


def _early_premiums(exhibit: Exhibit) -> Figure:
    steady: Any = exhibit.entries[0].scenario.model
    early = np.linspace(0.5, 1.9, 15)

    def chance(premium: float, after: float) -> float:
        late = float(steady.waits.tail(after))  # the share of time, as the waits are exponential
        if (later := (steady.premium - premium * (1 - late)) / late) < 0:
            return math.nan
        fields = {"premium": premium, "income": rc.StepIncome(after=after, premium=later)}
        return float(rc.ruin(rc.RandomIncome(**steady.fields() | fields)).probability(5))

    curves = {f"ξ = {xi}": [chance(c, xi) for c in early.tolist()] for xi in (2.5, 5, 10)}
    return family("Early premium c₁ (money a year)", RUIN, early, curves)


def _both_waits(exhibit: Exhibit) -> list[Figure]:
    poisson = read_exhibits("dependence")["dependence"].scenarios()
    return _ruin_and_deficit(exhibit, IND_A=poisson["IND"], DE_A=poisson["A"])


def _ruin_and_deficit(exhibit: Exhibit, **more: Scenario) -> list[Figure]:
    x = np.linspace(0, 20, 101)
    risks = {name: scenario.result() for name, scenario in (more | exhibit.scenarios()).items()}
    depths = {name: risk.mean_deficit(x) for name, risk in risks.items()}
    return [
        family(SURPLUS, RUIN, x, {name: risk.probability(x) for name, risk in risks.items()}),
        family(SURPLUS, "Mean deficit (money)", x, depths),
    ]


def _delays(_: Exhibit) -> Figure:
    x, model = np.linspace(0, 3, 25), rc.Brownian(drift=1, sigma=1)
    policy = partial(rc.delayed_dividends, model, threshold=1, dividend_rate=0.5)
    rates = {"λ = 0.1": 0.1, "10": 10, "50": 50, "∞": math.inf}
    curves = {name: policy(parisian_rate=rate).ruin_probability(x) for name, rate in rates.items()}
    curves["Always paying"] = rc.ruin(rc.Brownian(drift=0.5, sigma=1)).probability(x)
    curves["Never paying"] = rc.ruin(model).probability(x)
    return family(SURPLUS, RUIN, x, curves)


FIGURES: Figures = {
    "income_10": {"Figure 2.2": partial(_time_densities, (10, 20))},
    "waits_2": {"Figure 2.3, left": partial(_time_densities, (20,))},
    "waits_3": {"Figure 2.3, right": partial(_time_densities, (20,))},
    "premiums": {"Figure 2.4": _early_premiums},
    "dependence": {"Figure 3.1": _ruin_and_deficit},
    "dependence_waits": {"Figure 3.2": _both_waits},
    "dependence_income": {"Figure 3.3": _ruin_and_deficit},
    "dependence_premiums": {"Figure 3.4": _ruin_and_deficit},
    "delay_22": {"Figure 4.2": _delays},
}
