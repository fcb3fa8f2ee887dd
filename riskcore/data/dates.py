"""Dates in any usual spelling, and the period that they cover.

A column is read in one order of day and month: a general date parser would decide cell by cell,
and put 10/9/2016 and 30/9/2016 in different months.
"""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from riskcore.errors import InputError
from riskcore.validation import brief

ORDERS = ("dmy", "mdy", "ymd")
_YEARS = range(1900, 2101)
# How the months' names start in English, German, French, Spanish, Italian, Dutch and Danish.
_MONTHS = (
    "jan|ene|gen", "feb|fev", "mar|mrz|mrt|maa|mae", "apr|avr|abr", "ma[yijg]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ckut]t", "nov", "de[cz]|dic",
)  # fmt: skip
_TIME = (
    r"[T ,]+(?:at )?[0-9]{1,2}:[0-9]{2}(?::[0-9.,]+)?"
    r"(?: ?[AaPp]\.?[Mm]\.?)?(?: ?[-+A-Z][-+A-Z0-9:]*)?"
)
_FILLERS = re.compile(
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|\b(?:of|de|del)\b|(?<=\d)(?:st|nd|rd|th|er)\b"
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_YEAR_DAYS = 365.25

Span = tuple[date, date]  # the first day that a cell names, and the day after its last


@dataclass(frozen=True)
class Period:
    """The time in which the claims arose. `undated` claims have no readable date."""

    first: date
    last: date
    years: float
    undated: int


def _months(year: int, month: int, count: int) -> Span:
    carry, after = divmod(month - 1 + count, 12)
    return date(year, month, 1), date(year + carry, after + 1, 1)


def _year(digits: str) -> int:
    year = int(digits)
    year += 0 if len(digits) > 2 else 2000 if year < 50 else 1900
    if year not in _YEARS:
        raise ValueError(digits)
    return year


def _day(year: str, month: str | int, day: str) -> Span:
    start = date(_year(year), int(month), int(day))
    return start, start + timedelta(1)


def _span(cell: str, order: str, serials: bool) -> Span:
    text = unicodedata.normalize("NFKD", cell.lower()).encode("ascii", "replace").decode()
    text = _FILLERS.sub(" ", re.sub(r"(?<=[a-z])\?", "", text))
    parts, words = re.findall(r"\d+", text), re.findall("[a-z]+", text)
    if words == ["q"]:
        quarter, year = sorted(parts, key=len)
        return _months(_year(year), 3 * int(quarter) - 2, 3)
    if words:
        (word,) = words
        month = [bool(re.match(names, word)) for names in _MONTHS].index(True) + 1
        if len(parts) == 1:
            return _months(_year(parts[0]), month, 1)
        day, year = parts[::-1] if len(parts[0]) == 4 else parts
        return _day(year, month, day)
    if serials and re.fullmatch(r"\d{5}([.,]\d+)?", text):
        start = _SPREADSHEET_EPOCH + timedelta(int(parts[0]))
        return start, start + timedelta(1)
    if re.fullmatch(r"\d{4}([.,]0+)?", text):
        return _months(_year(parts[0]), 1, 12)
    if re.fullmatch(r"\d{8}", text):
        return _day(text[:4], text[4:6], text[6:])
    if serials and re.fullmatch(r"\d{6}", text):
        return _months(_year(text[:4]), int(text[4:]), 1)
    if re.fullmatch(r"\d{4}[-/]\d\d?|\d\d?[-/]\d{4}", text):
        number, year = sorted(parts, key=len)
        return _months(_year(year), int(number), 1)
    first, second, third = parts
    if len(first) == 4 or (order == "ymd" and len(third) < 4):
        return _day(first, second, third)
    if len(third) not in (2, 4):
        raise ValueError(cell)
    return _day(third, first, second) if order == "mdy" else _day(third, second, first)


def _spans(cells: list[str], order: str, serials: bool) -> dict[str, Span]:
    spans = {}
    for cell in cells:
        try:
            spans[cell] = _span(cell, order, serials)
        except (ValueError, IndexError, OverflowError):
            continue
    return spans


def _days(cells: pd.Series) -> pd.Series:
    return cells.str.replace(_TIME, "", regex=True).str.lstrip("'")


def is_date(cells: pd.Series, serials: bool = False) -> pd.Series:
    """Which of a few cells are dates or years; `serials` admits a spreadsheet's day numbers."""
    days = _days(cells)
    distinct = days.unique().tolist()
    return days.isin([*_spans(distinct, "dmy", serials), *_spans(distinct, "mdy", serials)])


def _period(spans: dict[str, Span], counts: pd.Series) -> Period:
    starts, ends = zip(*spans.values(), strict=True)
    start, end = min(starts), max(ends)
    if len(set(starts)) > 2 and all(day.day == 1 for day in starts):  # months, or years, as dates
        yearly = all(day.month == 1 for day in starts)
        end = max(end, _months(max(starts).year, max(starts).month, 12 if yearly else 1)[1])
    last = end - timedelta(1)
    years, calendar = (end - start).days / _YEAR_DAYS, last.year - start.year + 1
    # The first and last claims fall a little inside the years that were observed.
    years = calendar if years > 0.98 * calendar else years
    return Period(start, last, years, int(counts.sum() - counts[list(spans)].sum()))


def read_period(cells: pd.Series, order: str | None = None) -> Period:
    """The period that a column covers, in the one order of day and month that fits it."""
    days = _days(cells)
    counts = days.value_counts(sort=False)
    distinct = [str(cell) for cell in counts.index]
    if not _spans(distinct[:2000], "dmy", True) and not _spans(distinct[:2000], "mdy", True):
        raise InputError(
            "date column", f"holds no dates, but {brief(distinct[0])}; choose another, or none"
        )
    readings = {name: _spans(distinct, name, True) for name in ([order] if order else ORDERS)}
    periods = {name: _period(spans, counts) for name, spans in readings.items() if spans}
    if not periods:
        raise InputError("date order", f"{brief(distinct[0])} is no date in the order {order}")
    if order:
        return periods[order]
    fewest = min(period.undated for period in periods.values())
    fitting = {name: period for name, period in periods.items() if period.undated == fewest}
    # Year first with two digits is rare, and counts only where it makes the period shorter.
    if "ymd" in fitting and any(
        p.years <= fitting["ymd"].years for p in list(fitting.values())[:-1]
    ):
        del fitting["ymd"]
    if "dmy" in fitting and all("." in cell for cell in readings["dmy"]):
        fitting.pop("mdy", None)
    name, period = next(iter(fitting.items()))
    rivals = [other for other in fitting if abs(fitting[other].years / period.years - 1) > 1e-3]
    unclear = [
        c for other in rivals for c in distinct if readings[other].get(c) != readings[name].get(c)
    ]
    # A few cells in the other order are slips, and are reported as undated; many are a conflict.
    opposed = [c for c in readings["mdy" if name == "dmy" else "dmy"] if c not in readings[name]]
    if len(opposed) > 0.02 * len(distinct):
        unclear = opposed
    if unclear:
        row = days.index[days == unclear[0]][0]
        raise InputError(
            "date order",
            f"the column does not settle whether {brief(unclear[0])} in row {row} starts with the "
            "day, the month or the year; choose the order (--date-order dmy, mdy or ymd)",
        )
    return period
