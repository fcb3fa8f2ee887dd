"""A model and a strategy's inputs as labelled facts, and what differs between two such lists."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from riskcore.errors import InputError
from riskcore.formatting import Amount, Percentage, shown
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.sliders import Slider
from riskcore.strategies import Strategy
from riskcore.strategies.inputs import Setting
from riskcore.strategies.table import Given
from riskcore.studies.book import Book
from riskcore.studies.pricing import ACCOUNT_SLIDERS
from riskcore.studies.recipe import before_treaty

Facts = dict[str, Any]
_LAWS = {
    "hyperexponential": "Exponential mix",
    "phase_type": "Phase-type",
    "spliced": "A body with a fitted tail",
    "truncated": "A law above a threshold",
}


def _words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _claims_facts(law: ClaimLaw, intensity: float) -> Facts:
    name = getattr(law, "law", "other")
    sizes = _LAWS.get(name, _words(name))
    return {
        "Claim sizes": sizes if law.observations is None else f"{len(law.observations):,} observed",
        "Claims a year": float(intensity),
        "Mean claim": Amount(law.mean),
        "Claim exceeded once in 100": Amount(law.quantile(0.99)),
        "Tail index α": float(law.tail_index) if law.tail_index < math.inf else None,
    }


def _treaty_facts(law: ClaimLaw, sidebar: Given) -> Facts:
    terms = law.fields()
    layer = {"Retention": terms["retention"], "Limit of the layer": terms["limit"]}
    layer["Quoted price of the layer"] = sidebar.get("layer_price")
    facts: Facts = {"Quota share": Percentage(terms["quota_share"])}
    facts |= {label: Amount(value or 0) for label, value in layer.items()}
    if terms["quota_share"] or not sidebar.get("layer_price"):
        facts["Reinsurer's loading"] = Percentage(sidebar.get("reinsurer_loading") or 0)
    return {label: value for label, value in facts.items() if value}


def _premium_facts(book: CramerLundberg, sidebar: Given) -> Facts:
    """The premium and the noise; before any treaty, if its price is known."""
    label = "Premium a year"
    if book.claims.treaty and (loading := sidebar.get("reinsurer_loading")) is not None:
        book = before_treaty(book, loading, sidebar.get("layer_price", 0))[0]
    elif book.claims.treaty:
        label += ", net of reinsurance"
    return {label: Amount(book.premium), "Noise": Amount(book.sigma) or None}


def model_facts(model: LevyModel, sidebar: Given) -> Facts:
    """What describes a model. `sidebar` may hold the accounts and the prices that gave it."""
    facts: Facts = {}
    parts, law = model.compound_poisson, Book(model).law
    if "earned_premium" in sidebar:
        for slider in ACCOUNT_SLIDERS:
            facts[slider.label] = (Percentage if slider.percent else Amount)(sidebar[slider.name])
    elif parts:
        facts = _premium_facts(CramerLundberg(**parts._asdict()), sidebar)
    else:
        facts = {"Model": _words(model.kind)} | {
            _words(name): value
            for name, value in model.fields().items()
            if isinstance(value, float)
        }
    if parts and law:
        facts |= _claims_facts(law, parts.intensity)
        facts |= _treaty_facts(parts.claims, sidebar) if parts.claims.treaty else {}
    return {label: value for label, value in facts.items() if value is not None}


def input_facts(strategy: Strategy, model: LevyModel, values: Given) -> Facts:
    """What describes a strategy, from the values of its sliders. Options at 0 are left out."""
    names = ("Equity", "Cost of capital") if strategy.for_company else ("Surplus", "Discount rate")
    facts: Facts = {"Strategy": strategy.label, names[0]: Amount(values["surplus"])}
    facts[names[1]] = Percentage(values["discount"])
    setting, left = Setting(model, values["discount"], values["surplus"]), dict(values)
    for entry in (*strategy.inputs, *strategy.prices, *strategy.options):
        with suppress(InputError):
            # A slider whose range follows the model is one of money.
            slider, kind = (entry, float) if isinstance(entry, Slider) else (entry(setting), Amount)
            value = left.pop(slider.name, None)
            if isinstance(value, int | float) and (value or entry in strategy.inputs):
                facts[slider.label] = Percentage(value) if slider.percent else kind(value)
    others = {k: v for k, v in left.items() if k not in ("surplus", "discount", "paths", "seed")}
    return facts | {_words(k): float(v) for k, v in others.items() if isinstance(v, int | float)}


def differences(base: Mapping[str, Any], other: Mapping[str, Any], currency: str = "") -> str:
    """What `other` changes, in words."""
    changes = []
    for label in {**other, **base}:
        old, new = (shown(facts.get(label), currency) for facts in (base, other))
        change = f"from {old} to {new}" if old and new else new or f"of {old} dropped"
        if old != new:
            changes.append(f"{label[0].lower()}{label[1:]} {change}")
    text = "; ".join(changes) or "nothing"
    return text[0].upper() + text[1:]
