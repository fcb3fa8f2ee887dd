"""Named scenarios, and the file that holds them.

``{"format": 1, "scenarios": [{"name": ..., "scenario": ..., "reinsurer_loading": ...}]}``

A reinsured model has its net premium, so the reinsurer's loading is kept beside it to give the
gross one back. Likewise `injection_cost` stands beside a budget, whose scenario has no price.
`sidebar` holds the accounts, or whatever else gave the model and cannot be read from it.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.formatting import Amount, Risk
from riskcore.models.base import LevyModel
from riskcore.models.reinsurance import Loading
from riskcore.scenario import FORMAT, Scenario, parse_json, to_json
from riskcore.strategies.phrases import duration
from riskcore.strategies.table import STRATEGIES, Strategy, strategy_of
from riskcore.studies.facts import Facts, differences, input_facts, model_facts
from riskcore.studies.pricing import ACCOUNT_SLIDERS, LAYER_LIMIT, LAYER_PRICE, LOADING, PREMIUM
from riskcore.studies.risk import risk_within
from riskcore.studies.study import Answer, summarise
from riskcore.validation import brief, conform, require_known

MAX_SCENARIOS = 12
MAX_NAME = 60
_FIELD = "scenario file"


@dataclass(frozen=True)
class Named:
    """A scenario under a name, with its answer. `prices` are those of its strategy."""

    name: str
    scenario: Scenario
    reinsurer_loading: float | None
    prices: Mapping[str, float]
    answer: Answer
    warning: str | None
    sidebar: Mapping[str, Any] = field(default_factory=dict)
    _risks: dict[float, float] = field(default_factory=dict, compare=False, repr=False)

    @property
    def strategy(self) -> Strategy:
        """The strategy of which this is a scenario."""
        return strategy_of(self.scenario.problem, self.scenario.inputs)

    @property
    def _model(self) -> LevyModel:
        return cast(LevyModel, self.scenario.model)

    @classmethod
    def solved(
        cls,
        name: str,
        scenario: Scenario,
        reinsurer_loading: float | None,
        prices: Mapping[str, float],
        sidebar: Mapping[str, Any] | None = None,
    ) -> "Named":
        """Solve a scenario and name it."""
        strategy = strategy_of(scenario.problem, scenario.inputs)
        with accuracy.watching() as log:
            answer = Answer.of(summarise(strategy, scenario.model, {**scenario.inputs, **prices}))
        name, warning = " ".join(name.split())[:MAX_NAME], log.worst.warning if log.worst else None
        return cls(name, scenario, reinsurer_loading, prices, answer, warning, sidebar or {})

    def at_horizon(self, horizon: float) -> Answer:
        """The answer with its risk, which only a Lévy model has."""
        if horizon not in self._risks and isinstance(self.scenario.model, LevyModel):
            summary = summarise(self.strategy, self._model, {**self.scenario.inputs, **self.prices})
            self._risks[horizon] = risk_within(summary, self._model, horizon)
        return self.answer._replace(risk=self._risks.get(horizon, math.nan))

    @cached_property
    def facts(self) -> Facts:
        """Its model and inputs in a reader's words."""
        values = self.strategy.slider_values(self.scenario.inputs) | dict(self.prices)
        if not isinstance(self.scenario.model, LevyModel):
            return {"Strategy": self.strategy.label, "Model": self._model.kind.replace("_", " ")}
        sidebar = {**self.sidebar, "reinsurer_loading": self.reinsurer_loading}
        return input_facts(self.strategy, self._model, values) | model_facts(self._model, sidebar)


def rows(scenarios: Sequence[Named], horizon: float, currency: str = "") -> list[dict[str, Any]]:
    """The scenarios as a table. The first is the base, against which the others are set."""
    table = []
    level = "Target" if all(named.strategy.for_company for named in scenarios) else "Barrier"
    for named in scenarios:
        base, answer = scenarios[0], named.at_horizon(horizon)
        changes = "The base" if named is base else differences(base.facts, named.facts, currency)
        table.append(
            {
                "Scenario": named.name,
                "What changed": changes
                + (f". Take care: {named.warning}" if named.warning else ""),
                level: Amount(answer.barrier),
                "Value": Amount(answer.value),
                "Against the base": Amount(answer.value - base.answer.value),
                f"Risk within {duration(horizon)}": Risk(answer.risk),
            }
        )
    return table


def write(collection: Iterable[Named]) -> str:
    """The file's text. A model of observed claims holds their amounts."""
    entries = []
    for named in collection:
        entry: dict[str, Any] = {"name": named.name, "scenario": named.scenario.to_dict()}
        if named.reinsurer_loading is not None:
            entry["reinsurer_loading"] = named.reinsurer_loading
        if named.sidebar:
            entry["sidebar"] = dict(named.sidebar)
        entries.append(entry | dict(named.prices))
    return to_json({"format": FORMAT, "scenarios": entries}, indent=1)


def _sidebar(given: object) -> dict[str, Any]:
    entries = conform(given, dict[str, Any], "sidebar")
    domains = {
        s.name: s.domain for s in (*ACCOUNT_SLIDERS, LAYER_LIMIT, LAYER_PRICE, LOADING, PREMIUM)
    }
    domains |= {"kind": str, "pricing": str, "currency": str, "large_claims": int}
    require_known(entries, domains, "entry of the sidebar")
    if "earned_premium" in entries and (
        lost := [s for s in ACCOUNT_SLIDERS if s.name not in entries]
    ):
        raise InputError(f"sidebar.{lost[0].name}", "is required")
    return {k: conform(value, domains[k], f"sidebar.{k}") for k, value in entries.items()}


def _entry(entry: Any, place: int) -> Named:
    if not (isinstance(entry, dict) and "scenario" in entry):
        entry = {"scenario": entry}
    try:
        priced = {s.name: s for strategy in STRATEGIES.values() for s in strategy.prices}
        require_known(entry, ("name", "scenario", "reinsurer_loading", "sidebar", *priced), "field")
        if (loading := entry.get("reinsurer_loading")) is not None:
            loading = conform(loading, Loading, "reinsurer_loading")
        name = conform(entry.get("name", ""), str, "name").strip() or f"Scenario {place}"
        scenario = Scenario.read(entry["scenario"])
        prices = strategy_of(scenario.problem, scenario.inputs).prices_in(entry)
        prices = {key: conform(value, priced[key].domain, key) for key, value in prices.items()}
        return Named.solved(name, scenario, loading, prices, _sidebar(entry.get("sidebar", {})))
    except InputError as error:
        raise InputError(_FIELD, f"scenario {place}: {error}") from None


def read(content: bytes) -> list[Named]:
    """The scenarios in such a file, or in one that ``riskcore solve`` takes."""
    given = parse_json(content, _FIELD)
    if isinstance(given, dict) and "scenarios" in given:
        if (version := given.get("format", FORMAT)) != FORMAT:
            raise InputError(_FIELD, f"this version reads format {FORMAT}, got {brief(version)}")
        given = given["scenarios"]
    entries = given if isinstance(given, list) else [given]
    if not 0 < len(entries) <= MAX_SCENARIOS:
        raise InputError(_FIELD, f"has {len(entries):,} scenarios; it takes 1 to {MAX_SCENARIOS}")
    return [_entry(entry, place) for place, entry in enumerate(entries, start=1)]
