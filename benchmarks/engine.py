"""The engine beside R's actuar and mpmath, and how it grows with points and claims."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import mpmath
import numpy as np

import riskcore as rc
from benchmarks.measure import Row, peak_memory, seconds, timed
from riskcore.numerics import Array
from tests.support import reference

SURPLUS = np.arange(1, 501) / 5
CHECKED = slice(0, None, 20)  # the points at which errors are measured
DISCOUNT = 0.05
LAWS: dict[str, Callable[[], rc.ClaimLaw]] = {
    "hyperexponential": lambda: rc.Hyperexponential(weights=(0.6, 0.3, 0.1), rates=(3, 1, 0.2)),
    "Lomax": lambda: rc.Pareto(shape=2.5, scale=1.5),
    "lognormal": lambda: rc.Lognormal(mu=-0.5, sigma=1),
}


def _model(law: str) -> rc.CramerLundberg:
    return rc.CramerLundberg(premium=1.2, intensity=1, claims=LAWS[law]())


def _ruin(law: str, surplus: Array = SURPLUS) -> Array:
    return rc.ruin(_model(law)).probability(surplus)


def _w(law: str, surplus: Array = SURPLUS) -> Array:
    return rc.scale(_model(law), discount=DISCOUNT).w(surplus)


def _error(values: Array, exact: list[float]) -> float:
    return float(np.max(np.abs(values[CHECKED] / exact - 1)))


def _actuar() -> dict[str, tuple[float, Array]]:
    """Actuar's time and values for each law; nothing if R or actuar is missing."""
    if not shutil.which("Rscript"):
        return {}
    script = Path(__file__).with_name("actuar.R")
    run = subprocess.run(["Rscript", script], capture_output=True, text=True, check=False)
    rows = [line.split() for line in run.stdout.splitlines()]
    return {name: (float(time), np.array(values, dtype=float)) for name, time, *values in rows}


def _ruin_rows() -> Iterator[Row]:
    peers = _actuar()
    for law, least in (("hyperexponential", 2), ("Lomax", 20), ("lognormal", 20)):
        time, values = timed(partial(_ruin, law), 50)
        exact = [reference.ruin(_model(law).to_dict(), x, 18) for x in SURPLUS[CHECKED]]
        error = _error(values, exact)
        work, ours = f"Ruin probability, {law}", f"{seconds(time)}, error {error:.0e}"
        if law not in peers:
            yield Row(work, ours, "actuar is not installed")
            continue
        peer_time, peer_values = peers[law]
        peer = f"actuar {seconds(peer_time)}, error {_error(peer_values, exact):.0e}"
        yield Row(work, ours, peer, peer_time / time, least, accurate=error < 1e-8)


def _mpmath_w(law: str) -> Array:
    kappa = reference.exponent(_model(law).to_dict())
    phi = mpmath.findroot(lambda s: kappa(s) - DISCOUNT, 0.2)

    def damped(s: Any) -> Any:
        return 1 / (kappa(s + phi) - DISCOUNT)

    curve = (mpmath.exp(phi * x) * mpmath.invertlaplace(damped, x, method="cohen") for x in SURPLUS)
    return np.array([float(value) for value in curve])


def _budget() -> rc.BudgetPlan:
    terms = {"discount": DISCOUNT, "injection_budget": 5.0, "transaction_cost": 0.05}
    return rc.bail_out_budget(_model("Lomax"), **terms).at(SURPLUS[:200])


def _de_finetti(sizes: Array) -> dict[str, Any]:
    model = rc.CramerLundberg(loading=0.2, intensity=197, claims=rc.Empirical(sizes=sizes))
    return rc.de_finetti(model, discount=DISCOUNT).outputs(100)


def _dividend_rows() -> Iterator[Row]:
    for law in ("hyperexponential", "Lomax"):
        time, values = timed(partial(_w, law), 50)
        peer_time, peer_values = timed(partial(_mpmath_w, law), 1)
        model = _model(law)
        phi = model.largest_root(DISCOUNT)
        exact = [reference.w(model.to_dict(), DISCOUNT, x, phi) for x in SURPLUS[CHECKED]]
        error = _error(values, exact)
        ours = f"{seconds(time)}, error {error:.0e}"
        peer = f"mpmath {seconds(peer_time)}, error {_error(peer_values, exact):.0e}"
        yield Row(f"W, {law}", ours, peer, peer_time / time, 1000, accurate=error < 1e-8)
    yardstick = "that Lomax curve in mpmath"

    time, plan = timed(_budget)
    spent = np.abs(plan.injections[plan.multiplier > 1] / 5 - 1).max()
    ours = f"{seconds(time)}, budget met to {spent:.0e}"
    yield Row(
        "Budget with a transaction cost, 200 surpluses", ours, yardstick, peer_time / time, 200
    )

    path = Path(os.environ.get("RISKCORE_DATA", "../shared/data")) / "danish_fire.csv"
    work = "`de_finetti`, 2,167 Danish claims"
    if not path.exists():
        yield Row(work, "set RISKCORE_DATA to the folder of danish_fire.csv")
        return
    losses = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)

    def policy() -> rc.DividendPolicy:
        claims = rc.Empirical(sizes=losses)
        model = rc.CramerLundberg(premium=800.23, intensity=197, claims=claims)
        return rc.de_finetti(model, discount=DISCOUNT)

    questions: dict[str, Callable[[], Any]] = {
        "barrier and value": lambda: policy().value(100),
        "all outputs": lambda: policy().outputs(100)["value"],
    }
    for name, question in questions.items():
        time, value = timed(question)
        error = abs(value / 1759.74096674 - 1)  # the case danish-02
        ours = f"{seconds(time)}, error {error:.0e}"
        yield Row(f"{work}, {name}", ours, yardstick, peer_time / time, 200, accurate=error < 1e-4)


def _growth(work: str, small: Callable[[], object], large: Callable[[], object]) -> Iterator[Row]:
    (less, _), (more, _) = timed(small, 3), timed(large, 3)
    yield Row(f"{work}: time", seconds(more), seconds(less), more / less, most=10)
    less, more = peak_memory(small) / 1e6, peak_memory(large) / 1e6
    yield Row(
        f"{work}: memory",
        f"{more:.3g} MB",
        f"{less:.3g} MB",
        more / less,
        most=10,
        accurate=more < 500,
    )


def rows() -> Iterator[Row]:
    yield from _ruin_rows()
    yield from _dividend_rows()
    few, many = (partial(_w, "Lomax", np.linspace(0, 100, count)) for count in (10_000, 100_000))
    yield from _growth("100,000 points against 10,000", few, many)
    claims = np.random.default_rng(1).lognormal(0, 1, 1_000_000)
    fewer, more = partial(_de_finetti, claims[:100_000]), partial(_de_finetti, claims)
    yield from _growth("1,000,000 claims against 100,000", fewer, more)
