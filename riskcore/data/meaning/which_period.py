"""Which period do the claims cover? The date of loss gives it, and no stray date may stretch it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from riskcore.data import vocabulary as words
from riskcore.data.choices import NONE, Question
from riskcore.data.dates import ORDERS, Spans, any_order, months_from, read_spans, widened
from riskcore.data.files.scan import Labels
from riskcore.data.meaning.account import Account, quoted
from riskcore.data.meaning.columns import Column
from riskcore.errors import InputError
from riskcore.formatting import percent
from riskcore.numerics import Array
from riskcore.validation import brief

_YEAR_DAYS = 365.25
# How surely a column's name means the date of the loss.
_OTHER, _LATER, _POLICY_YEAR, _REPORTED, _UNNAMED, _LOSS = range(6)
# What databases and spreadsheets write for "no date".
_PLACEHOLDERS = [date(1970, 1, 1).toordinal(), *range(date(1899, 12, 30).toordinal(), 693598)]
_NO_DATES = {"Do without dates": {"date_column": NONE}}


@dataclass(frozen=True)
class Period:
    """The time in which the claims arose. `undated` claims have no usable date."""

    first: date
    last: date
    years: float
    undated: int

    def __str__(self) -> str:
        if (self.first.month, self.first.day, self.last.month, self.last.day) != (1, 1, 12, 31):
            return f"{self.first} to {self.last}"
        return " to ".join(map(str, sorted({self.first.year, self.last.year})))

    def share_of(self, year: int) -> float:
        """How much of a calendar year the period covers."""
        if self.years == self.last.year - self.first.year + 1:
            return 1.0
        start, end = months_from(year, 1, 12)
        days = min(end, self.last.toordinal() + 1) - max(start, self.first.toordinal())
        return days / (end - start)


def _rank(column: Column) -> int:
    name = column.words
    of_claim = words.CLAIM(name) and not re.search("claimant|birth|dob", name)
    if words.OTHER_DATE(name) and not (words.LOSS_DATE(name) or words.LOSS(name) or of_claim):
        return _OTHER
    if words.VALUATION_DATE(name) or words.DEVELOPMENT(name):
        return _OTHER
    if words.LATER_DATE(name) or words.PAID(name):
        return _LATER
    if words.REPORT_DATE(name):
        return _REPORTED
    if words.LOSS_DATE(name) or words.LOSS(name) or words.CLAIM(name):
        return _LOSS
    if words.POLICY(name) or re.search(r"underwr|\buw?y?\b|zeichnung", name):
        return _POLICY_YEAR if column.is_yearly else _OTHER
    return _UNNAMED


def is_quarters(column: Column) -> bool:
    """Whether the column gives quarters by their bare numbers."""
    return words.QUARTER(column.words) and set(column.distinct) <= {"1", "2", "3", "4"}


def _lacks_year(column: Column, year: Column) -> bool:
    """Whether the cells are days or months, such as 1-Jan, that make dates with the years."""
    pairs = [(c, y) for c, y in zip(column.cells, year.cells, strict=True) if c and y][
        :: 1 + len(year.cells) // 40
    ]
    named = column.is_named_for_dates or words.QUARTER(column.words)
    if column.is_numeric and not column.is_dates and not named:
        return False
    if not pairs or any(
        re.search(r"\d{4}|\d+\D+\d+\D+\d|^\D*$" if column.is_dates else r"\d{4}", c)
        for c, _ in pairs
    ):
        return False
    if is_quarters(column):
        return True
    if column.is_whole and not words.MONTH(column.words):
        return False
    repeats_year = all(y[-2:] in re.findall(r"\d+", cell) for cell, y in pairs)
    joined = any_order([f"{cell}/{y}" for cell, y in pairs], named=True)
    return not repeats_year and bool(
        np.mean(joined[:, 0] > 0) > 0.8 and np.diff(joined).max() < 360
    )


def date_candidates(columns: Sequence[Column], used: Sequence[str]) -> list[tuple[Column, ...]]:
    """The columns of dates, the likeliest first. Some are a day or month with a year column."""
    free = [column for column in columns if column.name not in used and column.filled]
    dates = [
        column
        for column in free
        if column.is_dates
        and (column.is_named_for_dates or not column.is_numeric or not _is_label(column))
    ]
    dates.sort(key=lambda column: (-_rank(column), column.is_yearly))
    year = next((c for c in dates if c.is_yearly and _rank(c) > _OTHER), None)
    parts = [c for c in free[:60] if year and c is not year and _lacks_year(c, year)]
    found: list[tuple[Column, ...]] = [(column,) for column in dates if column not in parts]
    if year and (
        parts := [part for part in parts if _rank(part) in (_UNNAMED, _rank(year), _LOSS)]
    ):
        found[found.index((year,))] = (max(parts, key=lambda part: len(part.distinct)), year)
    return found


def _is_label(column: Column) -> bool:
    """Whether numbers that could be years are ids or amounts."""
    kinds = words.IDENTIFIER, words.POLICY_MONEY, words.DEDUCTION, words.MEASURE, words.AMOUNT
    counts_rows = column.is_counter and len(column.distinct) > 40
    return counts_rows or any(kind(column.words) for kind in kinds)


def _length(column: Column) -> float:
    """The days that most of a column's dates lie within."""
    spans = widened(column.spans)
    share = 0.03 if len(spans) > 20 and not column.is_yearly else 0
    return float(np.quantile(spans[:, 1], 1 - share) - np.quantile(spans[:, 0], share))


def unread_dates(columns: Sequence[Column]) -> list[str]:
    """A clause on a column that is named as the date of loss, but whose cells are not dates."""
    return [
        f"{quoted(c.name)} holds {quoted(c.filled[0])}, which is not read as a date"
        for c in columns
        if words.DATE(c.words) and c.filled and not (c.is_dates or c.is_numeric)
        if _rank(c) >= _UNNAMED and re.search(r"\d\d", c.filled[0])
    ][:1]


def which_dates(candidates: Sequence[tuple[Column, ...]], account: Account) -> tuple[str, ...]:
    """The columns that give the date of loss; none if the file has only dates of other things."""
    top = max((_rank(parts[-1]) for parts in candidates), default=_OTHER)
    if top == _OTHER:
        if candidates:
            account.caveats.append(f"{quoted(candidates[0][-1].name)} is not a date of loss")
        return ()
    best = [parts for parts in candidates if _rank(parts[-1]) == top]
    fullest = max(len(parts[-1].filled) for parts in best)
    best = [parts for parts in best if len(parts[-1].filled) >= 0.9 * fullest]
    best = [parts for parts in best if len(parts[-1].distinct) > 1] or best
    best = [parts for parts in best if len(parts) > 1 or not parts[0].is_yearly] or best
    lengths = {parts: _length(parts[-1]) for parts in best}
    chosen, shortest = min(best, key=lengths.__getitem__), min(lengths.values())
    if max(lengths.values()) < 1.05 * shortest:
        chosen = min(best, key=lambda parts: parts[-1].spans.mean())
    elif top != _LOSS:
        # Dates of policies or births scatter before the losses, and those of payments after them.
        # But the tightest dates may also be those of one year's policies, with their losses later.
        start, end = chosen[-1].spans.min(), chosen[-1].spans.max()
        rivals = [
            parts
            for parts in best
            if lengths[parts] > 1.5 * shortest
            and start <= parts[-1].spans.min() < end
            and parts[-1].spans.max() < end + 400
        ]
        if rivals or len(chosen[-1].distinct) < 5:
            names = [[column.name for column in parts] for parts in best]
            text = f"{' and '.join(brief(n[0]) for n in names)} cover different periods."
            answers = {n[0]: {"date_column": n if len(n) > 1 else n[0]} for n in names}
            raise Question("date column", f"{text} Which is the date of loss?", answers | _NO_DATES)
    return tuple(column.name for column in chosen)


def joined(parts: Mapping[Column, Labels]) -> Labels:
    """The labels of a day, month or quarter and of a year, as those of one column."""
    first, *rest = parts.values()
    if rest and is_quarters(next(iter(parts))):
        first = first._replace(texts=[text and f"Q{text}" for text in first.texts])
    for part in rest:
        codes, pairs = pd.factorize(first.codes.astype(np.int64) * len(part.texts) + part.codes)
        places = (divmod(int(pair), len(part.texts)) for pair in pairs)
        texts = ["/".join(filter(None, (first.texts[a], part.texts[b]))) for a, b in places]
        first = Labels(texts, codes.astype(np.int32))
    return first


def filled_down(labels: Labels) -> Labels:
    """Years that are written once above their rows, as in merged cells, given to each row."""
    if "" not in labels.texts or len(labels.texts) > 100 or labels.texts[0] == "":
        return labels
    written = labels.codes != labels.texts.index("")
    if written.sum() >= min(len(labels.texts), len(written) / 2):
        return labels
    last = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
    return Labels(labels.texts, labels.codes[last])


def _extent(spans: Spans) -> int:
    dated = spans[spans[:, 0] > 0]
    return int(dated[:, 1].max() - dated[:, 0].min())


def spans_in_order(
    labels: Labels, counts: NDArray[np.intp], order: str | None, first_row: int
) -> Spans:
    """The days of each label, in the one order of day and month that fits those in use."""
    texts = [text if count else "" for text, count in zip(labels.texts, counts, strict=True)]
    open_order = not order and any(re.match(r"\D*\d\d?\D+\d\d?\D+\d", text) for text in texts)
    names = ORDERS if open_order else [order or "dmy"]
    readings = {name: read_spans(texts, name, named=True) for name in names}
    dated = {name: int(counts[spans[:, 0] > 0].sum()) for name, spans in readings.items()}
    if not max(dated.values()):
        example = brief(next(filter(None, texts), ""))
        if order and any_order(texts, named=True).any():
            raise InputError("date order", f"{example} is no date in the order {order}")
        raise Question("date column", f"holds no dates, but {example}.", _NO_DATES)
    fitting = {name: readings[name] for name in names if dated[name] == max(dated.values())}
    extents = {name: _extent(widened(spans)) for name, spans in fitting.items()}
    # Year first with two digits is rare, and counts only where it makes the period shorter.
    if "ymd" in fitting and any(days <= extents["ymd"] for days in list(extents.values())[:-1]):
        del fitting["ymd"]
    if "dmy" in fitting and all(
        "." in t for t, day in zip(texts, fitting["dmy"], strict=True) if day[0]
    ):
        fitting.pop("mdy", None)
    name, spans = next(iter(fitting.items()))
    unclear = np.zeros(len(texts), bool)
    for rival in fitting:
        if abs(extents[rival] / extents[name] - 1) > 1e-3:
            unclear |= fitting[rival][:, 0] != spans[:, 0]
    # A few cells in the other order are slips, and are reported as undated; many are a conflict.
    if open_order:
        opposed = (readings["mdy" if name == "dmy" else "dmy"][:, 0] > 0) & (spans[:, 0] == 0)
        unclear = opposed if opposed.sum() > 0.02 * len(texts) else unclear
    if unclear.any():
        place = int(unclear.argmax())
        row = first_row + int(np.argmax(labels.codes == place))
        ways = {"Day first": "dmy", "Month first": "mdy", "Year first": "ymd"}
        raise Question(
            "date order",
            f"does {brief(texts[place])} in row {row} start with the day, the month or the year? "
            "The column does not settle it.",
            {label: {"date_order": way} for label, way in ways.items()} | _NO_DATES,
        )
    return spans


def _far_ends(spans: Spans, counts: NDArray[np.intp]) -> NDArray[np.intp]:
    """The earliest labels, if they are few and a gap that chance cannot explain parts them off."""
    order = np.argsort(spans[:, 0])
    starts, ends, before = spans[order, 0], spans[order, 1], np.cumsum(counts[order])[:-1]
    total = int(counts.sum())
    # The rest is measured without its own far end, which may be stray too.
    late = ends[np.searchsorted(np.cumsum(counts[order]), 0.9 * total)]
    gaps, rest = starts[1:] - ends[:-1], np.maximum(late - starts[1:], 1)
    unlikely = 0.9 * (total - before) * np.log1p(np.maximum(gaps, 0) / rest) > math.log(1e5)
    few = before <= np.where(
        gaps > 3 * rest + 3650, 0.2 * total, max(2 if total >= 20 else 1, 0.02 * total)
    )
    cuts = np.flatnonzero(few & unlikely & (gaps > np.maximum(90, 0.1 * rest)))
    return order[: cuts[-1] + 1] if len(cuts) else order[:0]


def without_strays(
    labels: Labels, spans: Spans, counts: NDArray[np.intp], account: Account
) -> Spans:
    """The spans, with none for placeholders and for dates far from all the others."""
    real = (spans[:, 0] > 0) & (counts > 0)
    stray = real & (spans[:, 0] > date(2100, 12, 31).toordinal())
    marks = real & np.isin(spans[:, 0], _PLACEHOLDERS)
    if (others := spans[real & ~marks, 0]).size:
        stray |= marks & (spans[:, 0] < others.min() - 5 * 365)
    if len(places := np.flatnonzero(real & ~stray)) > 1:
        wide = widened(spans[places])
        stray[places[_far_ends(wide, counts[places])]] = True
        stray[places[_far_ends(-wide[:, ::-1], counts[places])]] = True
    if stray.any() and (real & ~stray).any():
        count, example = int(counts[stray].sum()), quoted(labels.texts[int(stray.argmax())])
        which = (
            f"{count:,} stray dates, such as {example}, do"
            if count > 1
            else f"the stray date {example} does"
        )
        account.caveats.append(f"{which} not set the period")
        real &= ~stray
    return widened(np.where(real[:, None], spans, 0))


def period_of(spans: Spans, undated: int, years: tuple[float, float] | None = None) -> Period:
    """The period from the first of the spans to the last, within the chosen `years`."""
    dated = spans[spans[:, 0] > 0]
    start, end = int(dated[:, 0].min()), int(dated[:, 1].max())
    if years:
        whole = period_of(spans, 0)
        start = max(start, months_from(int(years[0]), 1, 12)[0])
        end = min(end, months_from(int(years[1]), 1, 12)[1])
        if start >= end:
            raise InputError("years", f"the file covers {whole}, and none of those years")
    first, last = date.fromordinal(start), date.fromordinal(end - 1)
    length, calendar = (end - start) / _YEAR_DAYS, last.year - first.year + 1
    # The first and last claims fall a little inside the years that were observed.
    return Period(first, last, calendar if length > 0.98 * calendar else length, undated)


def indexed(values: Array, years: NDArray[np.int16], period: Period, account: Account) -> Array:
    """The amounts at the prices of the period's last year. Undated ones count from its middle."""
    rate, last = account.choices.inflation, period.last.year
    account.caveats.append(f"indexed by {percent(rate)} a year to {last}")
    ages = np.where(years > 0, last - years, (last - period.first.year) / 2)
    return values * (1 + rate) ** ages


def trend_cautions(by_year: pd.DataFrame) -> list[str]:
    """Sentences on a last year with too few claims, and on a book that grows or shrinks."""
    years, counts = by_year.index.to_numpy(), by_year["claims"].to_numpy()
    shares, found = by_year["share of year"].to_numpy(), []

    def differ(these: slice, those: slice) -> float:
        """The ratio of two rates of claims, or 1 if chance can explain it."""
        these_count, total = counts[these].sum(), counts[these].sum() + counts[those].sum()
        share = shares[these].sum() / (shares[these].sum() + shares[those].sum())
        if abs(these_count - share * total) <= 3 * math.sqrt(total * share * (1 - share)):
            return 1.0
        return float(these_count * (1 - share) / (share * max(total - these_count, 0.5)))

    end = len(years)
    if end > 1 and differ(slice(-1, None), slice(-4, -1)) < 0.7:
        end -= 1
        found.append(
            f"{years[-1]} has few claims for its length ({counts[-1]:,}), and may not be fully "
            "reported; if so, leave it out."
        )
    elif end > 1 and shares[-1] < 0.9:
        found.append(f"{years[-1]} is incomplete, and counts as {shares[-1]:.2f} of a year.")
    third = max(end // 3, 1)
    early, late = slice(0, third), slice(end - third, end)
    if end > 1 and not 1 / 1.3 < (ratio := differ(late, early)) < 1.3:
        first, last = (counts[part].sum() / shares[part].sum() for part in (early, late))
        found.append(
            f"The book seems to {'grow' if ratio > 1 else 'shrink'}, from {first:,.0f} to "
            f"{last:,.0f} claims a year; recent years describe it better than the average."
        )
    return found
