"""Claims files as people save them: each gives the clean file's claims, or says what to choose."""

from datetime import date

import pytest

import riskcore as rc
from riskcore.data.files import limits
from riskcore.data.sample import synthetic_file
from tests.support.claims_files import AMOUNTS, DAYS, FORMS, read, workbook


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


def test_counts_before_their_sizes_are_not_numbers_with_a_decimal_comma():
    claims = read("120,100\n80,250\n41,500\n17,1000\n6,2500\n2,5000", column="column 2")
    assert (len(claims.amounts), claims.amounts.max()) == (266, 5000)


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
    claims = read("id,loss\n1,5.5\n2,0\n\n3,(7.25)\n4,n/a\n5,\n6,2.5\n7,1,5\n8,1e999\n9,3?\n")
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
        (b"\x89PNG" + bytes(range(256)) * 8, "is an image"),
        (b"\x01" + bytes(range(256)) * 8, "is not text"),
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
    monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
    with pytest.raises(rc.InputError, match="limit of 1 MB"):
        read(bytes(10**6 + 1))


def test_the_synthetic_file_loads():
    claims = read(synthetic_file(60_000))
    assert (claims.column, claims.date_column, claims.intensity) == ("loss", "date", 7500)
