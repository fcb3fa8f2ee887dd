"""Delimited text as a grid of cells, in any encoding.

The text is never held as cells. A sample of its rows shows what the columns are, and the few that
are needed are then read block by block.
"""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from riskcore.data import vocabulary
from riskcore.data.amounts import is_amount
from riskcore.data.files.limits import FIELD, MAX_COLUMNS, MAX_LINE, require_size
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint

_BLOCK = 1 << 20
_HEAD_LINES, _FEW_LINES = 200, 4000  # the second in characters
_SAMPLE_ROWS, _SAMPLE_CELLS = 2000, 60_000
_LONGEST_CELL = 200
_BLANKS = " \t\n\u00a0\u200b"
_NO_DELIMITER = "\x1f"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp932", "gb18030", "cp949")


def _code_page(head: bytes) -> str:
    """That in which the first lines hold the most known words. Digits are the same in all."""
    lists = vocabulary.CLAIM, vocabulary.LOSS, vocabulary.AMOUNT, vocabulary.DATE, vocabulary.PAID

    def known(encoding: str) -> int:
        words = vocabulary.plain(head[:500].decode(encoding, errors="replace"))
        return sum(len(found) > 1 for kind in lists for found in _found(kind, words))

    return max(_CODE_PAGES, key=known)


def _found(kind: vocabulary.Words, words: str) -> set[str]:
    return {match[0] for match in kind.pattern.finditer(words)}


def _decoded(content: bytes, encoding: str, errors: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for start in range(0, len(content), _BLOCK):
        yield decoder.decode(content[start : start + _BLOCK], start + _BLOCK >= len(content))


def encoding_of(content: bytes, given: str | None, notes: list[str]) -> str:
    """The encoding that is given, if it fits; or else the one that the content shows."""
    head = content[:4000]
    encoding = given or next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    if not encoding and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        "a".encode(encoding or "utf-8")  # which refuses codecs that are not for text
        if encoding or not content.isascii():
            for _ in _decoded(content, encoding or "utf-8", "strict"):
                pass
    except (LookupError, ValueError) as error:
        if given:
            raise InputError(FIELD, f"cannot be read as {given}: {error}") from None
        if encoding:
            raise InputError(FIELD, "is not text; save it as CSV or xlsx") from None
        encoding = _code_page(head)
        name = encoding.replace("cp125", "Windows-125")
        notes.append(f"The file is not UTF-8 and was read as {name} (--encoding changes that).")
    return encoding or "utf-8"


def _tidy(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "`" in text:  # copied from a chat or a wiki
        text = re.sub("(?m)^```.*$", "", text)
    return text.replace("\ufeff", "").replace("\x00", "\ufffd")


def _last_break(text: str) -> int:
    """Where the last line ends that is not inside quotation marks; 0 if no line ends."""
    mark = "\n" if "\n" in text else "\r"
    last = end = text.rfind(mark, 0, len(text) - 1) + 1
    if '"' not in text:
        return last
    inside = text.count('"', 0, end) % 2
    while inside and end > max(last - 100_000, 0):
        earlier = text.rfind(mark, 0, end - 1) + 1
        inside, end = (inside + text.count('"', earlier, end)) % 2, earlier
    return last if inside or not end else end  # a lone mark, as in 5" pipe, opens nothing


def _pieces(content: bytes, encoding: str) -> Iterator[str]:
    """The text in pieces that end with a whole row."""
    rest = ""
    for count, text in enumerate(_decoded(content, encoding, "replace"), start=1):
        checkpoint()
        rest += text
        if count * _BLOCK < len(content):
            if end := _last_break(rest):
                yield _tidy(rest[:end])
                rest = rest[end:]
            elif len(rest) > MAX_LINE:
                raise InputError(FIELD, f"has a line beyond the limit of {MAX_LINE:,} characters")
    if rest := _tidy(rest.rstrip("\x00\x1a")):
        yield rest if rest.endswith("\n") else f"{rest}\n"


def _one_ahead(blocks: Iterator[list[pa.Array]]) -> Iterator[list[pa.Array]]:
    """The same blocks, each split into cells on a second core while the last is being used."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, blocks, None)
        while (block := coming.result()) is not None:
            checkpoint()
            coming = pool.submit(next, blocks, None)
            yield block


def _lines(text: str, start: int = 0) -> Iterator[str]:
    """The lines from `start`. Few may be wanted, so the text is taken a little at a time."""
    while start < len(text):
        end = text.find("\n", start + _FEW_LINES) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="\n")
        start = end


def _whole(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _without_blanks(cells: pa.Array) -> pa.Array:
    data = np.frombuffer(cells.buffers()[2] or b"", np.int8)  # beyond ASCII, bytes are negative
    return cells if data.min(initial=127) > ord(" ") else pc.utf8_trim(cells, _BLANKS)


def _records(text: str, delimiter: str, start: int = 0) -> Iterator[list[str]]:
    lines = _lines(text, start)
    try:
        yield from csv.reader(lines, delimiter=delimiter or _NO_DELIMITER, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(FIELD, f"cannot be read; is a quotation mark left open? {error}") from None


def _one_number_a_line(lines: list[str]) -> bool:
    """Whether the commas or spaces in these lines lie inside numbers."""
    numbers = is_amount([line.strip('"')[:_LONGEST_CELL] for line in lines])
    if numbers.mean() < 0.5:
        return False
    if above := lines[: int(np.argmax(numbers))]:
        return len(next(_records(above[-1], ","))) == 1
    pairs = [line.split(",") for line in lines if re.fullmatch("[0-9]{1,18},[1-9][0-9]*", line)]
    if len(pairs) < max(2, 0.9 * len(lines)):
        return True
    firsts = np.array([int(first) for first, _ in pairs])
    # Decimals do not end in 0 at several lengths, in order of size; sizes after their counts do.
    seconds = [(len(second), second) for _, second in pairs]
    in_order = sorted(set(seconds)) in (seconds, seconds[::-1])
    are_sizes = in_order and all(second.endswith("0") for _, second in pairs)
    if are_sizes and len(pairs) > 3 and seconds[0][0] != seconds[-1][0]:
        return False
    labels = (np.diff(firsts) == 1).all() or ((firsts >= 1900) & (firsts <= 2100)).all()
    are_round = len(firsts) > 3 and firsts.all() and not (firsts % 10).any()  # sizes with counts
    return not (labels or are_round)


def _delimiter(lines: list[str]) -> str:
    """The delimiter that splits most lines alike. A comma may be a decimal mark, so comes last."""
    shares, text = {}, "\n".join(lines)
    for delimiter in "\t;|, ":
        try:
            counts = Counter(len(record) > 1 for record in _records(text, delimiter))
        except InputError:
            counts = Counter([False])
        shares[delimiter] = counts[True] / counts.total()
    best = max(shares[delimiter] for delimiter in "\t;|,")
    for delimiter in "\t;|":
        if shares[delimiter] >= max(0.5, 0.7 * best):
            return delimiter
    if _one_number_a_line(lines):
        return ""
    return "," if shares[","] >= 0.4 else " " if shares[" "] > 0.6 else ""


@dataclass
class Grid:
    """Rows of text cells. `delimiter` is empty if there is one column.

    `head` holds the first rows and `sample` rows from all over the file, or all rows if
    `is_whole`. `rows` counts the lines. `sheets` starts with the one that was read, and `hidden`
    holds the numbers of its hidden rows. A grid `is_converted` if the file was not text.
    """

    content: bytes = field(repr=False)
    encoding: str
    delimiter: str
    notes: list[str]
    rows: int = 0
    width: int = 0
    head: list[list[str]] = field(default_factory=list, repr=False)
    sample: list[list[str]] = field(default_factory=list, repr=False)
    is_whole: bool = False
    sheets: Sequence[str] = ()
    hidden: Sequence[int] = field(default=(), repr=False)
    is_converted: bool = False

    def blocks(self, places: Sequence[int]) -> Iterator[list[pa.Array]]:
        """The cells of these columns, in blocks of rows. Column `width` holds all further ones."""

        def cells_of(text: str) -> list[pa.Array]:
            columns = self._regular(text, places) or self._ragged(text, places)
            return [_without_blanks(cells) for cells in columns]

        blocks = map(cells_of, _pieces(self.content, self.encoding))
        return _one_ahead(blocks) if len(self.content) > _BLOCK else blocks

    def _regular(self, text: str, places: Sequence[int]) -> list[pa.Array] | None:
        """The quick way, for a piece in which all rows have the same number of cells."""
        mark = self.delimiter or _NO_DELIMITER
        is_quoted = '"' in text
        if (
            mark == " "
            or not mark.isascii()
            or self.is_whole
            or (is_quoted and f'{mark} "' in text)
        ):
            return None
        data = f"{text}\n".encode(errors="replace")  # an open quotation mark swallows the last row
        width = len(next(_records(text, mark, text.rfind("\n", 0, len(text) // 2) + 1)))
        if not min(places) < width <= self.width:
            return None
        names = [str(place) for place in range(width)]
        wanted = [str(place) for place in sorted({*places}) if place < width]
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(data),
                arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data)),
                arrow_csv.ParseOptions(
                    delimiter=mark, newlines_in_values=is_quoted, ignore_empty_lines=False
                ),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(wanted, pa.string()),
                    include_columns=wanted,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        count = len(table) - 1
        if count < 1 or any(column[-1].as_py() for column in table.columns):
            return None
        blank = pa.repeat("", count)
        return [_whole(table[str(p)])[:count] if p < width else blank for p in places]

    def _ragged(self, text: str, places: Sequence[int]) -> list[pa.Array]:
        columns: list[list[str]] = [[] for _ in places]
        for record in _records(f"{text}\n", self.delimiter):
            for cells, place in zip(columns, places, strict=True):
                cells.append("".join(record[place : None if place == self.width else place + 1]))
        if record:
            raise InputError(FIELD, "cannot be read; is a quotation mark left open?")
        return [pa.array(cells[:-1], pa.string()) for cells in columns]

    def _trimmed(self, records: Iterator[list[str]], count: int) -> list[list[str]]:
        rows = []
        for record in islice(records, count):
            row = [cell.strip(_BLANKS)[:_LONGEST_CELL] for cell in record]
            while len(row) > MAX_COLUMNS and not row[-1]:
                row.pop()
            require_size(1, len(row))
            rows.append(row)
        return rows

    def survey(self) -> "Grid":
        """Count the rows, check the limits, and take the head and the sample."""
        pieces, wanted = 1 + len(self.content) // _BLOCK, 0
        for text in _pieces(self.content, self.encoding):
            self.rows += int(
                np.count_nonzero(
                    np.frombuffer(text.encode(errors="replace"), np.uint8) == ord("\n")
                )
            )
            require_size(self.rows, 1)
            if not self.head:
                skipped = len(text) - len(text.lstrip("\n"))
                self.head = self._trimmed(_records(text, self.delimiter), skipped + _HEAD_LINES)
                wanted = min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(1, *map(len, self.head)))
                wanted = max(wanted, _HEAD_LINES)
            if pieces == 1:
                self._ragged(text, [])  # which finds a quotation mark that is left open
                rows = self._trimmed(_records(text, self.delimiter), self.rows)
                self.is_whole = len(rows) <= wanted
                run = max(wanted // 10, 1)  # runs of rows keep those of one claim together
                every = run * -(-len(rows) // wanted)
                self.sample = [row for at, row in enumerate(rows) if at % every < run]
            else:
                share = max(wanted // pieces, 2) + _HEAD_LINES * (not self.sample)
                self.sample += self._trimmed(_records(text, self.delimiter), share)
        if not any(map(any, self.sample)):
            raise InputError(FIELD, "is empty")
        self.width = max(map(len, self.sample + self.head))
        require_size(self.rows, self.width)
        return self


def columns_of(rows: Sequence[Sequence[str]], width: int) -> list[tuple[str, ...]]:
    """Rows of any length as `width` columns."""
    found = list(zip_longest(*rows, fillvalue=""))
    return found + [("",) * len(rows)] * (width - len(found))


def read_text(content: bytes, encoding: str | None, notes: list[str]) -> Grid:
    """The grid of a text file, or of pasted numbers."""
    encoding = encoding_of(content, encoding, notes)
    if content[:4000].decode(encoding, errors="replace").rstrip("\x00").count("\x00") > 3:
        raise InputError(FIELD, "is not text; save it as CSV or xlsx")
    text = next(_pieces(content, encoding), "")
    filled = (line.strip(" \n") for line in _lines(text) if line.strip())
    if not (lines := list(islice(filled, _HEAD_LINES))):
        raise InputError(FIELD, "is empty")
    if len(lines) == 1 and len(content) <= _BLOCK:  # numbers pasted in a row
        marks = next((m for m in ("[;\t]", r",\s+", r"\s+") if re.search(m, lines[0])), ",")
        column = re.sub(marks, "\n", lines[0]).encode(errors="replace")
        return Grid(column, "utf-8", "", notes).survey()
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?', lines[0])
    delimiter = declared[1] if declared else _delimiter(lines)
    if not delimiter and all(re.fullmatch("[0-9]+,[0-9]+", line) for line in lines):
        notes.append("Each line was read as one number. If it is two columns, add a header row.")
    return Grid(content, encoding, delimiter, notes).survey()
