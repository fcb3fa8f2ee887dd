"""Dates in any usual spelling, and labels of months, quarters, half-years and years.

A column is read in one order of day and month: a general date parser would decide cell by cell,
and put 10/9/2016 and 30/9/2016 in different months.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np
from numpy.typing import NDArray

from riskcore.data.vocabulary import YEAR, plain

ORDERS = ("dmy", "mdy", "ymd")
_YEARS = range(1899, 2101)
_MONTHS = (
    "jan|ene|gen|sty|янв|oca|tammi|led", "feb|fev|lut|фев|sub|helmi|uno",
    "mar(?!ras)|mrz|mrt|maa|mae|мар|bre", "apr|avr|abr|kwi|апр|nis|huhti|dub",
    "ma[yijg]|mei|ма[ия]|touko|kve", "jun|juin|giu|cze|июн|haz|kesa|cerv(?!enc|enec)",
    "jul|juil|lug|lip|июл|tem|heina|cerven", "aug|aou|ago|sie|авг|agu|elo|srp",
    "se[pt]|wrz|сен|eyl|syys|zar", "o[ckut]t|paz|окт|eki|loka|rij", "nov|lis|ноя|kas|marras",
    "de[cz]|dic|gru|дек|ara|joulu|pros",
)  # fmt: skip
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_MONTH = re.compile("|".join(f"({names})" for names in _MONTHS))
TIME = (
    r"(?:[T ,]+(?:at )?[0-9]{1,2}|:[0-9]{2})[:h][0-9]{2}(?::[0-9.,]+)?"
    r"(?: ?[AaPp]\.?[Mm]\.?| Uhr| uur)?(?: ?[-+A-Z][-+A-Z0-9:]*)?$"
)
_TIME = re.compile(TIME)
_FILLERS = re.compile(
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|\b(?:of|de|del|г|r)\b"
    r"|(?<=\d)(?:st|nd|rd|th|er|eme|ste|de|e|o)\b"
)
# How many months a label such as Q1, H2 or 2020M03 stands for.
_PARTS_OF_YEAR = {
    **dict.fromkeys(("q", "qtr", "quarter", "quartal", "t", "trim", "k", "kw", "kv", "кв"), 3),
    **dict.fromkeys(("trimestre", "kwartaal", "kwartał", "kvartal", "квартал"), 3),
    **dict.fromkeys(("h", "hy", "hj", "half", "halbjahr", "s", "sem"), 6),
    **dict.fromkeys(("semestre", "semester", "halfjaar", "halvar", "połrocze"), 6),
    "m": 1,
}
_YEAR_LABELS = {"fy", "ay", "cy", "py", "uy", "uwy", "gj", "wj", "bj", "ex"}
_WEEKS = {"w", "wk", "week", "kw", "woche"}
_ISO = re.compile(r"(?:19|20)\d\d-\d\d-\d\d")
_TWO_YEARS = re.compile(r"\D*(\d\d|\d{4}) ?[-/–] ?(\d\d|\d{4})")
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
UNIX_EPOCH = date(1970, 1, 1).toordinal()

Span = tuple[int, int]  # the ordinals of the first day that a cell names and of that after its last
Spans = NDArray[np.int32]  # a row for each cell; 0 and 0 if it is no date


def months_from(year: int, month: int, count: int) -> Span:
    """`count` months from the start of this one."""
    carry, after = divmod(month - 1 + count, 12)
    return date(year, month, 1).toordinal(), date(year + carry, after + 1, 1).toordinal()


def _year(digits: str) -> int:
    year = int(digits)
    year += 0 if len(digits) > 2 else 2000 if year < 50 else 1900
    if year not in _YEARS:
        raise ValueError(digits)
    return year


def _day(year: str, month: str | int, day: str) -> Span:
    start = date(_year(year), int(month), int(day)).toordinal()
    return start, start + 1


def _with_words(parts: list[str], words: list[str], weekly: bool) -> Span:
    words = [word for word in words if word not in _YEAR_LABELS and not YEAR(word)]
    if not words:
        (year,) = parts
        return months_from(_year(year), 1, 12)
    if words[0] in _ROMAN and len(parts) + len(words) == 3:  # 5 III 2020, or III kw. 2020
        roman = _ROMAN.index(words.pop(0)) + 1
        if not words:
            return _day(parts[1], roman, parts[0])
        parts = [str(roman), *parts]
    (word,) = words[-1:] if len(words) == len(parts) == 2 and _MONTH.match(words[1]) else words
    if word in _PARTS_OF_YEAR and not weekly:
        (number, year), length = sorted(parts, key=len), _PARTS_OF_YEAR[word]
        return months_from(_year(year), length * (int(number) - 1) + 1, length)
    if word in _WEEKS:
        week, year = sorted(parts, key=len)
        start = date.fromisocalendar(_year(year), int(week), 1).toordinal()
        return start, start + 7
    if not ((found := _MONTH.match(word)) and found.lastindex):
        raise ValueError(word)
    if len(parts) == 1:
        return months_from(_year(parts[0]), found.lastindex, 1)
    day, year = parts[::-1] if len(parts[0]) == 4 else parts
    return _day(year, found.lastindex, day)


def _bare_number(digits: str, named: bool) -> Span:
    """A year or a day such as 20160930. In a column `named` for dates, other numbers are too."""
    if len(digits) == 4 or (named and len(digits) <= 2):
        return months_from(_year(digits), 1, 12)
    if len(digits) == 8:
        if digits[:2] in ("19", "20") and int(digits[4:6]) <= 12:
            return _day(digits[:4], digits[4:6], digits[6:])
        if named:
            return _day(digits[4:], digits[2:4], digits[:2])
    if named and len(digits) == 6:
        return months_from(_year(digits[:4]), int(digits[4:]), 1)
    if named and len(digits) in (5, 10, 13):  # a spreadsheet's days, or seconds since 1970
        unix = UNIX_EPOCH + int(digits[:10]) // 86400
        start = _SPREADSHEET_EPOCH + int(digits) if len(digits) == 5 else unix
        _year(str(date.fromordinal(start).year))
        return start, start + 1
    raise ValueError(digits)


def _span(cell: str, order: str, named: bool, weekly: bool) -> Span:
    if _ISO.fullmatch(cell):
        start = date.fromisoformat(cell).toordinal()
        return start, start + 1
    cell = _TIME.sub("", cell).lstrip("'’")
    if found := re.fullmatch(r"[^\W\d]{2,}\.?,? (\d\d?[-./]\d\d?[-./]\d+)", cell):
        cell = found[1]  # after the day of the week
    if found := re.fullmatch(r"(\d+)(?:[.,]0+)?|(\d{5})[.,]\d+", cell):
        return _bare_number(found[1] or found[2], named)
    text = _FILLERS.sub(" ", plain(re.sub("[年月日度년월일]", " ", cell.lower())))
    parts, words = re.findall(r"\d+", text), re.findall(r"[^\W\d]+", text)
    if words:
        return _with_words(parts, words, weekly)
    if len(parts) == 1 and re.search("[年년rг]", cell):
        return _bare_number(parts[0], named=False)
    if len(parts) == 2 and re.fullmatch(
        r"\d{4}[-/年년 ]+\d\d?\D?|\d\d?[-/]\d{4}|\d\d\.\d{4}", cell
    ):
        if "." in cell and not named:
            raise ValueError(cell)
        number, year = sorted(parts, key=len)
        return months_from(_year(year), int(number), 1)
    first, second, third = parts
    if len(first) == 4 or (order == "ymd" and len(third) < 4):
        return _day(first, second, third)
    if len(third) not in (2, 4):
        raise ValueError(cell)
    return _day(third, first, second) if order == "mdy" else _day(third, second, first)


def _fiscal_year(cell: str) -> str | None:
    """The first year of a label such as 2019/20."""
    found = _TWO_YEARS.fullmatch(cell)
    return found[1] if found and (int(found[2]) - int(found[1])) % 100 == 1 else None


def read_spans(cells: Sequence[str], order: str = "dmy", *, named: bool = False) -> Spans:
    """The days that each of a column's distinct cells names."""
    if all(map(_ISO.fullmatch, cells)):
        with suppress(ValueError):
            starts = np.array(cells, "datetime64[D]").astype(np.int32) + UNIX_EPOCH
            return np.column_stack([starts, starts + 1])
    if named and all(re.fullmatch(r"(?:19|20)\d\d[.,][1-4]", cell) for cell in cells):
        letter = "Q" if any(cell[-1] > "2" for cell in cells) else "H"
        cells = [f"{cell[:4]} {letter}{cell[-1]}" for cell in cells]
    # 2011/12 is a month, unless the column's other cells are such pairs of years too.
    pairs = [cell for cell in cells[:500] if _TWO_YEARS.fullmatch(cell)]
    fiscal = bool(pairs) and all(map(_fiscal_year, pairs))
    # "KW 3" is a week in German and a quarter in Dutch and Polish.
    weekly = any(re.match(r"(?i)kw\.? ?(?:[5-9]|\d\d)\b", cell) for cell in cells[:500])
    spans = np.zeros((len(cells), 2), np.int32)
    for place, cell in enumerate(cells):
        try:
            year = _fiscal_year(cell) if fiscal else None
            spans[place] = (
                months_from(_year(year), 1, 12) if year else _span(cell[:60], order, named, weekly)
            )
        except (ValueError, IndexError, OverflowError):
            continue
    return spans


def any_order(cells: Sequence[str], *, named: bool = False) -> Spans:
    """The spans with the day first, or with the month first if that reads more cells."""
    spans = read_spans(cells, "dmy", named=named)
    if spans.all() or not any(re.match(r"\d\d?\D\d\d?\D\d", cell) for cell in cells):
        return spans
    return max(spans, read_spans(cells, "mdy", named=named), key=np.count_nonzero)


def is_date(cells: Sequence[str]) -> NDArray[np.bool_]:
    """Which of a few cells are dates, or labels of periods."""
    return (read_spans(cells, "dmy") | read_spans(cells, "mdy"))[:, 0] > 0


def widened(spans: Spans) -> Spans:
    """Dates that only label periods, such as 31 December of each year, as those periods."""
    dated = spans[:, 0] > 0
    starts = np.unique(spans[dated, 0])
    if len(starts) < 2 or (np.diff(starts) < 28).any() or (np.diff(spans[dated]) > 1).any():
        return spans
    days = [date.fromordinal(start) for start in starts.tolist()]
    are_ends = all(date.fromordinal(day.toordinal() + 1).day == 1 for day in days)
    step = math.gcd(12, *np.diff([12 * day.year + day.month for day in days]).tolist())
    if step == 12 and (are_ends or len({day.day for day in days}) == 1):
        periods = [months_from(day.year, 1, 12) for day in days]
    elif len(days) > 2 and (are_ends or all(day.day == 1 for day in days)):
        firsts = [divmod(12 * day.year + day.month - 1 - are_ends * (step - 1), 12) for day in days]
        periods = [months_from(year, month + 1, step) for year, month in firsts]
    else:
        return spans
    wide = spans.copy()
    wide[dated] = np.array(periods)[starts.searchsorted(spans[dated, 0])]
    return wide


def years_of(ordinals: NDArray[np.int32]) -> NDArray[np.int16]:
    """The calendar year of each day; 0 where there is none."""
    days = (ordinals - UNIX_EPOCH).astype("datetime64[D]")
    years = days.astype("datetime64[Y]").astype(int) + 1970
    return np.where(ordinals > 0, years, 0).astype(np.int16)
