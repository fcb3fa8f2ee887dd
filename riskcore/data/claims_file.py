"""The one reader of claims: the Data page, ``riskcore fit`` and ``--claims`` all use it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from riskcore.data.amounts import read_amounts
from riskcore.data.dates import Period, read_period
from riskcore.data.table import Table
from riskcore.errors import InputError
from riskcore.models.claims import Empirical
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.validation import LARGEST, SMALLEST, NonNegative, brief, conform

NO_DATES = "none"
DECIMALS = {"point": ".", "comma": ","}
_SUMMARY = (
    "(?:grand |sub-? ?)?totals?|sum|summe|gesamt(?:summe)?|zwischensumme|totaal|totale|totalt|suma"
    "|somme|i alt|итого|average|mean|median|count|min|max"
)


@dataclass(frozen=True)
class Claims(Result):
    """What was read from a file.

    Attributes
    ----------
    dropped
        The rows that are not used: their number in the file, their cell and the reason.
    notes
        Whatever else was skipped or assumed.
    threshold
        Smaller claims are among the dropped rows, and `intensity` does not count them.
    """

    amounts: Array
    rows: pd.Index
    column: str
    date_column: str | None
    period: Period | None
    dropped: pd.DataFrame
    notes: tuple[str, ...]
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
        small = _listing(self.rows[~kept], self.amounts[~kept].astype(str), "below the threshold")
        return replace(
            self,
            amounts=self.amounts[kept],
            rows=self.rows[kept],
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
        return {"column": self.column, **self.summary()} | (
            {"notes": self.notes} if self.notes else {}
        )

    def to_frame(self) -> pd.DataFrame:
        """The amounts, by their row in the file."""
        return pd.DataFrame({"amount": self.amounts}, index=self.rows.rename("row"))

    def dropped_sentence(self) -> str:
        """How many rows are not used, and why; empty if all are."""
        reasons = ", ".join(
            f"{n:,} {why}" for why, n in self.dropped["reason"].value_counts().items()
        )
        count = len(self.dropped)
        return (
            f"{count:,} row{'s are' if count > 1 else ' is'} not used: {reasons}." if count else ""
        )


def _listing(rows: pd.Index, cells: object, reasons: object) -> pd.DataFrame:
    return pd.DataFrame({"row": rows, "cell": cells, "reason": reasons})


def _summary_rows(table: Table, column: str, values: Array) -> NDArray[np.bool_]:
    """Which rows are totals or repeat the header. A claim of the kind "total loss" is neither."""
    cells = table.cells
    found = (cells[column] == column).to_numpy(copy=True)
    mentioned, leading = np.zeros(len(cells), dtype=bool), np.ones(len(cells), dtype=bool)
    for name in cells:
        if (hits := cells[name].str.contains(f"(?i){_SUMMARY}").to_numpy()).any():
            mentioned |= hits
            labels = cells[name].str.fullmatch(f"(?i)(?:{_SUMMARY})[:. ]*").to_numpy()
            # As one of many words in a column, "total" describes a claim.
            words = cells[name].str.contains("^[A-Za-z ]+$").to_numpy()
            if not (words & ~labels).any() or not labels[:-6].any():
                found |= labels & leading
        leading &= (cells[name] == "").to_numpy()
    amounts = np.nan_to_num(values, posinf=0, neginf=0)
    running = np.cumsum(np.where(found | mentioned, 0, amounts))
    suspects, previous = np.flatnonzero(found | mentioned), 0.0
    last = int(np.flatnonzero(np.append(True, np.isfinite(values) & ~found))[-1]) - 1
    for row in suspects if len(suspects) < 20_000 else ():
        sums = (running[row], running[row] - previous, running[-1])
        if found[row] or any(abs(amounts[row] - s) <= 1e-4 * abs(s) for s in sums if s):
            found[row], previous = True, running[row]
    # A last row that is the sum of the others is a total, unless it is filled in like a claim.
    others = amounts[:last][~found[:last]]
    if last >= 2 and not found[last]:
        shapes = [
            [bool(re.search(r"\d", cell)) for cell in line]
            for line in cells.iloc[last - 1 : last + 1].to_numpy()
        ]
        unlike = mentioned[last] or shapes[0] != shapes[1]
        if unlike or (cells.shape[1] == 1 and last >= 4):
            found[last] = (
                abs(amounts[last] - others.sum()) <= (1e-3 if unlike else 1e-6) * others.sum()
            )
    return found


def claims_in(
    table: Table,
    column: str | None = None,
    date_column: str | None = None,
    *,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Claims:
    """The claims in a table. Whatever is not given is guessed; `NO_DATES` leaves dates out."""
    notes = list(table.notes)
    if column is None:
        column, *rivals = table.amount_guesses
        if not table.has_amounts:
            names = brief(table.columns)
            raise InputError("column", f"none of {names} looks like amounts; choose one (--column)")
        if rivals:
            notes.append(
                f"The amounts are taken from {brief(column)}; {brief(rivals[0])} is as likely."
            )
    column = table.find(column, "column")
    cells = table.cells[column]
    others = table.cells.drop(columns=column)
    values = read_amounts(cells, DECIMALS.get(decimal or ""), others, table.delimiter)
    summaries = _summary_rows(table, column, values)
    if summaries.any():
        rows = ", ".join(map(str, cells.index[summaries][:10])) + ", …" * bool(summaries.sum() > 10)
        notes.append(f"Totals and repeated headers are skipped: row {rows}.")
    faults = {
        "with more fields than the header": table.overlong.to_numpy(),
        "empty": (cells == "").to_numpy(),
        "unreadable": np.isnan(values),
        "zero": values == 0,
        "negative": values < 0,
        "out of range": (values < SMALLEST) | (values > LARGEST),
    }
    if table.overlong.mean() > 0.2:
        raise InputError(
            "claims file",
            f"row {table.overlong.idxmax()} and others have more fields than the header; name "
            "every column, and quote amounts that hold commas or save the file with semicolons",
        )
    fault = np.select(list(faults.values()), list(range(len(faults))), -1)
    bad, good = (fault >= 0) & ~summaries, (fault < 0) & ~summaries
    if not good.any():
        raise InputError(
            f"column {brief(column)}",
            f"holds no positive amount (row {cells.index[0]} is {brief(cells.iloc[0])}); "
            "choose the column of the amounts (--column)",
        )
    dropped = _listing(cells.index[bad], cells[bad].to_numpy(), np.array(list(faults))[fault[bad]])
    if date_column is None:
        date_column = table.guess_dates(column)
    elif date_column == NO_DATES:
        date_column = None
    period = None
    if date_column is not None:
        date_column = table.find(date_column, "date column")
        period = read_period(table.cells[date_column][good], date_order)
        if period.undated:
            notes.append(
                f"{period.undated:,} claims have no readable date, and count all the same."
            )
        if period.first == period.last:
            period = None
            notes.append("All claims have the same date, which gives no number of claims a year.")
    return Claims(
        values[good], cells.index[good], column, date_column, period, dropped, tuple(notes)
    )
