"""Exhibits on random walks and Lévy chains."""

from functools import partial
from typing import Any

import riskcore as rc
from riskcore.plots.figure import Figure
from riskcore.plots.lattice import lattice_influence, lattice_ruin_in_time
from riskcore.scenario import read_model
from riskcore.ui.gallery.exhibit import Entry, Exhibit
from riskcore.variants.lattice.barriers import lattice_bail_out, lattice_de_finetti


def _walk(chances: dict[int, float]) -> dict[str, Any]:
    claims = {"law": "discrete", "sizes": list(chances), "weights": list(chances.values())}
    return {"kind": "random_walk", "claims": claims}


_SMALL = _walk({0: 2 / 3, 1: 2 / 9, 3: 1 / 9})
_MORRILL = _walk({0: 12 / 13, 3: 1 / 13})
_GERBER = _walk({0: 0.75, 1: 0.05, 2: 0.1, 7: 0.1})
_INJECTED = {"discount": 1 / 999, "injection_cost": 1.2}
# The model, its inputs, the printed barrier and what is wrong with that.
_FIGURES: list[tuple[dict[str, Any], dict[str, float], str, str]] = [
    (_MORRILL, {"discount": 7 / 65}, "0", ""),
    (_MORRILL, {"discount": 7 / 65, "deficit_penalty": 3.2}, "2", ""),
    (_GERBER, {"discount": 1 / 999}, "1", ""),
    (_GERBER, {"discount": 1 / 999, "deficit_penalty": 1.2}, "41", "Figure 4 peaks a step lower."),
    (_GERBER, _INJECTED, "25", "Figure 5 peaks a step lower."),
]
_W = "1.5 2.035 2.76082 3.49551 4.40307 5.51337 6.89721 8.62338 10.7802 13.4755 16.8446 21.0558"
_H = "-89.91 -59.1845 -43.5339 -30.8171 -19.8565 -10.3512 -2.10264"


def _influence(spec: dict[str, Any], terms: dict[str, float]) -> Figure:
    model: Any = read_model(spec)
    solver = lattice_bail_out if terms is _INJECTED else lattice_de_finetti
    return lattice_influence(solver(model, **terms), 40 if spec is _GERBER else 0)


_WALKS = Exhibit(
    "Avram and Vidmar 2019: walks",
    "Avram and Vidmar 2019, *First passage problems for upwards skip-free random walks via the "
    "scale functions paradigm*",
    "lattice",
    [
        *(
            Entry(
                f"Barrier, Figure {n}",
                printed,
                "bail_out" if terms is _INJECTED else "de_finetti",
                model,
                terms | {"surplus": 0},
                "barrier",
                erratum=erratum,
            )
            for n, (model, terms, printed, erratum) in enumerate(_FIGURES, start=1)
        ),
        *(
            Entry(
                f"H({b}), Figure 5",
                text,
                "bail_out",
                _GERBER,
                _INJECTED | {"surplus": 0, "barrier": b},
                "value",
            )
            for b, text in enumerate(_H.split())
        ),
        *(
            Entry(f"W({x}), §7.1", text, "scale", _SMALL, {"discount": 19 / 150, "surplus": x}, "w")
            for x, text in enumerate(_W.split())
        ),
    ],
    {
        f"Figure {n}": partial(_influence, model, terms)
        for n, (model, terms, *_) in enumerate(_FIGURES, start=1)
    },
)

_INSURER = {
    "kind": "levy_chain",
    "premium_intensity": 2.5,
    "intensity": 1,
    "claims": {"law": "geometric", "first": 1, "ratio": 0.5},
}


def _ruin_in_time() -> Figure:
    chain: Any = read_model(_INSURER)
    plain = rc.CramerLundberg(premium=2.5, intensity=1, claims=rc.Exponential(rate=0.5))
    return lattice_ruin_in_time(chain, plain, 10)


_CHAINS = Exhibit(
    "Vidmar 2018: chains",
    "Vidmar 2018, *Fluctuation theory for upwards skip-free Lévy chains*, section 5",
    "lattice",
    [
        Entry("Ruin probability", "0.28", "ruin", _INSURER, {"surplus": 10}, "probability"),
        Entry("Mean time to ruin", "21.8", "ruin", _INSURER, {"surplus": 10}, "mean_time"),
    ],
    {"Ruin in time": _ruin_in_time},
)
EXHIBITS = {"walks": _WALKS, "chains": _CHAINS}
