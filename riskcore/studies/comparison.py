"""Every strategy in the table, solved for one model and surplus."""

import math
from contextlib import suppress
from dataclasses import dataclass

from riskcore.errors import InputError
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES, Strategy, Summary
from riskcore.strategies.inputs import Setting
from riskcore.strategies.table import Given
from riskcore.studies.study import summarise


def shared_sliders(setting: Setting) -> list[Slider]:
    """The sliders of all strategies, once each, but for those that the model gives no range."""
    found: dict[str, Slider] = {}
    for strategy in STRATEGIES.values():
        with suppress(InputError):
            found |= {slider.name: slider for slider in strategy.sliders(setting, options=False)}
    return list(found.values())


@dataclass(frozen=True)
class Comparison:
    """The strategies that apply with their inputs, and why each of the others does not."""

    solved: dict[Strategy, Summary]
    inputs: dict[Strategy, dict[str, float]]
    left_out: dict[Strategy, str]

    @property
    def leaders(self) -> list[Strategy]:
        """Those that are the most valuable within rounding, in the order of the table."""
        top = max(summary.value for summary in self.solved.values())
        return [s for s, summary in self.solved.items() if summary.value >= top - 1e-7 * abs(top)]

    @property
    def best(self) -> Strategy:
        """The first of them."""
        return self.leaders[0]


def compare(setting: Setting, given: Given) -> Comparison:
    """Solve each strategy with the values in `given` that its sliders name."""
    solved, inputs, refusals = {}, {}, []
    left_out: dict[Strategy, str] = {}
    for strategy in STRATEGIES.values():
        try:
            names = (slider.name for slider in strategy.sliders(setting, options=False))
            inputs[strategy] = {name: given[name] for name in ("discount", "surplus", *names)}
            summary = summarise(strategy, setting.model, inputs[strategy])
        except InputError as error:
            refusals.append(error)
            left_out[strategy] = str(error)
            continue
        if math.isnan(summary.value):
            left_out[strategy] = summary.rule.replace("**", "")
        else:
            solved[strategy] = summary
    if not solved:
        raise refusals[0]
    return Comparison(solved, inputs, left_out)
