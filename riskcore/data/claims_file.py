"""The claims that were read from a file, and the sentence that says how."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from riskcore.data.files.scan import LISTED_CELLS
from riskcore.data.meaning.account import Account, quoted, spoken
from riskcore.data.meaning.which_period import Period, trend_cautions
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.claims import Empirical
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.validation import NonNegative, conform

# Why a row is not used. The first that applies is given.
REASONS = (
    "hidden",
    "outside the filter",
    "with more fields than the header",
    "empty",
    "unreadable",
    "in another currency",
    "with a code for an unknown amount",
    "zero",
    "negative",
    "out of range",
    "outside the chosen years",
    "below the threshold",
)
REASONS_BY_CHOICE = tuple(REASONS[place] for place in (0, 1, 5, -2, -1))


def listing(
    rows: NDArray[np.integer], cells: list[str], reasons: NDArray[np.integer]
) -> pd.DataFrame:
    """Rows that are not used. Only the first of them have their `cells`."""
    texts = pa.chunked_array([pa.array(cells, pa.string()), pa.repeat("", len(rows) - len(cells))])
    return pd.DataFrame(
        {
            "row": rows.astype(np.int32),
            "cell": pd.array(texts, dtype="str"),
            "reason": pd.Categorical.from_codes(reasons, pd.Index(REASONS)),
        },
        copy=False,
    )


@dataclass(frozen=True)
class Claims(Result):
    """What was read from a file.

    Attributes
    ----------
    rows
        The number in the file of each claim's row, or of its first.
    dropped
        The rows that are not used: their number in the file, their cell and the reason.
    notes
        Whatever else was skipped or assumed.
    threshold
        Smaller claims are among the dropped rows, and `intensity` does not count them.
    years
        Each claim's year, or 0 if it has no date; None if there are no dates.
    """

    amounts: Array
    rows: pd.Index
    column: str
    date_column: str | None
    period: Period | None
    dropped: pd.DataFrame
    notes: tuple[str, ...]
    account: Account = field(repr=False)
    years: NDArray[np.int16] | None = None
    threshold: float = 0.0

    @cached_property
    def law(self) -> Empirical:
        return Empirical(sizes=self.amounts)

    @property
    def intensity(self) -> float | None:
        """Claims a year, if there are dates."""
        return len(self.amounts) / self.period.years if self.period else None

    def above(self, threshold: float) -> "Claims":
        """The claims of at least `threshold`, over the same period."""
        threshold = conform(threshold, NonNegative, "threshold")
        if threshold == 0:
            return self
        kept = self.amounts >= threshold
        if not (self.amounts > threshold).any():
            raise InputError(
                "threshold", f"must be below the largest claim, {self.amounts.max():g}"
            )
        rows = self.rows.to_numpy()[~kept]
        cells = [f"{size:.15g}" for size in self.amounts[~kept][:LISTED_CELLS].tolist()]
        small = listing(rows, cells, np.full(len(rows), len(REASONS) - 1, np.int8))
        return replace(
            self,
            amounts=self.amounts[kept],
            rows=self.rows[kept],
            years=None if self.years is None else self.years[kept],
            dropped=pd.concat([self.dropped, small], ignore_index=True),
            threshold=threshold,
        )

    def summary(self) -> dict[str, float]:
        """The figures that ``riskcore fit`` prints."""
        figures = {
            "count": len(self.amounts),
            "mean": float(self.amounts.mean()),
            "largest": float(self.amounts.max()),
            "dropped": len(self.dropped),
        }
        return figures | ({"intensity": self.intensity} if self.intensity else {})

    def _facts(self) -> dict[str, Any]:
        facts = {"column": self.column, **self.summary(), "reading": self.sentence()}
        return facts | ({"notes": self.notes} if self.notes else {})

    def to_frame(self) -> pd.DataFrame:
        """The amounts, by their row in the file."""
        return pd.DataFrame({"amount": self.amounts}, index=self.rows.rename("row"))

    def by_year(self) -> pd.DataFrame:
        """For each calendar year, its claims and how much of it the period covers."""
        if self.period is None or self.years is None:
            raise InputError("date column", "is needed for claims by year, and the file has none")
        years = range(self.period.first.year, self.period.last.year + 1)
        counts = np.bincount(self.years, minlength=years.stop)[years.start : years.stop]
        totals = np.bincount(self.years, self.amounts, years.stop)[years.start : years.stop]
        return pd.DataFrame(
            {
                "claims": counts,
                "share of year": [self.period.share_of(year) for year in years],
                "total": totals,
                "mean": totals / np.where(counts, counts, np.nan),
            },
            index=pd.Index(years, name="year"),
        )

    @cached_property
    def cautions(self) -> list[str]:
        """Sentences on what makes the number of claims a year doubtful."""
        return trend_cautions(self.by_year()) if self.period else []

    @cached_property
    def _left_out(self) -> str:
        counts = self.dropped["reason"].value_counts()
        names: dict[Any, str] = {}
        if self.account.meaning == "policies":
            names = dict.fromkeys(("zero", "empty"), "without a claim")
        if codes := self.account.unknown_codes:
            names[REASONS[6]] = f"with the code {codes[0]:.15g} for an unknown amount"
        totals = counts[counts > 0].groupby(lambda why: names.get(why, why), sort=False).sum()
        return ", ".join(f"{count:,} {why}" for why, count in totals.items())

    def dropped_sentence(self) -> str:
        """How many rows are not used, and why; empty if all are."""
        count = len(self.dropped)
        verb = "s are" if count > 1 else " is"
        return f"{count:,} row{verb} not used: {self._left_out}." if count else ""

    def sentence(self, quote: Callable[[str], str] = repr) -> str:
        """What was read, in one sentence. `quote` sets off the text that is the file's own."""
        count = len(self.amounts)
        above = f" of at least {number(self.threshold)}" if self.threshold else ""
        claims = f"{count:,} claims{above} were" if count > 1 else f"1 claim{above} was"
        dates = " and ".join(map(quoted, self.account.columns("date"))) or "column"
        period = f"dated {self.period} by {dates}" if self.period else "without dates"
        left_out = [f"left out: {self._left_out}"] * bool(len(self.dropped))
        clauses = [f"{claims} read {self.account.source()}, {period}", *self.account.caveats]
        return spoken("; ".join([*clauses, *left_out]) + ".", quote)
