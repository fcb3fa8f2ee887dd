"""A numeric input with its label and range, whoever is going to draw it."""

from dataclasses import dataclass
from typing import Any

from riskcore.validation import NonNegative


@dataclass(frozen=True)
class Slider:
    """One numeric input.

    The slider runs from `low` to `high`; a typed value may be anything in `domain`. `name` is the
    input's name in links, and sliders of one name share a value.
    """

    name: str
    label: str
    help: str
    default: float
    low: float
    high: float
    domain: Any = NonNegative
    log: bool = False
    percent: bool = False
    whole: bool = False
    zero_notch: bool = False  # a log slider that starts at 0
