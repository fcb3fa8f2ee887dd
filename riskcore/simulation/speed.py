"""How fast the simulator is, for the benchmark."""

import time

from riskcore.models.claims import ClaimLaw, Exponential
from riskcore.models.levy import CramerLundberg
from riskcore.simulation.barriers import Refill
from riskcore.simulation.run import Experiment


def claim_events_per_second(claims: ClaimLaw | None = None, events: float = 1e7) -> float:
    """Claims simulated in a second of one core's time, under a barrier with injections."""
    law, count = claims or Exponential(rate=1), 8192
    barrier = 10 * law.mean
    model = CramerLundberg(loading=0.2, intensity=1, claims=law)
    discount = 10 * count / events  # a path lasts about 10 / discount
    experiment = Experiment(model, Refill(barrier, barrier, 0.0, 1.5), discount, barrier)
    start = time.process_time()
    result = experiment.run(count, seed=0)
    # Without noise every step ends in a claim, but for the last of each path.
    return (result.events - count) / (time.process_time() - start)
