"""The dividend plan beside de Finetti's problem, and a year's 99.5% loss beside GEMAct's.

GEMAct is optional: its rows have no ratio unless the package is installed.
"""

import importlib.util
import math
from collections.abc import Iterator
from functools import partial

import riskcore as rc
from benchmarks.measure import Row, seconds, timed

LOMAX = {
    "kind": "cramer_lundberg",
    "premium": 60,
    "intensity": 6,
    "claims": {"law": "pareto", "shape": 2.2, "scale": 5},
}
COMMON = {"discount": 0.09, "surplus": 300}
COMPANY = {
    "required_capital": 150,
    "investment_yield": 0.03,
    "recovery": 0.8,
    "tax_rate": 0.25,
    "horizon": 5,
}
PREMIUM, QUANTILE = 370, 689.9125  # of the case plan-01, whose tolerance is 1e-4


def _ours() -> float:
    model = rc.CramerLundberg(premium=PREMIUM, intensity=100, claims=rc.Lognormal(mu=0, sigma=1.5))
    return PREMIUM + rc.period_result(model).value_at_risk


def _gemact(nodes: int, step: float) -> float:
    gemact = importlib.import_module("gemact.lossmodel")
    model = gemact.LossModel(
        frequency=gemact.Frequency(dist="poisson", par={"mu": 100}),
        severity=gemact.Severity(dist="lognormal", par={"shape": 1.5, "scale": 1}),
        aggr_loss_dist_method="fft",
        sev_discr_method="localmoments",
        sev_discr_step=step,
        n_sev_discr_nodes=nodes,
        n_aggr_dist_nodes=nodes,
    )
    return float(model.ppf(q=0.995))


def _quantile_row(tolerance: float) -> Row:
    work, (time, ours) = f"99.5% of a year's lognormal claims, to {tolerance:.3%}", timed(_ours)
    if importlib.util.find_spec("gemact") is None:
        return Row(work, seconds(time), "GEMAct is not installed")
    # Its answer is a multiple of its step, so this is the longest step that ensures the accuracy.
    # It then gets the fewest nodes that will do.
    step = tolerance * QUANTILE
    for power in range(math.ceil(-math.log2(tolerance)), 23):
        theirs, answer = timed(partial(_gemact, 2**power, step), 3)
        if abs(answer / QUANTILE - 1) <= tolerance:
            break
    accurate = abs(ours / QUANTILE - 1) <= tolerance
    beside = f"GEMAct, {2**power:,} nodes: {seconds(theirs)}"
    return Row(work, seconds(time), beside, theirs / time, least=10, accurate=accurate)


def rows() -> Iterator[Row]:
    for name, sigma in {"Lomax with noise": 35, "Lomax": 0}.items():
        model = LOMAX | {"sigma": sigma}
        unit, time = (
            timed(partial(rc.solve, {"problem": problem, "model": model, "inputs": inputs}))[0]
            for problem, inputs in (("de_finetti", COMMON), ("dividend_plan", COMMON | COMPANY))
        )
        beside = f"`de_finetti` {seconds(unit)}"
        yield Row(f"A dividend plan, {name}", seconds(time), beside, time / unit, most=10)
    yield from map(_quantile_row, (1e-4, 1e-5))
