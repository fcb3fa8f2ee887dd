"""Where is the table, and what are its columns called? Titles, units and two-row headers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from riskcore.data import vocabulary as words
from riskcore.data.amounts import Mask, read_numbers
from riskcore.data.choices import Choices
from riskcore.data.dates import is_date
from riskcore.data.files.converter import UNSAVED_FORMULA
from riskcore.data.files.formats import read_grid
from riskcore.data.files.limits import FIELD, in_turn
from riskcore.data.files.text import Grid, columns_of
from riskcore.errors import InputError
from riskcore.validation import unknown

_MISSING = re.compile(r"n/?a|nan|null|none|-+|\?+|#.+|unknown|pending|tbd")
_UNIT = re.compile(r"|-+|[(\[].*[a-zA-Z$€£-].*[)\]]|(?:in )?[kmM]?(?:[A-Z]{3}|[$€£])|years?")
_KNOWN = words.AMOUNT, words.LOSS, words.PAID, words.CLAIM, words.VALUE, words.DATE, words.YEAR
_HEAD, _HEAD_CELLS = 60, 20_000


@dataclass(frozen=True, eq=False)
class Table:
    """A grid under distinct column names.

    `places` gives each name's place in the grid, and `sample` some of its cells. The data start in
    row `start`. `surplus` holds the places where a cell means that its row has too many.
    """

    grid: Grid
    places: dict[str, int]
    sample: dict[str, tuple[str, ...]]
    header: dict[str, str]
    start: int
    surplus: tuple[int, ...]
    notes: tuple[str, ...]

    @property
    def columns(self) -> list[str]:
        return list(self.places)

    def find(self, column: str, field: str) -> str:
        """A column by its name, in any case, or by its number from 1."""
        if column in self.places:
            return column
        for number, name in enumerate(self.places, start=1):
            if column.strip().casefold() in (name.casefold(), str(number)):
                return name
        raise InputError(field, unknown("column", column, self.columns))

    def find_all(self, columns: Sequence[str], field: str) -> tuple[str, ...]:
        """Several columns, each of which may also be several that are joined by "+"."""
        names = {name.casefold() for name in self.places}
        parts = (p for c in columns for p in ([c] if c.casefold() in names else c.split("+")))
        if not (found := tuple(dict.fromkeys(self.find(part, field) for part in parts))):
            raise InputError(field, "must name at least one column")
        return found

    def blocks(self, places: Sequence[int]) -> Iterator[dict[int, pa.Array]]:
        """The cells at these places in all rows from `start`, in blocks."""
        skip = self.start - 1
        for columns in self.grid.blocks(places):
            if skip < len(columns[0]):
                rest = [pa.concat_arrays([c[skip:]]) for c in columns] if skip else columns
                yield dict(zip(places, rest, strict=True))
            skip = max(skip - len(columns[0]), 0)

    def values_in(self, column: str, most: int) -> list[str]:
        """The commonest texts of a column, in the order of the alphabet."""
        counts, place = Counter[str](), self.places[column]
        for block in self.blocks([place]):
            found = block[place].value_counts().to_pylist()
            counts.update({entry["values"][:200]: entry["counts"] for entry in found})
            counts = Counter(dict(counts.most_common(10 * most)))
        return sorted(text for text, _ in counts.most_common(most) if text)

    def preview(self, count: int) -> dict[int, list[str]]:
        """The first rows that are not empty, by their number."""
        rows = list(enumerate(self.grid.head, start=1))[self.start - 1 :]
        filled = [(number, row + [""] * self.grid.width) for number, row in rows if any(row)]
        return {n: [row[place] for place in self.places.values()] for n, row in filled[:count]}


def _values(head: NDArray[np.object_]) -> Mask:
    """Which cells hold a number or a date."""
    cells = head.ravel().tolist()
    numbers = read_numbers(pa.array(cells, pa.string()))
    found = ~np.isnan(numbers.values) & ~numbers.has_strange_unit
    others = list(
        {c for c, known in zip(cells, found, strict=True) if not known and re.search(r"\d", c)}
    )
    dates = {cell for cell, dated in zip(others, is_date(others), strict=True) if dated}
    found |= np.array([cell in dates or cell == UNSAVED_FORMULA for cell in cells])
    # Numbers in an unknown currency count where most of a column is such.
    strange = numbers.has_strange_unit.reshape(head.shape)
    return found.reshape(head.shape) | (strange & (strange.mean(axis=0) > 0.5))


def _is_numbered_header(row: Sequence[str], below: NDArray[np.object_]) -> bool:
    """Whether a row ends in a run of years or of lags, such as 12, 24, 36, that name columns."""
    found = [re.fullmatch(r"\D{0,12}?(\d{1,4})\D{0,8}", cell) for cell in row]
    places = [place for place, match in enumerate(found) if match]
    run = np.array([int(match[1]) for match in found if match])
    if len(run) < 2 or len(steps := set(np.diff(run))) > 1 or places[-1] - places[0] >= len(run):
        return False
    step, under = steps.pop(), [c for c in below[:, places[0]].tolist() if c]
    if run.min() >= 1900 and run.max() <= 2100 and abs(step) == 1:
        years = sum(bool(re.fullmatch(r"(19|20)\d\d", cell)) for cell in under)
        return 2 * years < len(under)
    counts_up = under[:2] == [str(run[0] + 1), str(run[0] + 2)]
    return len(run) > 2 and step in (1, 3, 6, 12) and run[0] in (0, 1, step) and not counts_up


def _header_rows(head: NDArray[np.object_]) -> list[int]:
    """The positions of the row or the two rows that name the columns, if any do."""
    values, filled, rows = _values(head), head != "", head.tolist()
    later = slice(len(head) // 2, None)
    numeric = values[later].sum(axis=0) > 0.4 * filled[later].sum(axis=0)
    numeric = np.asarray(numeric if numeric.any() else values.any(axis=0))
    data = np.count_nonzero(values[:, numeric], axis=1)
    usual = np.median(filled[later].sum(axis=1))
    first = int(np.argmax(data > 1))
    if data[first] > 1 and _is_numbered_header(rows[first], head[first + 1 :]):
        above = [c for c, n in zip(rows[first - 1], values[first], strict=True) if n and first]
        if not (above and all(above) and len(set(above)) == len(above)):
            return [first]

    def is_text(position: int) -> bool:
        names = [name.lower() for name in head[position, numeric] if name]
        return not data[position] and not all(map(_MISSING.fullmatch, names))

    candidates: dict[tuple[str, ...], tuple[int, bool, int]] = {}
    for position in filter(is_text, range(len(head))):
        names = [words.plain(name) for name in head[position, numeric]]
        known = any(kind(name) for name in names for kind in _KNOWN)
        before, wide = np.count_nonzero(data[:position]), int(filled[position].sum())
        # A title may hold a date or a number too, but only a row or two of them.
        if not before or (known and before <= 3 and np.count_nonzero(data[position:]) > before):
            unnamed_rows = not filled[position, 0]  # as R and pandas write their row numbers
            if 2 * (wide + unnamed_rows) >= usual + (head.shape[1] > 1) / 2:
                candidates.setdefault(tuple(rows[position]), (wide, known, position))
    if not candidates:
        return []
    best = max(candidates.values())[2]
    for upper in (best, best - 1):
        lower = upper + 1
        if upper < 0 or lower >= len(head) - 1 or data[upper] or not is_text(lower):
            continue
        if all(map(_UNIT.fullmatch, rows[lower])):
            break
        groups = np.flatnonzero(filled[upper])
        incomplete = len({*rows[lower], ""}) <= len(rows[lower])
        if groups[-1] > 0 and (incomplete or groups[-1] >= len(groups)):
            return [upper, lower]
    return [best]


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """The names of a two-row header. A merged cell is written once, at its left end."""
    names, group = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        group = (top or group) if bottom else ""
        names.append(f"{group} {bottom}".strip() if bottom and bottom != top else top)
    return names


def _names(header: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, cell in enumerate(header, start=1):
        name = " ".join(cell.split()) or f"column {number}"
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)


def _as_table(grid: Grid, header_row: int | None) -> Table:
    notes = list(grid.notes)
    places = [p for p, c in enumerate(columns_of(grid.sample + grid.head, grid.width)) if any(c)]
    numbers = [
        number
        for number, row in enumerate(grid.head, start=1)
        if any(row) and not (number == 1 and row[0].startswith("sep="))
    ]
    if not numbers:
        raise InputError(FIELD, "has nothing in its first rows")
    head = np.array(columns_of([grid.head[n - 1] for n in numbers], grid.width), object)[places].T
    if header_row is None:
        positions = _header_rows(head[: max(min(_HEAD, _HEAD_CELLS // len(places)), 10)])
    elif header_row and header_row not in numbers:
        raise InputError("header row", f"must be a filled row up to {numbers[-1]}, or 0 for none")
    else:
        positions = [numbers.index(header_row)] if header_row else []
    header, start = [""] * len(places), numbers[0]
    if positions:
        last = positions[-1]
        header = _joined(*head[positions]) if len(positions) > 1 else head[last].tolist()
        if positions[0]:
            notes.append(f"The header is in row {numbers[positions[0]]}; all above it is skipped.")
        if last + 1 < len(head) and all(map(_UNIT.fullmatch, head[last + 1])):
            last += 1
            notes.append(f"Row {numbers[last]} holds units, and is skipped.")
        start = numbers[last] + 1
    above = {tuple(row) for row in grid.head[: start - 1]}
    rows = [row for row in grid.sample if any(row) and tuple(row) not in above]
    sample = columns_of(rows, grid.width)
    if not any(re.search(r"\d|^=\(", cell) for row in rows for cell in row):
        raise InputError(FIELD, "has no amounts below its header")
    surplus: list[int] = []
    first = list(sample[places[0]][:20])
    is_numbered = first == [str(n + 1) for n in range(len(first))]
    if (
        is_numbered
        and header[0]
        and not header[-1]
        and not words.IDENTIFIER(words.plain(header[0]))
    ):
        header = ["", *header[:-1]]  # R writes row numbers without a name
    if any(header) and grid.delimiter == "," and not grid.is_converted:
        # A comma inside an unquoted cell moves all the later ones.
        named = max(place for place, name in zip(places, header, strict=True) if name)
        surplus = list(range(named + 1, grid.width + 1))[:5]
    names = _names(header)
    lowest = head[positions[-1]].tolist() if positions else header
    return Table(
        grid,
        dict(zip(names, places, strict=True)),
        {name: sample[place] for name, place in zip(names, places, strict=True)},
        dict(zip(names, lowest, strict=True)),
        start,
        tuple(surplus),
        tuple(notes),
    )


def read_table(content: bytes, choices: Choices | None = None) -> Table:
    """The table in a file, or in pasted text."""
    choices = choices or Choices()
    header_row = None if choices.header_row is None else int(choices.header_row)
    with in_turn(len(content)):
        return _as_table(read_grid(content, choices.encoding, choices.sheet), header_row)
