"""A grid of cells as a table: its header, and guesses of the amount and date columns."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from riskcore.data.amounts import is_amount, read_amounts
from riskcore.data.dates import is_date
from riskcore.data.grid import Grid, read_grid
from riskcore.errors import InputError
from riskcore.validation import unknown

_AMOUNT = re.compile(
    "loss|amount|amt|size|paid|payment|incurred|cost|severity|betrag|höhe|aufwand|montant|co[uû]t"
    "|importe|importo|bedrag|bel[øo][bp]|kwota|сумма"
)
_CLAIM = re.compile("claim|value|total|schaden|sinistr|siniestr|skade|schade|eur|usd|gbp|[$€£]")
_DATE = re.compile(r"date|datum|dato|fecha|\bdata\b|\bday\b|time|occur|month|period|дата")
_YEAR = re.compile(r"year|\byr\b|jahr|ann[ée]e|a[ñn]o\b|\bår|jaar")
_LABEL = re.compile(
    r"\b(?:id|no|nr|num|number|n|row|index|ref|age|alter|count|code|zip|ratio)\b|#|polic[eyi]"
    "|nummer|premium|prämie|deductible|insured|limit|exposure"
)
_LATER_DATE = re.compile("birth|report|settle|clos|paid|pay|incept|start|expir|end|notif")
_MISSING = re.compile(r"n/?a|nan|null|none|-+|\?+|#.*|unknown|pending|tbd")
_UNIT = re.compile(r"|-+|[(\[].*[a-zA-Z$€£-].*[)\]]|(?:in )?[kmM]?(?:[A-Z]{3}|[$€£])|years?")
_HEAD = 60
_SAMPLE = 400


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]", " ", name).lower()


def _is_known(name: str) -> bool:
    return any(words.search(_words(name)) for words in (_AMOUNT, _CLAIM, _DATE, _YEAR))


@dataclass(frozen=True)
class Table:
    """Text `cells` under distinct column names, indexed by their row in the file."""

    cells: pd.DataFrame
    overlong: pd.Series  # rows with more fields than the header
    delimiter: str
    notes: tuple[str, ...]
    sheets: tuple[str, ...]

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def find(self, column: str, field: str) -> str:
        """A column by its name, in any case, or by its number from 1."""
        if column in self.columns:
            return column
        for number, name in enumerate(self.columns, start=1):
            if column.strip().casefold() in (name.casefold(), str(number)):
                return name
        raise InputError(field, unknown("column", column, self.columns))

    @cached_property
    def _sample(self) -> pd.DataFrame:
        return self.cells.iloc[:: max(1, len(self.cells) // _SAMPLE)]

    def _amount_score(self, name: str) -> float:
        """How much a column looks like claim amounts, by its name and by its numbers."""
        cells, words = self._sample[name], _words(name)
        values = read_amounts(cells, ".", self._sample, self.delimiter)
        values = values[np.isfinite(values)]
        if not len(values):
            return -np.inf
        score = -8.0 * (len(values) < 0.5 * (cells != "").sum()) + len(values) / len(cells)
        if any(pattern.search(words) for pattern in (_LABEL, _YEAR, _DATE)):
            score -= 1 if re.search("amount|amt|betrag|montant", words) else 5
        score += 4 if _AMOUNT.search(words) else 2 if _CLAIM.search(words) else 0
        low, middle, high = np.quantile(np.clip(values, -1e60, 1e60), [0.05, 0.5, 0.9])
        score += min((high - low) / (abs(middle) or 1), 1)
        if (values != np.round(values)).any():
            return score + 1
        steps = np.diff(values)
        counting = len(steps) > 1 and np.mean(steps == np.median(steps)) > 0.7
        years, ages = low >= 1900 and high <= 2100, high <= 100
        return score - 3 * counting - 3 * years - ages

    @cached_property
    def amount_guesses(self) -> list[str]:
        """The column most like claim amounts, then any that are nearly as likely."""
        scores = {name: self._amount_score(name) for name in reversed(self.columns)}
        ranked = sorted(scores, key=lambda name: -scores[name])
        return [name for name in ranked if scores[name] >= scores[ranked[0]] - 0.75]

    @cached_property
    def has_amounts(self) -> bool:
        """Whether the best guess is more than a column of years or labels."""
        return self._amount_score(self.amount_guesses[0]) > -2.5

    def guess_dates(self, amounts: str) -> str | None:
        """The column most like the dates of the claims; failing that, their years."""
        scores = {}
        for name in self.columns:
            cells, words = self._sample[name], _words(name)
            cells = cells[cells != ""]
            dated, named = bool(_DATE.search(words)), bool(_YEAR.search(words))
            if name == amounts or cells.empty or re.search("birth|built|model|vehicle", words):
                continue
            share = is_date(cells, serials=dated).mean()
            plain = is_amount(cells).mean() > 0.5
            if plain and not (dated or named) and (share < 0.8 or _LABEL.search(words)):
                continue
            if share >= 0.5:
                scores[name] = (
                    2 * dated + named + 2 * (not plain) - 1.5 * bool(_LATER_DATE.search(words))
                )
        return max(scores, key=scores.__getitem__, default=None)


def _header_row(cells: pd.DataFrame) -> int | None:
    """The position of the row that names the columns, if one does."""
    head = cells.head(_HEAD)
    values = head.apply(lambda column: is_amount(column) | is_date(column)).to_numpy(dtype=bool)
    filled = (head != "").to_numpy()
    later = slice(len(head) // 2, None)
    numeric = values[later].sum(axis=0) > 0.4 * filled[later].sum(axis=0)
    numeric = np.asarray(numeric if numeric.any() else values.any(axis=0))
    data = np.count_nonzero(values[:, numeric], axis=1)
    candidates: dict[tuple[str, ...], tuple[int, bool, int]] = {}
    for position, row in enumerate(head.to_numpy().tolist()):
        names = [name for name, kept in zip(row, numeric, strict=True) if kept and name]
        if data[position] or all(_MISSING.fullmatch(name.lower()) for name in names):
            continue
        known, before = any(map(_is_known, names)), np.count_nonzero(data[:position])
        # A title may hold a date or a number too, but only a row or two of them.
        if not before or (known and before <= 3 and np.count_nonzero(data[position:]) > before):
            wide = int(filled[position].sum())
            if 2 * wide >= np.median(filled[later].sum(axis=1)) + (len(row) > 1) / 2:
                candidates.setdefault(tuple(row), (wide, known, position))
    return max(candidates.values())[2] if candidates else None


def _names(header: list[str]) -> list[str]:
    names: list[str] = []
    for number, cell in enumerate(header, start=1):
        name = " ".join(cell.split()) or f"column {number}"
        while name in names:
            name = f"{name} ({number})"
        names.append(name)
    return names


def _as_table(grid: Grid) -> Table:
    cells, notes = grid.cells, list(grid.notes)
    header = [""] * cells.shape[1]
    if (position := _header_row(cells)) is not None:
        if position:
            notes.append(f"The header is in row {cells.index[position]}; all above it is skipped.")
        header, cells = cells.iloc[position].tolist(), cells.iloc[position + 1 :]
        if len(cells) and all(_UNIT.fullmatch(cell) for cell in cells.iloc[0]):
            notes.append(f"Row {cells.index[0]} holds units, and is skipped.")
            cells = cells.iloc[1:]
    if len(cells) < _HEAD and not any(is_amount(cells[name]).any() for name in cells):
        raise InputError("claims file", "has no amounts below its header")
    overlong = pd.Series(False, index=cells.index)
    if any(header) and not header[-1]:
        first = cells.iloc[:_HEAD, 0].tolist()
        numbered = first == [str(row + 1) for row in range(len(first))]
        if numbered and header[0] and not _LABEL.search(_words(header[0])):
            header = ["", *header[:-1]]  # R writes row numbers without a name
        elif grid.delimiter == ",":
            # A comma inside an unquoted cell moves all the later ones.
            named = max(index for index, name in enumerate(header) if name) + 1
            overlong = (cells.iloc[:, named:] != "").any(axis=1)
    cells = cells.set_axis(_names(header), axis=1)
    return Table(cells, overlong, grid.delimiter, tuple(notes), tuple(grid.sheets))


def read_table(content: bytes, encoding: str | None = None, sheet: str | None = None) -> Table:
    """The table in a CSV, TSV or xlsx file, or in pasted text."""
    return _as_table(read_grid(content, encoding, sheet))
