"""Kinds of file, what a sheet may hide, and the memory that uploads may hold."""

import gzip
import io
import lzma
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import Font

import riskcore as rc
from riskcore.data.files import limits
from tests.support.claims_files import AMOUNTS, DAYS, read, text, workbook

CSV = text().encode()


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def ods():
    cell = '<table:table-cell office:value-type="{0}" office:{1}="{2}"/>'.format
    rows = [[cell("string", "string-value", name) for name in ("date", "loss")]] + [
        [cell("date", "date-value", day), cell("float", "value", amount)]
        for day, amount in zip(DAYS, AMOUNTS, strict=True)
    ]
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="Claims">{body}</table:table>',
    }
    return zipped(**parts)


FORMATS = {
    "gz": lambda: gzip.compress(CSV),
    "xz": lambda: lzma.compress(CSV),
    "zip": lambda: zipped(**{"claims.csv": CSV, "readme.txt": "Motor, 2016 on"}),
    "xls": (Path(__file__).parent / "files" / "plain.xls").read_bytes,
    "ods": ods,
    "parquet": lambda: pd.DataFrame({"date": pd.to_datetime(DAYS), "loss": AMOUNTS}).to_parquet(),
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_claims_of_the_text_file(name):
    claims = read(FORMATS[name]())
    assert (claims.amounts.tolist(), claims.period) == (AMOUNTS, read(CSV).period)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"%PDF-1.7\n", "a PDF document"),
        (b'[{"loss": 3}]', "JSON"),
        (b"SQLite format 3\x00", "an SQLite database"),
        (zipped(**{"word/document.xml": ""}), "a Word document"),
    ],
    ids=["pdf", "json", "sqlite", "word"],
)
def test_another_format_is_named(content, what):
    with pytest.raises(rc.InputError, match=f"is {what}, which is not read"):
        read(content)


def sheet(change):
    book = openpyxl.Workbook()
    for row in [("date", "loss"), *zip(DAYS, AMOUNTS, strict=True)]:
        book.active.append(row)
    change(book.active)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_formatting_far_outside_the_data_is_ignored():
    far = sheet(lambda page: setattr(page["XFD1048576"], "font", Font(bold=True)))
    assert read(far).amounts.tolist() == AMOUNTS


def test_a_formula_without_its_value_is_not_taken_for_an_empty_cell():
    with pytest.raises(rc.InputError, match="row 7 of 'loss' is a formula"):
        read(sheet(lambda page: page.cell(7, 2, "=1200+50")))


def test_hidden_rows_are_told_of_and_may_be_left_out():
    content = sheet(lambda page: page.row_dimensions.group(2, 4, hidden=True))
    assert "3 hidden rows included" in read(content).sentence()
    assert read(content, hidden_rows="exclude").amounts.tolist() == AMOUNTS[3:]


def test_of_two_sheets_with_tables_the_user_chooses():
    content = workbook(*([["loss"], *zip(part)] for part in (AMOUNTS[:25], AMOUNTS[25:])))
    with pytest.raises(rc.InputError, match="--sheet Sheet1 or --sheet Sheet2"):
        read(content)
    claims = read(content, sheet="Sheet2")
    assert claims.amounts.tolist() == AMOUNTS[25:]
    assert "only from 'Sheet2'" in claims.sentence()


def test_a_sheet_can_be_chosen_within_one_of_several_workbooks_of_an_archive():
    book = workbook(*([["loss"], *zip(part)] for part in (AMOUNTS[:25], AMOUNTS[25:])))
    content = zipped(**{"a.xlsx": book, "b.xlsx": book})
    with pytest.raises(rc.InputError, match=r"b\.xlsx/Sheet2"):
        read(content, sheet="b.xlsx")
    assert read(content, sheet="b.xlsx/Sheet2").amounts.tolist() == AMOUNTS[25:]


def test_the_amounts_may_lie_beyond_column_500():
    wide = text("date" + ",note" * 520 + ",loss", "{d}" + ",x" * 520 + ",{a}")
    assert read(wide).amounts.tolist() == AMOUNTS


def test_a_long_note_in_every_row_is_never_held():
    content = text("date,loss,note", "{d},{a}," + "long note " * 3000).encode()
    content += content.partition(b"\n")[2] * 15
    read(CSV)
    tracemalloc.start()
    try:
        assert len(read(content).amounts) == 16 * len(AMOUNTS)
        assert tracemalloc.get_traced_memory()[1] < len(content)
    finally:
        tracemalloc.stop()


class Visitor:
    pass


def test_all_uploads_together_stay_within_the_allowance(monkeypatch):
    monkeypatch.setenv(limits.MEMORY_VARIABLE, "100")
    monkeypatch.setattr(limits, "_held", type(limits._held)())
    first, second, student = Visitor(), Visitor(), Visitor()
    limits.reserve(first, 89_000_000)
    with pytest.raises(limits.NoRoomError, match=r"needs 5 MB of memory.* leaves 1 MB"):
        limits.reserve(second, 5_000_000)
    limits.reserve(student, 1_500_000)  # large files leave room for small ones
    del first
    limits.reserve(second, 80_000_000)
    assert limits.release(second) == 80_000_000
