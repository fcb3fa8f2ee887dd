"""Claim laws as the sidebar sets them: by their mean and one shape.

A law without a form here is still offered, under "Other", as the JSON of a scenario.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter
from typing import Annotated, Any

from pydantic import Field

from riskcore.models import claims
from riskcore.sliders import Slider
from riskcore.validation import Positive, Real

MEAN = Slider(
    "mean", "Mean claim", "The average size of one claim.", 2.5, 0.1, 1e5, Positive, log=True
)


@dataclass(frozen=True)
class LawForm:
    """`make` takes the mean and the shape; `shape_of` reads it back from a law's fields."""

    label: str
    make: Callable[..., claims.ClaimLaw]
    shape: Slider | None = None
    shape_of: Callable[[dict[str, Any]], float | None] = itemgetter("shape")


def _shape(
    law: str,
    text: str,
    default: float,
    low: float,
    high: float,
    *,
    whole: bool = False,
    **domain: Any,
) -> Slider:
    return Slider(
        f"{law}_shape",
        "Shape",
        text,
        default,
        low,
        high,
        Annotated[Real, Field(**domain)],
        log=True,
        whole=whole,
    )


def _two_exponentials(mean: float, variation: float) -> claims.Hyperexponential:
    """Two phases that each carry half of the mean."""
    rare = (1 - math.sqrt((variation**2 - 1) / (variation**2 + 1))) / 2
    return claims.Hyperexponential(
        weights=(1 - rare, rare), rates=(2 * (1 - rare) / mean, 2 * rare / mean)
    )


def _variation(fields: dict[str, Any]) -> float | None:
    """The shape from which `_two_exponentials` makes these weights and rates, if there is one."""
    weights, means = (
        fields["weights"],
        [w / r for w, r in zip(fields["weights"], fields["rates"], strict=True)],
    )
    if len(means) != 2 or not math.isclose(*means, rel_tol=1e-9) or weights[0] < weights[1]:
        return None
    return float(f"{math.sqrt(max(1 / (2 * math.prod(weights)) - 1, 1)):.12g}")


FORMS = {
    "exponential": LawForm("Exponential", lambda mean: claims.Exponential(rate=1 / mean)),
    "erlang": LawForm(
        "Erlang",
        lambda mean, shape: claims.Erlang(shape=shape, rate=shape / mean),
        _shape(
            "erlang",
            "Number of stages: more make claims more alike.",
            2,
            1,
            30,
            whole=True,
            ge=1,
            le=1e9,
        ),
    ),
    "gamma": LawForm(
        "Gamma",
        lambda mean, shape: claims.Gamma(shape=shape, rate=shape / mean),
        _shape("gamma", "Larger shapes make claims more alike.", 0.5, 0.1, 50, ge=1e-4, le=1e9),
    ),
    "hyperexponential": LawForm(
        "Two exponentials",
        _two_exponentials,
        _shape(
            "hyperexponential",
            "Standard deviation of a claim, over its mean.",
            2,
            1,
            10,
            ge=1,
            le=1e3,
        ),
        shape_of=_variation,
    ),
    "pareto": LawForm(
        "Pareto (Lomax)",
        lambda mean, shape: claims.Pareto(shape=shape, scale=mean * (shape - 1)),
        _shape("pareto", "α: smaller shapes give heavier tails.", 2.5, 1.2, 10, gt=1),
    ),
    "lognormal": LawForm(
        "Lognormal",
        lambda mean, sigma: claims.Lognormal(mu=math.log(mean) - sigma**2 / 2, sigma=sigma),
        _shape(
            "lognormal",
            "σ of the log of a claim: larger gives heavier tails.",
            1,
            0.2,
            2.5,
            ge=1e-6,
            le=6,
        ),
        shape_of=itemgetter("sigma"),
    ),
    "weibull": LawForm(
        "Weibull",
        lambda mean, shape: claims.Weibull(shape=shape, scale=mean / math.gamma(1 + 1 / shape)),
        _shape("weibull", "Below 1 the tail is heavy.", 0.7, 0.3, 5, ge=0.05, le=1e6),
    ),
    "fixed": LawForm("All one size", lambda mean: claims.Fixed(size=mean)),
}


def form_values(law: claims.ClaimLaw) -> dict[str, Any] | None:
    """The sidebar entries that give back `law`; None if its form cannot."""
    form = FORMS.get(law.law)
    if form is None or law.mean == math.inf:
        return None
    values = {"law": law.law, "mean": float(f"{law.mean:.14g}")}
    if form.shape is None:
        return values
    shape = form.shape_of(law.fields())
    return None if shape is None else values | {form.shape.name: shape}
