"""The reference cases, and models that use every claim law and every numerical method."""

import copy
import json
import os
from pathlib import Path

import numpy as np

import riskcore as rc
from riskcore.models.claims import Spliced

TRIALS = int(os.environ.get("RISKCORE_FUZZ", "12"))  # of each kind of damaged input
CASES = [
    case
    for path in sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
    for case in json.loads(path.read_text(encoding="utf-8"))
]


def scenario_of(case):
    return copy.deepcopy({key: case[key] for key in ("problem", "model", "inputs")})


def laws(unit=1.0):
    """One of each claim law, with sizes of about `unit`."""
    sample = np.random.default_rng(7).lognormal(-0.4, 0.9, 150)
    chain = np.array([[-3, 2, 0], [0, -3, 2.5], [1, 0, -2.5]]) / unit
    return {
        "exponential": rc.Exponential(rate=1 / unit),
        "erlang": rc.Erlang(shape=3, rate=3 / unit),
        "gamma": rc.Gamma(shape=0.6, rate=0.6 / unit),
        "hyperexponential": rc.Hyperexponential(weights=[0.8, 0.2], rates=[2 / unit, 0.3 / unit]),
        "phase_type": rc.PhaseType(initial=[0.7, 0.3, 0], generator=chain.tolist()),
        "pareto": rc.Pareto(shape=2.2, scale=1.2 * unit),
        "weibull": rc.Weibull(shape=0.5, scale=0.5 * unit),
        "lognormal": rc.Lognormal(mu=np.log(unit) - 0.5, sigma=1),
        "fixed": rc.Fixed(size=unit),
        "discrete": rc.Discrete(sizes=[0.5 * unit, 2.25 * unit], weights=[0.7, 0.3]),
        "empirical": rc.Empirical(sizes=unit * sample),
        "mixture": rc.Mixture(
            weights=[0.6, 0.4],
            parts=[rc.Fixed(size=0.5 * unit), rc.Pareto(shape=3, scale=3 * unit)],
        ),
        "spliced": Spliced(
            body=rc.Gamma(shape=2, rate=2.5 / unit),
            threshold=1.7 * unit,
            tail_weight=0.1,
            excess=rc.Pareto(shape=2.5, scale=2 * unit),
        ),
    }


def models(money=1.0, time=1.0):
    """The same processes in any unit: amounts are times `money`, and rates times `time`."""
    noise = money * time**0.5
    named = {
        name: rc.CramerLundberg(loading=0.3, intensity=4 * time, claims=law)
        for name, law in laws(money).items()
    }
    for name in ("hyperexponential", "pareto", "empirical"):
        named[f"{name}+noise"] = rc.CramerLundberg(
            loading=0.3, intensity=4 * time, claims=laws(money)[name], sigma=0.8 * noise
        )
    named["losing"] = rc.CramerLundberg(
        loading=-0.2, intensity=4 * time, claims=laws(money)["gamma"]
    )
    named["brownian"] = rc.Brownian(drift=money * time, sigma=2 * noise)
    named["stable"] = rc.Stable(alpha=1.6, drift=money * time, scale=money**1.6 * time)
    return named


MODELS = models()


def promised(model):
    """The relative error promised for this model."""
    return rc.scale(model, discount=0.05).accuracy().promised
