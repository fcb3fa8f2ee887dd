"""Named scenarios, and the file that holds them.

``{"format": 1, "scenarios": [{"name": ..., "scenario": ..., "reinsurer_loading": ...}]}``

A reinsured model has its net premium, so the reinsurer's loading is kept beside it to give the
gross one back.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.models.reinsurance import Loading
from riskcore.scenario import FORMAT, Scenario, parse_json, to_json
from riskcore.studies.study import Answer, solve
from riskcore.validation import brief, conform, require_known

MAX_SCENARIOS = 12
MAX_NAME = 60
_FIELD = "scenario file"


@dataclass(frozen=True)
class Named:
    name: str
    scenario: Scenario
    reinsurer_loading: float | None
    answer: Answer
    warning: str | None

    @classmethod
    def solved(cls, name: str, scenario: Scenario, reinsurer_loading: float | None) -> "Named":
        with accuracy.watching() as log:
            answer = solve(scenario)
        warning = log.worst.warning if log.worst else None
        return cls(" ".join(name.split())[:MAX_NAME], scenario, reinsurer_loading, answer, warning)


def write(collection: Iterable[Named]) -> str:
    """The file's text. A model of observed claims holds their amounts."""
    entries = []
    for named in collection:
        entry: dict[str, Any] = {"name": named.name, "scenario": named.scenario.to_dict()}
        if named.reinsurer_loading is not None:
            entry["reinsurer_loading"] = named.reinsurer_loading
        entries.append(entry)
    return to_json({"format": FORMAT, "scenarios": entries}, indent=1)


def _entry(entry: Any, number: int) -> Named:
    if not (isinstance(entry, dict) and "scenario" in entry):
        entry = {"scenario": entry}
    try:
        require_known(entry, ("name", "scenario", "reinsurer_loading"), "field")
        if (loading := entry.get("reinsurer_loading")) is not None:
            loading = conform(loading, Loading, "reinsurer_loading")
        name = conform(entry.get("name", ""), str, "name").strip() or f"Scenario {number}"
        return Named.solved(name, Scenario.read(entry["scenario"]), loading)
    except InputError as error:
        raise InputError(_FIELD, f"scenario {number}: {error}") from None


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
    return [_entry(entry, number) for number, entry in enumerate(entries, start=1)]
