"""One pass over a table, which keeps only numbers and codes for the columns that are asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from riskcore.data.amounts import Mask, Numbers, bytes_of, matches, read_numbers
from riskcore.data.dates import TIME
from riskcore.data.files.converter import UNSAVED_FORMULA
from riskcore.data.files.table import Table
from riskcore.errors import InputError

LISTED_CELLS = 10_000
_MOST_LABELS = 100_000
_MOST_UNITS = 126  # further words beside numbers count as the last of these
_HASHED_BYTES = 48
_TOTALS = (
    "(?:grand |sub-? ?|sous[- ])?totals?|sum|(?:gesamt|zwischen)?summe|gesamt|(?:gesamt)?ergebnis"
    "|(?:sub|eind)?totaal|totale|totalt|suma|summa|somme|i alt|razem|celkem|yhteensä|összesen"
    "|toplam|итого?|всего|σύνολο|[合小総总][計计]|합계|소계"
)
_SUMMARIES = f"{_TOTALS}|average|mean|median|count|min|max|mittelwert|moyenne|promedio"


class Labels(NamedTuple):
    """A column as its distinct `texts` and each row's position among them."""

    texts: list[str]
    codes: NDArray[np.integer]


@dataclass
class Scan:
    """Arrays with an entry for each row from the table's `start`.

    Attributes
    ----------
    cells
        For each column of numbers, the text of the first cells that hold no positive one.
    keys
        For columns of ids, a number that is equal where the text is, and 0 where there is none.
    blank, unsaved, is_header
        Rows with nothing in the columns that were read; with a formula that has no value; and
        that repeat the header.
    overlong
        Rows with more cells than the header.
    unwanted
        Rows that fail the filter.
    labelled, mentioned, unlike
        Rows that start with a word such as "Total"; that hold one anywhere; and whose other cells
        are not filled in as most rows' are.
    """

    blank: Mask
    unsaved: Mask
    is_header: Mask
    overlong: Mask
    unwanted: Mask
    labelled: Mask
    mentioned: Mask
    unlike: Mask
    numbers: dict[str, Numbers] = field(default_factory=dict)
    cells: dict[str, dict[int, str]] = field(default_factory=dict)
    labels: dict[str, Labels] = field(default_factory=dict)
    keys: dict[str, NDArray[np.uint64]] = field(default_factory=dict)


def _offsets(cells: pa.Array) -> NDArray[np.int32]:
    """Where each cell's bytes start."""
    return np.frombuffer(cells.buffers()[1], np.int32, len(cells) + 1, 4 * cells.offset)


def _layout(cells: pa.Array) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """The offsets, and the bytes with one to spare."""
    return _offsets(cells), np.frombuffer(bytes_of(cells) + b" ", np.uint8)


def _keys(cells: pa.Array) -> NDArray[np.uint64]:
    """The FNV hash of each cell's last bytes: ids are compared without being kept."""
    offsets, data = _layout(cells)
    lengths = np.diff(offsets)
    ends, shortest = offsets[1:].astype(np.intp) - 1, lengths.min()
    keys = lengths.astype(np.uint64) * np.uint64(0xCBF29CE484222325)
    for back in range(min(int(lengths.max()), _HASHED_BYTES)):
        mixed = keys ^ data.take(ends - back, mode="clip")
        mixed *= np.uint64(0x100000001B3)
        keys = mixed if back < shortest else np.where(back < lengths, mixed, keys)
    return keys


def _shapes(cells: pa.Array) -> NDArray[np.int8]:
    """0 for an empty cell; otherwise 1, plus 1 if it starts and 2 if it ends with a digit."""
    offsets, data = _layout(cells)
    starts, ends = (
        data.take(at) - np.uint8(ord("0")) < 10 for at in (offsets[:-1], offsets[1:] - 1)
    )
    return (offsets[1:] > offsets[:-1]) * (1 + starts.view(np.int8) + 2 * ends.view(np.int8))


def _usual_shape(sample: Sequence[str]) -> int | None:
    counts = np.bincount(_shapes(pa.array(sample, pa.string())))
    return int(counts.argmax()) if counts.argmax() and counts.max() > 0.6 * len(sample) else None


def _mask(truths: pa.Array) -> Mask:
    return truths.to_numpy(zero_copy_only=False)


def _raise(flags: Mask, where: Mask) -> None:
    """Set some flags. Those that are never written to take no memory."""
    if where.any():
        flags |= where


class _Coder:
    """Gives each distinct text of a column a number, block after block."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.known: dict[str, int] = {}
        self._texts = pa.array([], pa.string())  # the known ones, in the order of their numbers

    def codes(self, texts: Sequence[str]) -> NDArray[np.int32]:
        found = [self.known.setdefault(text[:80], len(self.known)) for text in texts]
        if len(self.known) > _MOST_LABELS:
            cause = f"has more than the limit of {_MOST_LABELS:,} different dates or labels"
            raise InputError(f"column {self._name!r}", cause)
        return np.array(found, np.int32)

    def of_cells(self, cells: pa.Array) -> NDArray[np.int32]:
        if b":" in bytes_of(cells):
            cells = pc.replace_substring_regex(cells, TIME, "")
        encoded = cells.dictionary_encode()
        codes = (
            pc.index_in(encoded.dictionary, self._texts)
            .fill_null(-1)
            .to_numpy(writable=True, zero_copy_only=False)
        )
        if (new := codes < 0).any():
            codes[new] = self.codes(encoded.dictionary.filter(new).to_pylist())
            added = pa.array(islice(self.known, len(self._texts), None), pa.string())
            self._texts = pa.concat_arrays([self._texts, added])
        return codes.take(encoded.indices.to_numpy())


def _mark_totals(
    found: Scan, rows: slice, witnesses: Sequence[tuple[pa.Array, int | None]]
) -> None:
    leading, words = np.ones(rows.stop - rows.start, bool), f"(?i){_SUMMARIES}"
    for cells, usual in witnesses:
        shapes = _shapes(cells)
        if usual is not None:
            _raise(found.unlike[rows], shapes != usual)
        has_letters = (shapes != 4).any() and _layout(cells)[1].max() >= ord("A")
        # One search of all the text is much quicker than one of each cell.
        if has_letters and matches(pa.array([bytes_of(cells)]).view(pa.string()), words).any():
            found.mentioned[rows] |= matches(cells, words) & (shapes != 4)
            found.labelled[rows] |= leading & matches(cells, f"(?i)^(?:{_SUMMARIES})[:. ]*$")
        leading &= shapes == 0


def scan(
    table: Table,
    numbers: Sequence[str],
    labels: Sequence[str] = (),
    keys: Sequence[str] = (),
    where: Mapping[str, Sequence[str]] | None = None,
) -> Scan:
    """Read columns of `numbers`, of a few `labels` and of ids, and apply the filter `where`."""
    where, size = where or {}, max(table.grid.rows - table.start + 1, 0)
    others = [name for name in table.columns if name not in numbers]
    # Totals are labelled on the left; in a small file every column is looked at.
    shown = {*others[: 12 if table.grid.rows < 20_000 else 2], *labels}
    usual = {name: _usual_shape(table.sample[name]) for name in others if name in shown}
    names = {*numbers, *labels, *keys, *where, *usual}
    flags: dict[str, Any] = {f.name: np.zeros(size, bool) for f in fields(Scan) if f.type is Mask}
    found = Scan(**flags)
    values = {
        n: (np.empty(size), np.empty(size, np.int8), np.empty(size, np.int8)) for n in numbers
    }
    codes: dict[str, NDArray[np.integer]] = {name: np.empty(size, np.int16) for name in labels}
    coders, units = {n: _Coder(n) for n in labels}, {n: _Coder(n) for n in numbers}
    found.keys = {name: np.empty(size, np.uint64) for name in keys}
    found.cells = {name: {} for name in numbers}
    end = 0
    for block in table.blocks(sorted({table.places[name] for name in names} | {*table.surplus})):
        column = {name: block[table.places[name]] for name in names}
        rows = slice(end, end := end + len(column[numbers[0]]))
        filled = {place: np.diff(_offsets(cells)) > 0 for place, cells in block.items()}
        _raise(found.blank[rows], ~np.any([*filled.values()], axis=0))
        _raise(found.overlong[rows], np.any([filled[place] for place in table.surplus], axis=0))
        for name, texts in where.items():
            allowed = pc.utf8_lower(pa.array([text.strip() for text in texts], pa.string()))
            found.unwanted[rows] |= ~_mask(pc.is_in(pc.utf8_lower(column[name]), allowed))
        for name in numbers:
            cells, read = column[name], read_numbers(column[name])
            unit_codes = np.append(units[name].codes(list(read.units.categories)), -1)
            amounts, marks, kinds = values[name]
            amounts[rows], marks[rows] = read.values, read.marks
            kinds[rows] = np.minimum(unit_codes, _MOST_UNITS - 1)[read.units.codes]
            odd = np.flatnonzero(~((read.values > 0) & (read.values < 1e60)) | found.overlong[rows])
            if len(listed := odd[: max(LISTED_CELLS - len(found.cells[name]), 0)]):
                texts = pc.utf8_slice_codeunits(cells.take(listed), 0, 200).to_pylist()
                found.cells[name] |= zip((rows.start + listed).tolist(), texts, strict=True)
            # An empty cell is told from an unreadable one by its mark.
            marks[rows][~filled[table.places[name]]] = -1
            if len(odd):
                found.unsaved[rows] |= _mask(pc.equal(cells, UNSAVED_FORMULA))
                if header := table.header[name]:
                    found.is_header[rows] |= _mask(pc.equal(cells, header)) & np.isnan(read.values)
        for name in labels:
            places = coders[name].of_cells(column[name])
            if len(coders[name].known) > np.iinfo(codes[name].dtype).max:
                codes[name] = codes[name].astype(np.int32)
            codes[name][rows] = places
        for name in keys:
            found.keys[name][rows] = _keys(column[name])
        _mark_totals(found, rows, [(column[name], shape) for name, shape in usual.items()])
    pa.default_memory_pool().release_unused()
    for name, (amounts, marks, kinds) in values.items():
        known = pd.Index(list(units[name].known)[:_MOST_UNITS], dtype=str)
        found.numbers[name] = Numbers(
            amounts[:end], marks[:end], pd.Categorical.from_codes(kinds[:end], known)
        )
    found.labels = {name: Labels(list(coders[name].known), codes[name][:end]) for name in labels}
    found.keys = {name: array[:end] for name, array in found.keys.items()}
    for name, flag in flags.items():  # line breaks inside cells leave rows to spare
        setattr(found, name, flag[:end])
    return found
