"""The rule that waits in some zones of the surplus and pays in those between."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from riskcore.simulation.rule import Course, Paths, Rule


@dataclass(frozen=True)
class Bands(Rule):
    """Wait from `starts[i]` up to `barriers[i]`; from anywhere else pay down to a barrier."""

    starts: tuple[float, ...]
    barriers: tuple[float, ...]

    @property
    def levels(self) -> dict[str, float]:
        tops = {f"barrier {n}": level for n, level in enumerate(self.barriers, 1)}
        bottoms = {f"start {n}": level for n, level in enumerate(self.starts[1:], 2)}
        return tops | bottoms if bottoms else {"barrier": self.barriers[0]}

    def _zone(self, paths: Paths) -> NDArray[np.intp]:
        return np.searchsorted(self.starts[1:], paths.surplus, side="right")

    def course(self, paths: Paths) -> Course:
        zone = self._zone(paths)
        return Course(np.take(self.barriers, zone), floor=np.take(self.starts, zone))

    def act(self, paths: Paths) -> None:
        barrier = np.take(self.barriers, self._zone(paths))
        paths.pay_down(paths.surplus > barrier, barrier)
        paths.close(paths.surplus < 0)
