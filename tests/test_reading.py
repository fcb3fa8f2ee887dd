"""Claims files as people save them: each gives the clean file's claims, or says what to choose."""

import io
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest

import riskcore as rc
from riskcore.data import grid
from riskcore.data.claims_file import claims_in
from riskcore.data.sample import synthetic_file
from riskcore.data.table import read_table

RANDOM = np.random.default_rng(2)
AMOUNTS = RANDOM.lognormal(7.5, 1.3, 40).round(2).tolist()
DAYS = [date(2016, 1, 2) + timedelta(28 * n) for n in range(40)]
TOTAL = f"{sum(AMOUNTS):.2f}"


def european(amount):
    return f"{amount:,.2f}".translate(str.maketrans(",.", ".,"))


def text(header="date,loss", row="{d},{a}", amount=str, day=str, above="", below=""):
    rows = [
        row.format(d=day(d), a=amount(a), n=n + 1, age=20 + n * 7 % 50, id=40213 + n**3 % 9973)
        for n, (d, a) in enumerate(zip(DAYS, AMOUNTS, strict=True))
    ]
    return above + "\n".join([header, *rows] if header else rows) + "\n" + below


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def read(content, *columns, **choices):
    content = content.encode() if isinstance(content, str) else content
    return claims_in(read_table(content), *columns, **choices)


SEMICOLONS = {"header": "Datum;Schadenhöhe", "row": "{d};{a}", "amount": european}
QUOTED = '"{d}","{a}"'
FORMS = {
    "clean": text(),
    **{
        code: text(**SEMICOLONS).encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")
    },
    "windows": text().replace("\n", "\r\n"),
    "old mac": text().replace("\n", "\r"),
    "tabs": text().replace(",", "\t"),
    "spaces": text().replace(",", "   "),
    "declared delimiter": text(**SEMICOLONS, above="sep=;\n"),
    "fenced": text(above="```csv\n", below="```\n"),
    "thousands": text(row=QUOTED, amount="${:,.2f}".format),
    "euros": text(**SEMICOLONS | {"amount": lambda a: f"{european(a)} €"}).encode("cp1252"),
    "french": text(**SEMICOLONS | {"amount": lambda a: european(a).replace(".", "\u202f")}),
    "swiss": text(amount=lambda a: f"CHF {a:,.2f}".replace(",", "'")),
    "full width": text(amount=lambda a: str(a).replace("1", "１")),
    "title": text(above="Motor claims, all regions\nPrinted,2024\n\n"),
    "units": text(header="date,loss\n,EUR"),
    "no header": text(header=""),
    "empty rows": text().replace("\n", "\n\n,\n"),
    "total": text(below=f"Total,{TOTAL}\n"),
    "unlabelled total": text(below=f",{TOTAL}\n"),
    "total and mean": text(below=f"Sum of all claims,{TOTAL}\nAverage,12\n"),
    "total losses": text("kind,date,loss", "Total loss,{d},{a}"),
    "repeated header": text(below="date,loss\n"),
    "labels": text("row,claim_id,date,paid,age", "{n},{id},{d},{a},{age}"),
    "unnamed labels": text("", "{n},{id},{d},{a},{age},2016"),
    "row names of R": text("date loss", '"{n}" {d} {a}'),
    **{
        spelling: text(row=QUOTED, day=lambda d, spelling=spelling: d.strftime(spelling))
        for spelling in (
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d.%m.%y",
            "%Y%m%d",
            "%d-%b-%y",
            "%A, %B %d, %Y",
            "%Y-%m-%dT10:30:00Z",
            "%m/%d/%Y 9:05 PM",
        )
    },
    "day numbers": text(day=lambda d: (d - date(1899, 12, 30)).days),
    "xlsx": workbook(
        [["Notes"]],
        [
            ["Claims"],
            [],
            ["date", "loss"],
            *zip(DAYS, AMOUNTS, strict=True),
            ["Total", sum(AMOUNTS)],
        ],
    ),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_clean_result(content):
    claims = read(content)
    assert claims.amounts.tolist() == AMOUNTS
    assert (claims.period.first, claims.period.last) == (DAYS[0], DAYS[-1])
    assert claims.intensity == pytest.approx(40 / 3)
    assert claims.dropped.empty


@pytest.mark.parametrize(
    "pasted",
    [
        "1.5 20 3.25",
        "1.5, 20, 3.25",
        "1,5; 20; 3,25",
        "1,5\n20\n3,25",
        "loss\n1,50\n20,00\n3,25",
        "1.5,20,3.25",
    ],
)
def test_pasted_numbers(pasted):
    assert read(pasted).amounts.tolist() == [1.5, 20, 3.25]


def test_one_column_has_one_order_of_day_and_month_and_one_decimal_mark():
    claims = read("date;loss\n10/9/2016;1,20\n30/9/2016;1.234,56\n12/9/2016;2.500\n")
    assert claims.amounts.tolist() == [1.2, 1234.56, 2500]
    assert (claims.period.first, claims.period.last) == (date(2016, 9, 10), date(2016, 9, 30))


def test_a_workbooks_own_numbers_are_never_in_doubt():
    assert read(workbook([["loss"], [1.234], [250], ["1.000,5"]])).amounts.tolist() == [
        1.234,
        250,
        1000.5,
    ]


def test_years_count_in_full():
    claims = read("year,size\n1990,7898\n1988,1991\n1991,2500\n")
    assert (claims.column, claims.intensity) == ("size", 0.75)


def test_doubt_is_a_message_and_a_choice_settles_it():
    amounts = "id;loss\n1;1.234\n2;950\n"
    with pytest.raises(rc.InputError, match=r"'1.234' in row 2 .* --decimal comma"):
        read(amounts)
    assert read(amounts, decimal="comma").amounts.tolist() == [1234, 950]
    assert read(amounts, decimal="point").amounts.tolist() == [1.234, 950]
    dates = "date,loss\n01/02/2020,5\n01/08/2020,7\n"
    with pytest.raises(rc.InputError, match=r"'01/02/2020' in row 2 .*--date-order"):
        read(dates)
    assert read(dates, date_order="mdy").period.last == date(2020, 1, 8)


def test_rows_that_are_not_used_are_listed():
    claims = read("id,loss\n1,5.5\n2,0\n\n3,(7.25)\n4,n/a\n5,\n6,2.5\n7,1,5\n8,1e999\n9,3k\n")
    assert claims.amounts.tolist() == [5.5, 2.5]
    assert claims.dropped[["row", "reason"]].to_numpy().tolist() == [
        [3, "zero"], [5, "negative"], [6, "unreadable"], [7, "empty"],
        [9, "with more fields than the header"], [10, "out of range"], [11, "unreadable"],
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b"date,loss\n", "no amounts below its header"),
        (b"year,loss\n1990,\n1991,\n1995,\n", "looks like amounts"),
        (b"date,loss\n2020-01-01,1,5\n2020-01-02,2,25\n", "more fields than the header"),
        (b'id,loss\n1,"5\n2,6\n', "quotation mark"),
        (b"\x89PNG" + bytes(range(256)) * 8, "is not text"),
        (b"PK\x03\x04broken", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
    ],
)
def test_a_file_without_claims_says_why(content, message):
    with pytest.raises(rc.InputError, match=message):
        read(content)


def test_a_file_past_the_limits_is_refused(monkeypatch):
    with pytest.raises(rc.InputError, match="the limit is 5,000,000"):
        read(b"1\n" * 5_100_000)
    monkeypatch.setattr(grid, "MAX_BYTES", 10**6)
    with pytest.raises(rc.InputError, match="limit of 1 MB"):
        read(bytes(10**6 + 1))


def test_the_synthetic_file_loads():
    claims = claims_in(read_table(synthetic_file(20_000)))
    assert (claims.column, claims.date_column, claims.intensity) == ("loss", "date", 2500)
