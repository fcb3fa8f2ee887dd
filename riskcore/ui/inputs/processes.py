"""The sidebar's sliders for the models that have no list of claims."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import Field

from riskcore.models.base import LevyModel
from riskcore.models.engineered import TemperedLadder
from riskcore.models.levy import Brownian
from riskcore.models.stable import GammaProcess, InverseGaussianProcess, Stable, TemperedStable
from riskcore.sliders import Slider
from riskcore.validation import Positive, Real

DRIFT = Slider(
    "drift", "Gain a year", "μ: the expected change of the surplus in a year.", 1, -2, 4, Real
)
VOLATILITY = Slider(
    "volatility",
    "Volatility",
    "σ: standard deviation of the change in a year.",
    2,
    0.1,
    20,
    Positive,
    log=True,
)
ALPHA = Slider(
    "alpha",
    "Tail index",
    "α: smaller values give heavier losses.",
    1.5,
    1.05,
    1.99,
    Annotated[Real, Field(gt=1, lt=2)],
)
JUMP_SCALE = Slider(
    "scale",
    "Scale of losses",
    "The factor of s^α in the Laplace exponent.",
    1,
    0.05,
    20,
    Positive,
    log=True,
)
FREQUENCY = Slider(
    "claim_scale",
    "Frequency of claims",
    "a: claims of size y come at the rate a y^(−{power}) exp(−θy).",
    1,
    0.05,
    200,
    Positive,
    log=True,
)
TEMPERING = Slider(
    "tempering", "Tempering", "θ: how fast large claims become rare.", 0.4, 0.01, 20, log=True
)
INDEX = Slider(
    "small_claims_index",
    "Index",
    "α: the larger it is, the more the smallest claims weigh.",
    1.2,
    0,
    1.95,
    Annotated[Real, Field(ge=0, lt=2)],
)
LADDER_INDEX = Slider(
    "ladder_index",
    "Index of new minima",
    "α: a new minimum lies y lower at the rate a y^(−1−α) exp(−θy). It may be typed below 0.",
    0.5,
    0.05,
    0.95,
    Annotated[Real, Field(gt=-1, lt=1)],
)
LADDER_SCALE = Slider(
    "ladder_scale", "Frequency of new minima", "a: see the index.", 1, 0.05, 20, Positive, log=True
)
NOISE = Slider("jump_noise", "Noise", "σ: volatility beside the claims.", 0, 0, 5)
TILT = Slider(
    "tilt",
    "Tilt",
    "Claims of size y become exp(−tilt y) times as frequent, and the drift rises.",
    0.1,
    0.001,
    10,
    log=True,
    zero_notch=True,
)


def _ladder(
    *, alpha: float, tempering: float, scale: float, drift: float, sigma: float
) -> TemperedLadder:
    """The tempered ladder process with this expected gain."""
    terms = {"alpha": alpha, "tempering": tempering, "scale": scale, "sigma": sigma}
    gaining = TemperedLadder(**terms, killing=max(drift, 0))
    if drift >= 0:
        return gaining
    mean_fall = scale * math.gamma(1 - alpha) * tempering ** (alpha - 1) + sigma**2 / 2
    return TemperedLadder(**terms, phi=float(f"{-drift / mean_fall:.13g}"))


@dataclass(frozen=True)
class Process:
    """A kind of model: its name on the page, its class, and the slider of each field."""

    label: str
    build: Callable[..., LevyModel]
    sliders: Mapping[str, Slider]

    def make(self, given: Mapping[str, float]) -> LevyModel:
        """The model for these values of the sliders."""
        return self.build(**{field: given[slider.name] for field, slider in self.sliders.items()})

    def entries(self, model: LevyModel) -> dict[str, Any]:
        """The values of the sliders that give a model of this kind."""
        fields = {"sigma": 0.0, "drift": model.mean_gain} | model.fields()
        return {slider.name: fields[field] for field, slider in self.sliders.items()}


def _tempered(power: str) -> dict[str, Slider]:
    """The sliders of a process whose claims of size y come at a rate with y^(−power) in it."""
    frequency = replace(FREQUENCY, help=FREQUENCY.help.format(power=power))
    return {"scale": frequency, "tempering": TEMPERING, "drift": DRIFT, "sigma": NOISE}


PROCESSES = {
    "brownian": Process("Brownian motion", Brownian, {"drift": DRIFT, "sigma": VOLATILITY}),
    "gamma_process": Process("Gamma process", GammaProcess, _tempered("1")),
    "inverse_gaussian_process": Process(
        "Inverse Gaussian process", InverseGaussianProcess, _tempered("3/2")
    ),
    "stable": Process(
        "Stable process",
        Stable,
        {"alpha": ALPHA, "drift": DRIFT, "scale": JUMP_SCALE, "sigma": NOISE},
    ),
    "tempered_stable": Process(
        "Tempered stable", TemperedStable, {"alpha": INDEX, **_tempered("1−α")}
    ),
    "tempered_ladder": Process(
        "Tempered ladder",
        _ladder,
        {
            "alpha": LADDER_INDEX,
            "scale": LADDER_SCALE,
            "tempering": TEMPERING,
            "drift": DRIFT,
            "sigma": NOISE,
        },
    ),
}
