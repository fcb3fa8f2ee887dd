"""Named scenarios, and the file that holds them.

``{"format": 1, "scenarios": [{"name": ..., "scenario": ..., "reinsurer_loading": ...}]}``

A reinsured model has its net premium, so the reinsurer's loading is kept beside it to give the
gross one back. Likewise `injection_cost` stands beside a budget, whose scenario has no price.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.reinsurance import Loading
from riskcore.scenario import FORMAT, Scenario, parse_json, to_json
from riskcore.strategies.table import STRATEGIES, Strategy, strategy_of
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

    @property
    def strategy(self) -> Strategy:
        """The strategy of which this is a scenario."""
        return strategy_of(self.scenario.problem, self.scenario.inputs)

    @classmethod
    def solved(
        cls,
        name: str,
        scenario: Scenario,
        reinsurer_loading: float | None,
        prices: Mapping[str, float],
    ) -> "Named":
        """Solve a scenario and name it."""
        strategy = strategy_of(scenario.problem, scenario.inputs)
        with accuracy.watching() as log:
            answer = Answer.of(summarise(strategy, scenario.model, {**scenario.inputs, **prices}))
        name, warning = " ".join(name.split())[:MAX_NAME], log.worst.warning if log.worst else None
        return cls(name, scenario, reinsurer_loading, prices, answer, warning)

    def description(self) -> str:
        """The model and the inputs in one line."""
        facts = (
            _numbers(self.scenario.model.fields())
            | _numbers(self.scenario.inputs)
            | dict(self.prices)
        )
        law = self.scenario.model.fields().get("claims")
        if law and law.treaty:
            facts, law = facts | _numbers(law.treaty._asdict()), law.treaty.gross
        kind = f"{law.law} claims of mean {number(law.mean)}" if law else self.scenario.model.kind
        return ", ".join([kind, *(f"{k.replace('_', ' ')} {number(v)}" for k, v in facts.items())])


def _numbers(entries: Mapping[str, Any]) -> dict[str, float]:
    return {
        name: value for name, value in entries.items() if isinstance(value, int | float) and value
    }


def rows(scenarios: Iterable[Named]) -> list[dict[str, Any]]:
    """The scenarios as a table."""
    return [
        {
            "Scenario": named.name,
            "Barrier": named.answer.barrier,
            "Value": named.answer.value,
            "Strategy": named.strategy.label,
            "Inputs": named.description()
            + (f". Take care: {named.warning}" if named.warning else ""),
        }
        for named in scenarios
    ]


def write(collection: Iterable[Named]) -> str:
    """The file's text. A model of observed claims holds their amounts."""
    entries = []
    for named in collection:
        entry: dict[str, Any] = {"name": named.name, "scenario": named.scenario.to_dict()}
        if named.reinsurer_loading is not None:
            entry["reinsurer_loading"] = named.reinsurer_loading
        entries.append(entry | dict(named.prices))
    return to_json({"format": FORMAT, "scenarios": entries}, indent=1)


def _entry(entry: Any, place: int) -> Named:
    if not (isinstance(entry, dict) and "scenario" in entry):
        entry = {"scenario": entry}
    try:
        priced = {s.name: s for strategy in STRATEGIES.values() for s in strategy.prices}
        require_known(entry, ("name", "scenario", "reinsurer_loading", *priced), "field")
        if (loading := entry.get("reinsurer_loading")) is not None:
            loading = conform(loading, Loading, "reinsurer_loading")
        name = conform(entry.get("name", ""), str, "name").strip() or f"Scenario {place}"
        scenario = Scenario.read(entry["scenario"])
        prices = strategy_of(scenario.problem, scenario.inputs).prices_in(entry)
        prices = {key: conform(value, priced[key].domain, key) for key, value in prices.items()}
        return Named.solved(name, scenario, loading, prices)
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
