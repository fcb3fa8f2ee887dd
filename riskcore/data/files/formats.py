"""What kind of file is this? Its content says, never its name."""

import bz2
import gzip
import io
import json
import lzma
import os
import re
import subprocess
import sys
import time
import zipfile
import zlib
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import IO, Any

from riskcore.data import vocabulary as words
from riskcore.data.choices import Question
from riskcore.data.files import converter, limits
from riskcore.data.files.limits import FIELD, require_bytes
from riskcore.data.files.text import Grid, encoding_of, read_text
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.validation import brief, unknown

_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError)
_WORKBOOKS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_DOCUMENTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "Index/Document.iwa": "an Apple Numbers or Pages file",
}
_OTHER_FORMATS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"7z\xbc\xaf": "a 7z archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    rb"(?s:.{257})ustar": "a tar archive",
    rb"SQLite format 3": "an SQLite database",
    rb"(?s:.{4})Standard (?:Jet|ACE) DB": "an Access database",
    rb"RD[XA][23]\n|X\n\x00\x00\x00": "an R data file",
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*": "a SAS data set",
    rb"\$FL[23]@": "an SPSS file",
    rb"<stata_dta>": "a Stata file",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"\x89HDF": "an HDF5 file",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\{\\rtf": "an RTF document",
    rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"': "JSON",
}
_TABLE_NAME = re.compile(r"\.(?:csv|tsv|txt|dat|xls[xmb]?|ods|parquet|gz)$", re.IGNORECASE)
_FEWEST_ROWS = 8  # with numbers, in a sheet that is more than a cover or a summary
_DEEPEST = 2  # archives within archives


def _refuse(what: str) -> InputError:
    return InputError(FIELD, f"is {what}, which is not read; save the table as CSV or xlsx")


def _unpacked(open_file: Callable[[], IO[bytes]]) -> bytes:
    content = io.BytesIO()
    with limits.in_turn(), open_file() as file:
        while piece := file.read(1 << 22):
            checkpoint()
            require_bytes(content.tell() + len(piece), "unpacks to more than")
            content.write(piece)
    return content.getvalue()


def _run_converter(request: bytes) -> tuple[int, bytes]:
    """Its exit status and its output. It is ended if its time is up or its visitor has left."""
    quiet = {"ARROW_DEFAULT_MEMORY_POOL": "system", "OPENBLAS_NUM_THREADS": "1"}
    command, pipe = [sys.executable, "-P", converter.__file__], subprocess.PIPE
    with (
        subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=os.environ | quiet
        ) as process,
        ThreadPoolExecutor(1) as pool,
    ):
        output = pool.submit(process.communicate, request)
        deadline = time.monotonic() + limits.CONVERTER_SECONDS
        try:
            while wait([output], timeout=0.2).not_done:
                checkpoint()
                if time.monotonic() > deadline:
                    cause = f"takes longer than the limit of {limits.CONVERTER_SECONDS} s to read"
                    raise InputError(FIELD, f"{cause}; save it as CSV")
        finally:
            process.kill()
    return process.returncode, output.result()[0]


def _require_one_table(largest: str, sizes: Mapping[str, int]) -> None:
    """Ask which sheet to read, if another than the largest may hold the claims, or more of them."""
    named = {n for n in sizes if words.CLAIM(words.plain(n)) or words.LOSS(words.plain(n))}
    rivals = [
        name
        for name, size in sizes.items()
        if name != largest
        and size >= _FEWEST_ROWS
        and (
            size >= 0.2 * sizes[largest] if (name in named) == (largest in named) else name in named
        )
    ]
    if rivals:
        text = f"{len(rivals) + 1} sheets hold tables, and one can be read. Which has the claims?"
        raise Question("sheet", text, {name: {"sheet": name} for name in [largest, *rivals][:50]})


def _converted(content: bytes, kind: str, sheet: str | None, encoding: str = "") -> Grid:
    settings = {"kind": kind, "sheet": sheet, "encoding": encoding, "limits": limits.of_table()}
    caps = {"memory": limits.CONVERTER_BYTES, "seconds": limits.CONVERTER_SECONDS}
    with limits.in_turn():
        status, output = _run_converter(json.dumps(settings | caps).encode() + b"\n" + content)
    if status:
        cause = f"needs more than the limit of {limits.CONVERTER_BYTES // 10**6:,} MB of memory"
        raise InputError(FIELD, f"is damaged, or {cause} as {kind}; save it as CSV")
    line, _, text = output.partition(b"\n")
    facts = json.loads(line)
    if "error" in facts:
        raise InputError(FIELD, facts["error"])
    names = facts["sheets"]
    if sheet is not None and sheet not in names:
        raise InputError("sheet", unknown("sheet", sheet, names))
    _require_one_table(names[0], facts["sizes"])
    notes = [f"Of {len(names)} sheets, {brief(names[0])} was read (--sheet changes that)."]
    grid = Grid(text, "utf-8", ",", notes[: len(names) - 1], sheets=names, hidden=facts["hidden"])
    grid.is_converted = True
    return grid.survey()


def _from_zip(content: bytes, encoding: str | None, sheet: str | None, depth: int) -> Grid:
    if content.count(b"PK\x01\x02") > 10_000:
        raise InputError(FIELD, "is an archive of more files than the limit of 10,000")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = {entry.filename: entry for entry in archive.infolist() if not entry.is_dir()}
        if known := entries.keys() & _DOCUMENTS.keys():
            raise _refuse(_DOCUMENTS[known.pop()])
        if any(entry.flag_bits & 1 for entry in entries.values()):
            raise _refuse("a password-protected archive")
        if known := entries.keys() & _WORKBOOKS.keys():
            require_bytes(sum(e.file_size for e in entries.values()), "unpacks to more than")
            return _converted(content, _WORKBOOKS[min(known)], sheet)
        names = [name for name in entries if not re.search(r"(^|/)(\.|__MACOSX)", name)]
        names = [name for name in names if _TABLE_NAME.search(name)] or names
        names = [name for name in names if not name.lower().endswith(".txt")] or names
        if not names:
            raise InputError(FIELD, "is an empty zip archive")
        # A sheet of one of several workbooks is spelt "book.xlsx/sheet".
        outer, _, own = (sheet or "").rpartition("/")
        sheet, inner_sheet = (outer, own) if outer in entries else (sheet, None)
        if len(names) > 1 and sheet not in entries:
            text = f"the archive holds {len(names)} files. Which has the claims?"
            raise Question("sheet", text, {name: {"sheet": name} for name in names[:50]})
        name = sheet if sheet in entries else names[0]
        require_bytes(entries[name].file_size, "unpacks to more than")
        # Other methods unpack all that they are given at once, whatever size the archive states.
        if entries[name].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _refuse("a zip archive with an unusual kind of compression")
        inner = _unpacked(lambda: archive.open(name))
    try:
        grid = read_grid(inner, encoding, inner_sheet if sheet == name else sheet, depth + 1)
    except Question as question:
        if len(names) == 1 or question.field != "sheet":
            raise
        answers = {label: {"sheet": f"{name}/{label}"} for label in question.answers}
        raise Question("sheet", question.text, answers) from None
    grid.notes.insert(0, f"{brief(name)} was read from the zip archive.")
    if len(names) > 1:
        grid.sheets = sorted(names, key=lambda other: other != name)
    return grid


def read_grid(content: bytes, encoding: str | None, sheet: str | None, depth: int = 0) -> Grid:
    """The cells of a file in any format that is read. Another is named for what it is."""
    require_bytes(len(content))
    opener = next((call for mark, call in _COMPRESSED.items() if content.startswith(mark)), None)
    if opener or content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if depth > _DEEPEST:
            raise _refuse("an archive within archives")
        try:
            if opener is None:
                return _from_zip(content, encoding, sheet, depth)
            inner = _unpacked(lambda: opener(io.BytesIO(content)))
        except InputError:
            raise
        except (*_DAMAGED, ValueError) as error:
            raise InputError(FIELD, f"is not a readable xlsx file or archive: {error}") from None
        return read_grid(inner, encoding, sheet, depth + 1)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise _refuse("a password-protected workbook")
        if "WordDocument".encode("utf-16-le") in content:
            raise _refuse("a Word document")
        return _converted(content, "xls", sheet)
    if content.startswith(b"PAR1") and content.endswith(b"PAR1"):
        return _converted(content, "Parquet", None)
    for start, what in _OTHER_FORMATS.items():
        if re.match(start, content[:300]):
            raise _refuse(what)
    head = content[:4000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if head.startswith(b"mime-version:"):
        raise _refuse("a web archive (MHTML)")
    if re.match(rb"<(?:[?!]|html|table|head|body|meta|div|style|workbook)", head):
        if re.search(rb"<(?:ss:)?workbook", head) and b"<html" not in head:
            return _converted(content, "XML", sheet)
        if head.startswith(b"<?xml") and b"<html" not in head:
            raise _refuse("XML other than a spreadsheet")
        return _converted(content, "HTML", sheet, encoding_of(content, encoding, []))
    return read_text(content, encoding, [])
