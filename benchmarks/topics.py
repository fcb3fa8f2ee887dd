"""The reference cases."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import riskcore as rc
from benchmarks.measure import Row, seconds, timed

CASES = Path(__file__).parents[1] / "tests" / "cases"
YARDSTICK = {
    "problem": "de_finetti",
    "model": rc.CramerLundberg(
        premium=1.2, intensity=1, claims=rc.Pareto(shape=2.5, scale=1.5)
    ).to_dict(),
    "inputs": {"discount": 0.05, "surplus": 2},
}


def rows() -> Iterator[Row]:
    unit, _ = timed(partial(rc.solve, YARDSTICK))
    times = []
    for path in sorted(CASES.glob("*.json")):
        for case in json.loads(path.read_text(encoding="utf-8")):
            if "claims_file" not in case:
                scenario = {key: case[key] for key in ("problem", "model", "inputs")}
                times.append((timed(partial(rc.solve, scenario), 2)[0], case["problem"]))
    beside = f"`de_finetti`, Lomax: {seconds(unit)}"
    ranked = sorted(times)
    for which, (time, problem) in {
        "Median": ranked[len(times) // 2],
        "Slowest": ranked[-1],
    }.items():
        work = f"{which} of {len(times)} reference cases"
        yield Row(work, f"{seconds(time)} (`{problem}`)", beside, time / unit)
