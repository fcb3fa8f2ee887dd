"""Does the table hold single claims at all? Size bands, triangles and totals by period do not."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from riskcore.data import vocabulary as words
from riskcore.data.choices import ROW_MEANINGS, Question
from riskcore.data.dates import widened
from riskcore.data.files.limits import FIELD
from riskcore.data.meaning.columns import Column
from riskcore.errors import InputError
from riskcore.validation import brief

SERVES = "A list with one row for each claim, with its amount and date, would serve."
_NUMBER = r"\D{0,9}\d[\d.,'\s]*\D{0,5}"
_BETWEEN = r"[-–~<≤]|\.\.|\s(?:to|bis|à|a|tot|til+|do|до|and|und|et|en|e|y|hasta)\s|[,;] "
_UP_TO = r"[<>≤≥]|(?:up to|under|over|bis|ab|über|jusqu'à|hasta|tot|do|fino a) "
_BAND = re.compile(rf"[(\[]?{_NUMBER}(?:{_BETWEEN}){_NUMBER}|(?:{_UP_TO}){_NUMBER}", re.IGNORECASE)


def numbered_columns(columns: Sequence[Column]) -> dict[str, int]:
    """The columns whose names are a run of years or of lags, with those numbers."""
    runs: dict[str, dict[str, int]] = {}
    for column in columns:
        found = re.fullmatch(r"(\D*)(\d{1,4})(?: \d\d(?: \d\d)?)?(\D*)", column.words)
        if found and (column.is_numeric or not column.filled) and not column.is_small_count:
            runs.setdefault(f"{found[1]} {found[3]}".strip(), {})[column.name] = int(found[2])
    for stem, run in runs.items():
        numbers = list(run.values())
        if len(run) > 1 and len(set(np.diff(numbers))) == 1:
            if min(numbers) >= 1900:
                return run
            if len(run) > 2 and (not stem or words.DEVELOPMENT(stem) or _is_staircase(columns)):
                return run
    return {}


def _is_staircase(columns: Sequence[Column]) -> bool:
    """Whether three or more columns in a row each have one number fewer, or more, than the last."""
    counts = [np.count_nonzero(c.values) for c in columns if c.is_numeric and not c.is_years]
    steps = "".join({1: "+", -1: "-"}.get(int(step), " ") for step in np.diff(counts))
    return "--" in steps or "++" in steps


def _periods(columns: Sequence[Column]) -> list[Column]:
    """The columns that label years, quarters or months."""
    return [c for c in columns if c.is_dates and np.diff(widened(c.spans)).min() >= 28]


def _runs_through(outer: Column, inner: Column) -> bool:
    """Whether the rows take each value of `outer` in turn, and for it those of `inner`."""
    pairs = itertools.islice(zip(outer.cells, inner.cells, strict=True), 200)
    runs = [(pair, len(list(same))) for pair, same in itertools.groupby(pairs)]
    if len(runs) < 10 or len({length for _, length in runs[:-1]}) > 1:
        return False
    first, second = (np.diff(pd.factorize(np.array([p[k] for p, _ in runs]))[0]) for k in (0, 1))
    stays = first == 0
    return bool(
        stays.mean() > 0.5
        and np.mean(second[stays] == 1) > 0.9
        and np.sum(first == 1) >= max(3, 0.75 * np.sum(~stays))
    )


def _are_stacked(origin: Column, lag: Column, columns: Sequence[Column]) -> bool:
    """Whether the rows are those of several triangles, as for several lines of business."""
    cells = Counter(zip(origin.cells, lag.cells, strict=True))
    if len(cells) >= 10 and len(origin.distinct) > 3 and len(repeats := set(cells.values())) == 1:
        # If each row of each triangle has a label of its own, those are claims.
        labels = repeats.pop() * len(origin.distinct)
        return not any(len(c.distinct) == labels for c in columns if c not in (origin, lag))
    return _runs_through(origin, lag) or _runs_through(lag, origin)


def _is_triangle(columns: Sequence[Column]) -> bool:
    periods = _periods(columns)
    if any(len(c.distinct) == len(c.filled) for c in periods) and _is_staircase(columns):
        return True
    # Written as a list: each origin has each lag once, and later origins have fewer.
    lags = [c for c in columns if c in periods or (c.is_whole and 2 < len(c.distinct) <= 60)]
    has_ids = any(words.CLAIM(c.words) and words.IDENTIFIER(c.words) for c in columns)
    for origin, lag in ((o, c) for o in periods[:3] for c in lags[:8] if c is not o):
        is_lag = words.DEVELOPMENT(lag.words) or (lag.is_yearly and origin.is_yearly)
        if is_lag and not has_ids and _are_stacked(origin, lag, columns):
            return True
        pairs = set(zip(origin.cells, lag.cells, strict=True))
        sizes = sorted(origin.filled.count(cell) for cell in origin.distinct[:200])
        if len(pairs) == len(origin.cells) and len(sizes) > 2 and len(lag.distinct) == sizes[-1]:
            shrinks = len(sizes) > 3 and sizes == list(range(1, len(sizes) + 1))
            if words.DEVELOPMENT(lag.words) or shrinks:
                return True
    return False


def _bands(columns: Sequence[Column]) -> Column | None:
    """The column that gives each row a band of sizes, or its lower ends."""
    for column in columns:
        is_once_each = 2 < len(column.distinct) == len(column.filled) <= 200
        if (
            not is_once_each
            or column.is_dates
            or column.is_numeric
            or words.IDENTIFIER(column.words)
        ):
            continue
        bands = [cell for cell in column.filled if _BAND.fullmatch(cell)]
        # The lower ends of bands grow manyfold, unlike the first parts of ids such as 2021-17.
        ends = [
            int(re.findall(r"\d+", re.sub(r"[.,'\s](?=\d{3})", "", cell))[0][:15]) for cell in bands
        ]
        if (
            len(bands) >= 0.6 * len(column.filled)
            and max(ends) > 3 * min(ends)
            and ends in (sorted(ends), sorted(ends)[::-1])
        ):
            return column
    numeric = [column for column in columns if column.is_numeric and not column.is_counter]
    for lower, upper in itertools.pairwise(numeric):
        gaps = lower.by_row[1:] - upper.by_row[:-1]
        rising = np.nanmin(np.diff(lower.by_row), initial=1) > 0
        if len(gaps) > 1 and rising and np.mean((gaps >= 0) & (gaps <= 1)) >= 0.7:
            return lower
    return None


def in_bands(column: Column) -> InputError:
    """The refusal of a table that has a row for each band of sizes."""
    cause = f"counts claims in bands of size ({brief(column.name)}), which hide the large ones."
    return InputError(FIELD, f"{cause} {SERVES} So would exact sizes with their counts.")


def require_single_claims(columns: Sequence[Column]) -> None:
    """Refuse bands and triangles, and ask about a table that has years for column names."""
    if bands := _bands(columns):
        raise in_bands(bands)
    if _is_triangle(columns):
        cause = "is a run-off triangle: each amount is a total of many claims, not a claim's size."
        raise InputError(FIELD, f"{cause} {SERVES}")
    if run := numbered_columns(columns):
        first, *_, last = run
        raise Question(
            "rows",
            f"the columns {brief(first)} to {brief(last)} are periods. Is each cell one claim, or "
            f"each row one claim as valued in each period? If the cells are totals of several "
            f"claims, they are not sizes. {SERVES}",
            {
                "Each cell is one claim": {"rows": "cells"},
                "Each row is one claim; its last amount counts": {"rows": "valuations"},
            },
        )


def not_sizes(amount: Column, reason: str, **more: str) -> Question:
    """The question to put when the amounts seem to be totals."""
    answers = {f"{ROW_MEANINGS['claims']} a row all the same": {"rows": "claims"}}
    if more:
        answers[ROW_MEANINGS["counts"]] = {"rows": "counts", **more}
    return Question(
        "rows",
        f"{brief(amount.name)} seems to hold totals or averages of several claims, which are not "
        f"claim sizes: {reason}. {SERVES} Are they single claims after all?",
        answers,
    )


def require_no_totals_by_period(columns: Sequence[Column], amount: Column) -> None:
    """Ask about a table with one row for each period, or for each period and class."""
    classes = [
        c for c in columns if not c.is_numeric and not c.is_dates and 1 < len(c.distinct) < 30
    ]
    looks_summed = words.TOTAL(amount.words) or amount.spread < 3
    periods = _periods(columns)
    if any(column.is_dates and column not in periods for column in columns):
        return
    for period in periods:
        rows, count = len(period.filled), len(period.spans)
        spans = np.unique(widened(period.spans), axis=0)
        if count < 4 or (spans[1:, 0] != spans[:-1, 1]).any():
            continue
        if rows <= count + 1 and (looks_summed or (period.is_yearly and count >= 8)):
            raise not_sizes(amount, f"there is one row for each {brief(period.name)}")
        for other in classes:
            pairs = len(set(zip(period.cells, other.cells, strict=True)))
            is_complete = pairs == len(period.cells) == count * len(other.distinct)
            if is_complete and (looks_summed or not _varies_within(amount, other)):
                names = f"{brief(period.name)} and {brief(other.name)}"
                raise not_sizes(amount, f"there is one row for each {names}")


def _varies_within(amount: Column, classes: Column) -> bool:
    """Whether amounts of one class differ as much as single claims do."""
    labels = np.array(classes.cells)
    groups = [amount.by_row[(labels == label) & (amount.by_row > 0)] for label in classes.distinct]
    return bool(np.median([np.log(group).std() if len(group) else 0 for group in groups]) > 0.4)
