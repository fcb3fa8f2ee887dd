"""A file's bytes as a grid of text cells, whatever its encoding, delimiter or format."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd

from riskcore.data.amounts import is_amount
from riskcore.errors import InputError
from riskcore.models.claims.base import MAX_CLAIMS
from riskcore.validation import MAX_BYTES, unknown

MAX_COLUMNS = 500
MAX_CELLS = 100_000_000
_FIELD = "claims file"
_SPARE_ROWS = 100  # for titles and totals
_SAMPLE_LINES = 200
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass
class Grid:
    """Trimmed `cells`, indexed by row number. `delimiter` is empty if there is none."""

    cells: pd.DataFrame
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # the one that was read comes first


def _require_size(rows: int, columns: int) -> None:
    for count, limit, spare, what in (
        (rows, MAX_CLAIMS, _SPARE_ROWS, "rows"),
        (columns, MAX_COLUMNS, 0, "columns"),
        (rows * columns, MAX_CELLS, 0, "cells"),
    ):
        if count > limit + spare:
            raise InputError(_FIELD, f"has {count:,} {what} or more; the limit is {limit:,}")


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    head = content[:4000]
    encoding = encoding or next((v for mark, v in _MARKS.items() if head.startswith(mark)), None)
    if not encoding and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (LookupError, UnicodeError) as error:
        if encoding:
            raise InputError(_FIELD, f"cannot be read as {encoding}: {error}") from None
        # Digits are the same in every code page, so a wrong guess can only garble names.
        text = content.decode("cp1252", errors="replace")
        notes.append(
            "The file is not UTF-8 and was read as Windows-1252 (--encoding changes that)."
        )
    text = text.rstrip("\x00\x1a")
    if text.count("\x00", 0, 4000) > 3 or text.startswith("%PDF"):
        raise InputError(_FIELD, "is not text; save it as CSV or xlsx")
    if "\r" in text:
        _require_size(text.count("\r") - text.count("\r\r\n"), 1)
        text = re.sub("\r+\n?", "\n", text.replace("\r\n", "\n"))
    if text.lstrip().startswith("```"):  # copied from a chat or a wiki
        text = re.sub("(?m)^```.*$", "", text)
    return text.replace("\ufeff", "").replace("\x00", "\ufffd")


def _records(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(_FIELD, f"cannot be read as a table: {error}") from None


def _one_number_a_line(lines: list[str]) -> bool:
    """Whether the commas or spaces in these lines lie inside numbers."""
    numbers = is_amount(pd.Series([line.strip('"') for line in lines], dtype=str)).to_numpy()
    if numbers.mean() < 0.5:
        return False
    if above := lines[: int(np.argmax(numbers))]:
        return len(_records(above[-1:], ",")[0]) == 1
    pairs = [line.split(",") for line in lines if re.fullmatch("[0-9]{1,18},[1-9][0-9]*", line)]
    if len(pairs) < max(2, 0.9 * len(lines)):
        return True
    firsts = np.array([int(first) for first, _ in pairs])
    labels = (np.diff(firsts) == 1).all() or ((firsts >= 1900) & (firsts <= 2100)).all()
    return not labels


def _delimiter(lines: list[str]) -> str:
    """The delimiter that splits most lines alike. A comma may be a decimal mark, so comes last."""
    shares = {}
    for delimiter in "\t;|, ":
        counts = Counter(len(record) for record in _records(lines, delimiter))
        counts.pop(1, None)
        shares[delimiter] = counts.total() / len(lines)
    best = max(shares[delimiter] for delimiter in "\t;|,")
    for delimiter in "\t;|":
        if shares[delimiter] >= max(0.5, 0.7 * best):
            return delimiter
    if _one_number_a_line(lines):
        return ""
    return "," if shares[","] >= 0.4 else " " if shares[" "] > 0.6 else ""


def _from_text(text: str, notes: list[str]) -> Grid:
    delimiter = None
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    _require_size(text.count("\n"), 1)
    head = text[:1_000_000].split("\n")
    lines = list(islice((line.strip(" ") for line in head if line.strip()), _SAMPLE_LINES))
    if not lines:
        raise InputError(_FIELD, "is empty")
    if len(lines) == 1:  # numbers pasted in a row
        marks = next((m for m in ("[;\t]", r",\s+", r"\s+") if re.search(m, lines[0])), ",")
        column = re.split(marks, text.strip(), maxsplit=MAX_CLAIMS + _SPARE_ROWS)
        _require_size(len(column), 1)
        return Grid(
            pd.DataFrame({0: column}, index=range(1, len(column) + 1), dtype=str), "", notes
        )
    delimiter = _delimiter(lines) if delimiter is None else delimiter
    if not delimiter and all(re.fullmatch("[0-9]+,[0-9]+", line) for line in lines):
        notes.append("Each line was read as one number. If it is two columns, add a header row.")
    separator = delimiter or "\x1f"
    # One column more than seen so far shows any later row that is too long.
    width = max(map(len, _records(lines, separator))) + 1
    _require_size(text.count("\n"), width - 1)
    names = separator.join(map(str, range(width)))
    try:
        cells = pd.read_csv(
            io.BytesIO(f"{names}\n{text}".encode(errors="replace")),
            sep=separator,
            usecols=range(width),
            index_col=False,
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError as error:
        cause = " ".join(str(error).split())
        raise InputError(
            _FIELD, f"cannot be read; is a quotation mark left open? {cause}"
        ) from None
    if joined := text.count("\n") + (not text.endswith("\n")) - len(cells):
        notes.append(f"{joined:,} line breaks lie inside quotation marks and start no new row.")
    cells.index += 1
    return Grid(cells, delimiter, notes)


def _text_of(value: object) -> str:
    text = "" if value is None else str(value)
    # A number that the workbook holds as one must not look like 1.234 with a thousands separator.
    return (
        f"{text}0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
    )


def _from_workbook(content: bytes, sheet: str | None) -> Grid:
    import openpyxl

    def numbers_in(name: str) -> int:
        rows = book[name].iter_rows(max_row=2000, max_col=50, values_only=True)
        return sum(any(isinstance(value, int | float) for value in row) for row in rows)

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                cause = f"unpacks to more than the limit of {MAX_BYTES // 10**6} MB; save it as CSV"
                raise InputError(_FIELD, cause)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            names = [page.title for page in book.worksheets]
            for page in book.worksheets:
                page.reset_dimensions()  # some programs write wrong ones
            if sheet is not None and sheet not in names:
                raise InputError("sheet", unknown("sheet", sheet, names))
            visible = [name for name in names if book[name].sheet_state == "visible"] or names
            sheet = sheet or max(visible, key=numbers_in)
            rows, width = [], 0
            for number, row in enumerate(book[sheet].values, start=1):
                # A few bytes can name a far row or column, so the size is checked as it grows.
                cells = row[:MAX_COLUMNS]
                width = max(width, len(cells))
                _require_size(number, width)
                if cells.count(None) < len(cells):
                    rows.append((number, cells))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise InputError(_FIELD, f"is not a readable xlsx workbook: {error}") from None
    texts = [[*map(_text_of, row), *[""] * (width - len(row))] for _, row in rows]
    frame = pd.DataFrame(texts, index=[number for number, _ in rows], dtype=str)
    notes = [f"Of {len(names)} sheets, {sheet!r} was read (--sheet changes that)."]
    return Grid(frame, "", notes[: len(names) - 1], sorted(names, key=lambda name: name != sheet))


def read_grid(content: bytes, encoding: str | None = None, sheet: str | None = None) -> Grid:
    """The non-empty rows and columns of a text file or an xlsx workbook."""
    if len(content) > MAX_BYTES:
        raise InputError(_FIELD, f"is larger than the limit of {MAX_BYTES // 10**6} MB")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(_FIELD, "is an old or password-protected workbook; save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        grid = _from_workbook(content, sheet)
    else:
        notes: list[str] = []
        grid = _from_text(_decode(content, encoding, notes), notes)
    cells = grid.cells.apply(lambda column: column.str.strip(" \t\n\u00a0\u200b"))
    filled = cells != ""
    grid.cells = cells.loc[filled.any(axis=1), filled.any(axis=0)]
    if grid.cells.empty:
        raise InputError(_FIELD, "is empty")
    return grid
