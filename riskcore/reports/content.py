"""What a report says, whichever kind of file it becomes."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskcore.plots.figure import Figure

Rows = Sequence[Mapping[str, Any]]


@dataclass
class Report:
    """Tables and charts by their headings. All of it is plain text, never markup.

    The first page has the `summary`, the `figures`, the `front_tables` and the `omissions`, which
    are what the model leaves out. `notes` stand under the heading of the same name.
    """

    title: str
    summary: str
    tables: dict[str, Rows] = field(default_factory=dict)
    charts: dict[str, Figure] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    front_tables: dict[str, Rows] = field(default_factory=dict)
    omissions: list[str] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)
    company: str = ""
    currency: str = ""
    date: datetime.date = field(default_factory=datetime.date.today)
