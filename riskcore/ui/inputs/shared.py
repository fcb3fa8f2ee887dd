"""The strategies' sliders for the visitor's model, with defaults that stay put."""

from collections.abc import Callable
from dataclasses import replace

from riskcore.formatting import round_up
from riskcore.models.base import LevyModel
from riskcore.sliders import Slider
from riskcore.strategies import Strategy, inputs
from riskcore.strategies.inputs import DISCOUNT, Setting
from riskcore.ui.inputs.controls import current
from riskcore.ui.state import visit
from riskcore.validation import NonNegative

OPTIONAL_DISCOUNT = replace(DISCOUNT, domain=NonNegative, zero_notch=True)


def money_range(model: LevyModel) -> float:
    """How far the sliders for amounts of capital go."""
    return inputs.money_range(model, current(DISCOUNT))


def suggested(name: str, value: float) -> float:
    """A default worked out from the model, which then stays put while other sliders move."""
    return visit().suggested.setdefault(name, value)


def steady(slider: Slider) -> Slider:
    """The slider with the default that the visitor first saw."""
    return replace(slider, default=suggested(slider.name, slider.default))


def surplus(model: LevyModel, *, negative: bool = False) -> Slider:
    """The slider of the surplus. A value beyond its end lengthens it, and it stays that long."""
    slider = steady(inputs.surplus(Setting(model, current(DISCOUNT)), negative=negative))
    memory, name, x = visit().suggested, f"end in place of {slider.high}", current(slider)
    if x > memory.get(name, slider.high):
        memory[name] = round_up(1.5 * x)
    return replace(slider, high=memory.get(name, slider.high))


def setting(model: LevyModel) -> Setting:
    """The model with the visitor's discount rate and surplus."""
    return Setting(model, current(DISCOUNT), current(surplus(model, negative=True)))


def slider(declared: Callable[[Setting], Slider], model: LevyModel) -> Slider:
    """One of the sliders in `strategies.inputs` whose range follows the model."""
    return steady(declared(setting(model)))


def sliders_of(strategy: Strategy, model: LevyModel, *, options: bool = True) -> list[Slider]:
    """The discount rate, the surplus and the strategy's own sliders."""
    own = map(steady, strategy.sliders(setting(model), options=options))
    return [DISCOUNT, surplus(model), *own]
