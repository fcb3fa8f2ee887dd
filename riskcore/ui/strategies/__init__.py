"""The strategies that the Compare and Simulation pages offer.

Each module here lists its own in `STRATEGIES`, and is found without being named anywhere else.
"""

import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import SupportsFloat

from riskcore.models.base import LevyModel
from riskcore.simulation.run import Experiment
from riskcore.ui.controls import Slider

Given = Mapping[str, float]


@dataclass(frozen=True)
class Outcome:
    """A strategy solved for one model and surplus.

    Attributes
    ----------
    rule
        What to do, in plain words and in Markdown.
    problem, inputs
        The scenario that gives the same value, without the discount rate and the surplus.
    lifetime
        Expected years until ruin; None if there is no formula for it.
    """

    rule: str
    value: SupportsFloat
    experiment: Experiment
    problem: str
    inputs: Mapping[str, object]
    lifetime: SupportsFloat | None = None
    injections: SupportsFloat = 0.0


@dataclass(frozen=True)
class Strategy:
    """One entry of the comparison.

    Attributes
    ----------
    name, label, rank
        Its name in links, its name on the page, and its place in lists.
    assumes
        How its world differs from that of one barrier, where a deficit ends the firm.
    solve
        Takes the model, and `discount`, `surplus` and the strategy's own sliders by name. It
        raises `InputError` where the strategy does not apply.
    """

    name: str
    label: str
    rank: int
    colour: str
    assumes: str
    solve: Callable[[LevyModel, Given], Outcome]
    sliders: Callable[[LevyModel], Sequence[Slider]] = lambda model: ()


@cache
def strategies() -> dict[str, Strategy]:
    """All strategies by name, in order of rank."""
    names = (f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__))
    found = [entry for name in names for entry in importlib.import_module(name).STRATEGIES]
    return {entry.name: entry for entry in sorted(found, key=lambda entry: entry.rank)}
