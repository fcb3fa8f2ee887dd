"""Claim laws as the sidebar sets them: by their mean and one shape.

A truncated or a spliced law adds its own sliders to those. Any other law keeps its shape, is
described in words, and has a slider for its mean.
"""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Annotated, Any

from pydantic import Field

from riskcore.formatting import number, percent
from riskcore.models import claims
from riskcore.sliders import Slider
from riskcore.ui.inputs.controls import current
from riskcore.validation import Positive, Real

MEAN = Slider(
    "mean", "Mean claim", "The average size of one claim.", 2.5, 0.1, 1e5, Positive, log=True
)
TRUNCATION = Slider(
    "truncation", "Threshold", "Smaller claims are left out.", 1, 0.1, 1e5, Positive, log=True
)
TAIL_THRESHOLD = Slider(
    "tail_threshold",
    "Tail from",
    "The size at which the tail starts.",
    5,
    0.1,
    1e5,
    Positive,
    log=True,
)
TAIL_WEIGHT = Slider(
    "tail_weight",
    "Claims in the tail",
    "The share of claims above that size.",
    0.1,
    0.001,
    0.5,
    Annotated[Positive, Field(le=1)],
    log=True,
    percent=True,
)
TAIL_SHAPE = Slider(
    "spliced_shape",
    "Tail shape",
    "α = 1/ξ: smaller shapes give heavier tails.",
    2.5,
    1.1,
    10,
    Annotated[Real, Field(ge=0.05)],
    log=True,
)
TAIL_SCALE = Slider(
    "tail_scale",
    "Tail scale",
    "β: a typical excess over that size.",
    2.5,
    0.1,
    1e5,
    Positive,
    log=True,
)
INNER = "inner_law"  # the choice of the law within a truncated or a spliced one
LOADED = "loaded"


@dataclass(frozen=True)
class ClaimSizes:
    """The chosen law's sliders, and the law for any values of them."""

    description: str
    sliders: list[Slider]
    make: Callable[[Mapping[str, float]], claims.ClaimLaw]

    def law(self) -> claims.ClaimLaw:
        """The law as the sliders stand."""
        return self.make({slider.name: current(slider) for slider in self.sliders})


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


def _form_values(law: claims.ClaimLaw) -> dict[str, Any] | None:
    """The sidebar entries that give back `law`; None if its form cannot."""
    form = FORMS.get(law.law)
    if form is None or law.mean == math.inf:
        return None
    values = {"law": law.law, "mean": float(f"{law.mean:.14g}")}
    if form.shape is None:
        return values
    shape = form.shape_of(law.fields())
    return None if shape is None else values | {form.shape.name: shape}


def _composed_values(law: claims.ClaimLaw) -> dict[str, Any] | None:
    parts = law.fields()
    if law.law == "truncated":
        inner, own = parts["ground_up"], {TRUNCATION.name: parts["threshold"]}
    elif law.law == "spliced" and (excess := parts["excess"]).law == "pareto":
        inner, own = (
            parts["body"],
            {
                TAIL_THRESHOLD.name: parts["threshold"],
                TAIL_WEIGHT.name: parts["tail_weight"],
                TAIL_SHAPE.name: excess.shape,
                TAIL_SCALE.name: excess.scale / excess.shape,
            },
        )
    else:
        return None
    values = _form_values(inner)
    return values and values | own | {"law": law.law, INNER: inner.law}


def law_values(law: claims.ClaimLaw) -> dict[str, Any]:
    """The sidebar's entries that give back `law`."""
    if values := _form_values(law) or _composed_values(law):
        return values
    values = {"law": LOADED, "claims": json.dumps(law.to_dict())}
    return values | ({"mean": float(f"{law.mean:.14g}")} if law.mean < math.inf else {})


def _kind(law: claims.ClaimLaw) -> str:
    parts = law.fields()
    match law.law:
        case "hyperexponential":
            return f"Mix of {len(parts['rates'])} exponentials"
        case "phase_type":
            return f"Phase-type, {len(parts['initial'])} phases"
        case "mixture":
            return f"Mix of {len(parts['parts'])} laws"
        case "discrete":
            return f"{len(law.atoms.sizes):,} possible sizes"
        case "empirical":
            return f"{len(parts['sizes']):,} listed claims"
        case "truncated":
            return f"{_kind(parts['ground_up'])}, above a threshold"
        case "spliced":
            return f"{_kind(parts['body'])}, with a tail"
        case "reinsured":
            return f"{_kind(parts['gross'])}, reinsured"
    return FORMS[law.law].label if law.law in FORMS else law.law.replace("_", " ").capitalize()


def described(law: claims.ClaimLaw, *, briefly: bool = False) -> str:
    """A law in words that stay true when its mean is moved."""
    if briefly:
        return _kind(law)
    if law.mean == math.inf:
        return f"{_kind(law)}. Its tail is so heavy that it has no mean."
    parts = law.fields()
    if law.law == "hyperexponential":
        groups = [(w, 1 / r) for w, r in zip(parts["weights"], parts["rates"], strict=True)]
    elif law.is_discrete:
        groups = list(zip(law.atoms.weights.tolist(), law.atoms.sizes.tolist(), strict=True))
    else:
        groups = [(share, part.mean) for share, part in law.components]
    if 1 < len(groups) <= 4:
        shares = ", ".join(percent(share) for share, _ in groups)
        sizes = ", ".join(number(size / law.mean, 3) for _, size in groups)
        verb = "are" if law.is_discrete else "average"
        return f"{_kind(law)}: {shares} of claims {verb} {sizes} times the mean."
    rare = number(float(law.quantile(0.99)) / law.mean, 3)
    return f"{_kind(law)}: 99% of claims are at most {rare} times the mean."
