"""A program that turns a workbook, a web page or a Parquet file into CSV.

A few bytes in these formats can stand for gigabytes, and a library that runs out of memory may end
its process. So they are read in a process of their own, with a cap on its memory. It is run by its
path and imports nothing of riskcore, which lets it start quickly.

Standard input holds a line of JSON with the settings, and then the file. Standard output gets a
line of JSON, with the `sheets`, their `sizes` and the `hidden` rows or with an `error`, and then
the CSV.
"""

import csv
import io
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from html.parser import HTMLParser
from itertools import islice
from typing import Any, NamedTuple
from xml.etree import ElementTree

UNSAVED_FORMULA = "=(formula without a value)"
_LONGEST_CELL = 200


class Row(NamedTuple):
    """A row's number from 1, and its filled cells by their place from 0."""

    number: int
    cells: dict[int, Any]
    hidden: bool = False


class Sheet(NamedTuple):
    """A table of a file. `rows` starts to read it."""

    name: str
    rows: Callable[[], Iterable[Row]]
    visible: bool = True


class LimitError(Exception):
    """The table is too large. The message continues "claims file: "."""


def _numbered(rows: Iterable[Iterable[Any]]) -> Iterator[Row]:
    for number, row in enumerate(rows, start=1):
        yield Row(number, {at: cell for at, cell in enumerate(row) if cell not in (None, "")})


def _xlsx(content: bytes, _: str) -> list[Sheet]:
    """By openpyxl's parser of sheets, which alone shows hidden rows and never fills in gaps."""
    sys.modules["numpy"] = None  # type: ignore[assignment]  # openpyxl would load it for nothing
    import openpyxl
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):  # type: ignore[misc]
        def parse_cell(self, element: ElementTree.Element) -> dict[str, Any]:
            cell = super().parse_cell(element)
            unsaved = cell["value"] is None and element.get("t") != "str"
            if unsaved and element.find(FORMULA_TAG) is not None:
                cell["value"] = UNSAVED_FORMULA
            return cell

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)

    def rows(page: Any) -> Iterator[Row]:
        dates = book.epoch, book._date_formats, book._timedelta_formats
        parser = Parser(page._get_source(), page._shared_strings, True, *dates)
        for number, cells in parser.parse():
            hidden = parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true")
            filled = {c["column"] - 1: c["value"] for c in cells if c["value"] not in (None, "")}
            yield Row(number, filled, hidden)

    return [Sheet(p.title, partial(rows, p), p.sheet_state == "visible") for p in book.worksheets]


def _other_workbook(content: bytes, _: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(name: str) -> Iterator[Row]:
        return _numbered(book.get_sheet_by_name(name).to_python(skip_empty_area=False))

    return [
        Sheet(page.name, partial(rows, page.name), page.visible == SheetVisibleEnum.Visible)
        for page in book.sheets_metadata
        if page.typ == SheetTypeEnum.WorkSheet
    ]


def _parquet(content: bytes, _: str) -> list[Sheet]:
    import pyarrow as pa
    from pyarrow import parquet

    file = parquet.ParquetFile(pa.BufferReader(content), pre_buffer=False)

    def values(column: Any) -> list[Any]:
        if pa.types.is_timestamp(column.type):
            column = column.cast(pa.date32(), safe=False)
        return column.to_pylist()

    def rows() -> Iterator[Iterable[Any]]:
        yield file.schema_arrow.names
        for batch in file.iter_batches(2048, use_threads=False):
            yield from zip(*map(values, batch.columns), strict=True)

    return [Sheet("table", lambda: _numbered(rows()))]


class _Tables(HTMLParser):
    """Collects the cells of each table of a web page."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[dict[int, str]]] = []
        self._open: list[list[dict[int, str]]] = []
        self._spanned: dict[int, int] = {}  # by column, the last row that a cell reaches into
        self._place, self._next = -1, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._open.append(self.tables[-1])
            self._spanned, self._place = {}, -1
        elif tag == "tr" and self._open:
            self._open[-1].append({})
            self._place, self._next = -1, 0
        elif tag in ("td", "th") and self._open and (rows := self._open[-1]):
            spans = {name: int(size) for name, size in attrs if size and size.isdecimal()}
            while self._spanned.get(self._next, 0) >= len(rows):
                self._next += 1
            self._place, self._next = self._next, self._next + spans.get("colspan", 1)
            self._spanned[self._place] = len(rows) + spans.get("rowspan", 1) - 1
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._place = -1
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._place >= 0:
            row = self._open[-1][-1]
            row[self._place] = row.get(self._place, "") + data


def _html(content: bytes, encoding: str) -> list[Sheet]:
    parser = _Tables()
    parser.feed(content.decode(encoding, errors="replace"))

    def rows(table: list[dict[int, str]]) -> Iterator[Row]:
        return (Row(number, cells) for number, cells in enumerate(table, start=1))

    return [Sheet(f"table {n}", partial(rows, t)) for n, t in enumerate(parser.tables, start=1)]


def _spreadsheet_xml(content: bytes, _: str) -> list[Sheet]:
    space = "{urn:schemas-microsoft-com:office:spreadsheet}"

    def rows(page: ElementTree.Element) -> Iterator[Row]:
        number = 0
        for row in page.iter(f"{space}Row"):
            number, place = int(row.get(f"{space}Index", number + 1)), 0
            cells: dict[int, Any] = {}
            for cell in row.iter(f"{space}Cell"):
                place = int(cell.get(f"{space}Index", place + 1))
                if (data := cell.find(f"{space}Data")) is not None:
                    text, is_number = "".join(data.itertext()), data.get(f"{space}Type") == "Number"
                    cells[place - 1] = float(text) if is_number and text else text
                elif cell.get(f"{space}Formula"):
                    cells[place - 1] = UNSAVED_FORMULA
                place += int(cell.get(f"{space}MergeAcross", 0))
            yield Row(number, cells, row.get(f"{space}Hidden") == "1")

    pages = ElementTree.fromstring(content.lstrip()).iter(f"{space}Worksheet")
    return [Sheet(page.get(f"{space}Name", ""), partial(rows, page)) for page in pages]


_READERS = {
    "xlsx": _xlsx,
    "xls": _other_workbook,
    "xlsb": _other_workbook,
    "ods": _other_workbook,
    "Parquet": _parquet,
    "HTML": _html,
    "XML": _spreadsheet_xml,
}


def _text_of(value: object) -> str:
    if isinstance(value, str):
        return " ".join(value[:_LONGEST_CELL].splitlines())
    text = str(value)[:_LONGEST_CELL].removesuffix(".0").removesuffix(" 00:00:00")
    # A number that the file holds as one must not look like 1.234 with a thousands separator.
    return f"{text}0" if text[-4:-3] == "." and text[-3:].isdecimal() else text


def _rows_with_digits(sheet: Sheet) -> int:
    rows = islice(sheet.rows(), 2000)
    return sum(any(_text_of(v)[-1:].isdecimal() for v in row.cells.values()) for row in rows)


def _as_csv(sheet: Sheet, limits: dict[str, int]) -> tuple[bytes, list[int]]:
    """A line for each row, so that rows keep their numbers; and the hidden rows."""
    content, hidden, count, width = io.BytesIO(), [], 0, 0
    text = io.TextIOWrapper(content, "utf-8", "replace", newline="")
    writer = csv.writer(text, lineterminator="\n")
    for row in sheet.rows():
        if not row.cells:
            continue
        gap, width = max(row.number - count - 1, 0), max(width, max(row.cells) + 1)
        count += gap + 1
        for size, what in ((count, "rows"), (width, "columns"), (content.tell(), "bytes")):
            if size > limits[what]:
                raise LimitError(f"has {size:,} {what} or more; the limit is {limits[what]:,}")
        text.write("\n" * gap)
        cells = [""] * width
        for place, value in row.cells.items():
            cells[place] = _text_of(value)
        writer.writerow(cells)
        if row.hidden:
            hidden.append(count)
    text.flush()
    return content.getvalue(), hidden


def _convert(content: bytes, settings: dict[str, Any]) -> tuple[dict[str, Any], bytes]:
    sheets = _READERS[settings["kind"]](content, settings["encoding"])
    names = [sheet.name for sheet in sheets]
    if not sheets:
        return {"error": f"is {settings['kind']} that holds no table; save it as CSV or xlsx"}, b""
    if settings["sheet"] is not None and settings["sheet"] not in names:
        return {"sheets": names}, b""
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    if settings["sheet"] is not None:
        shown = [sheets[names.index(settings["sheet"])]]
    sizes = {sheet.name: _rows_with_digits(sheet) for sheet in shown if len(shown) > 1}
    chosen = max(shown, key=lambda sheet: sizes.get(sheet.name, 0))
    text, hidden = _as_csv(chosen, settings["limits"])
    names.sort(key=lambda name: name != chosen.name)
    return {"sheets": names, "sizes": sizes, "hidden": hidden}, text


def main() -> None:
    """Convert standard input to standard output."""
    settings = json.loads(sys.stdin.buffer.readline())
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash must not write the file to disk
        resource.setrlimit(resource.RLIMIT_CPU, (settings["seconds"] + 5,) * 2)
        resource.setrlimit(resource.RLIMIT_DATA, (settings["memory"],) * 2)
    warnings.simplefilter("ignore")
    text = b""
    try:
        facts, text = _convert(sys.stdin.buffer.read(), settings)
    except LimitError as error:
        facts = {"error": str(error)}
    except MemoryError:
        sys.exit(1)
    except Exception as error:  # the libraries have no one class of error for a damaged file
        cause = " ".join(str(error).split())[:200]
        facts = {
            "error": f"is not a readable {settings['kind']} file ({cause}); save it as xlsx or CSV"
        }
    sys.stdout.buffer.write(json.dumps(facts).encode() + b"\n")
    sys.stdout.buffer.write(text)


if __name__ == "__main__":
    main()
