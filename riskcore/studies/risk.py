"""The risk that stands beside a strategy's value: the chance of trouble within a horizon.

Trouble is ruin for a firm that closes at ruin, a first deficit for one that survives deficits, and
a breach for one with a required capital.
"""

from dataclasses import replace

import numpy as np

from riskcore.dividends.barrier.horizon_risk import ruin_within
from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.simulation.barriers import Barrier, Grace, Refill
from riskcore.simulation.motion import thinned
from riskcore.simulation.rule import Paths
from riskcore.simulation.run import Experiment
from riskcore.strategies import Strategy, Summary
from riskcore.strategies.phrases import duration
from riskcore.studies.frontier import SHOWN_ACCURACY

PATHS = 4000
LEAST_SIMULATED = 4 / PATHS  # the paths cannot tell a smaller risk from this one
_CLAIMS_A_PATH = 150


def breaks(risk: float, limit: float) -> bool:
    """Whether a risk is above its limit by more than the error of a plan that is set at it."""
    return risk > limit * (1 + 1e-3)


def _one_barrier(summary: Summary) -> bool:
    """Whether the surplus moves as under a single barrier until its first deficit."""
    lone_band = len(getattr(summary.policy, "barriers", ())) == 1
    return lone_band or isinstance(getattr(summary.policy, "rule", None), Barrier)


def is_simulated(summary: Summary) -> bool:
    """Whether no formula gives the risk."""
    known = summary.policy is None or hasattr(summary.policy, "ruin_within")
    return not (known or _one_barrier(summary))


def risk_title(strategy: Strategy, summary: Summary, horizon: float) -> str:
    """What the risk is the chance of."""
    survives = isinstance(getattr(summary.policy, "rule", None), Grace | Refill)
    trouble = "Breach" if strategy.for_company else "Deficit" if survives else "Ruin"
    return f"{trouble} within {duration(horizon)}" + ", simulated" * is_simulated(summary)


def _experiment(summary: Summary, horizon: float) -> Experiment:
    """The policy at work, with few enough claims on a path for a study of many risks."""
    most = _CLAIMS_A_PATH / horizon
    experiment = summary.experiment().simplified(most)
    if (book := experiment.model.compound_poisson) and experiment.motion().intensity > 4 * most:
        note = f"noise stands in for all but the largest {number(2 * most, 2)} claims a year"
        return replace(experiment, approximation=note, stand_in=thinned(book, 2 * most)[0])
    return experiment


def risk_caution(summary: Summary, horizon: float) -> str:
    """A sentence if something stands in for the model where the risk is simulated."""
    note = _experiment(summary, horizon).approximation if is_simulated(summary) else ""
    return f"The risk is approximate: {note}." if note else ""


def _simulated(summary: Summary, horizon: float) -> float:
    experiment = _experiment(summary, horizon)
    random = np.random.default_rng(0)
    paths = Paths(experiment.motion(), experiment.discount, experiment.surplus, PATHS, random)
    troubled = np.zeros(PATHS, dtype=bool)
    for _ in experiment.walk(paths, horizon):
        troubled[paths.number] |= paths.closed | (paths.injections > 0)
    return max(float(f"{troubled.mean():.2g}"), LEAST_SIMULATED)


def risk_within(summary: Summary, model: LevyModel, horizon: float) -> float:
    """The chance of trouble within the horizon; NaN if no policy is feasible."""
    if summary.policy is None:
        return np.nan
    if not _one_barrier(summary):
        known = summary.risk(horizon)
        return _simulated(summary, horizon) if known is None else known
    # With no buffer, noise or endless small claims bring a deficit at once.
    if summary.surplus < 0 or (summary.barrier == 0 and model.compound_poisson is None):
        return 1.0
    levels = summary.surplus, summary.pay_down_to, summary.barrier
    return float(ruin_within(model, horizon, *levels, SHOWN_ACCURACY))
