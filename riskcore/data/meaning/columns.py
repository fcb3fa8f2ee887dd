"""What does each column hold? A sample of its cells shows that, and its name adds to it."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from riskcore.data import vocabulary as words
from riskcore.data.amounts import COMMA, POINT, Numbers, read_numbers
from riskcore.data.dates import Spans, any_order
from riskcore.data.files.table import Table
from riskcore.data.vocabulary import Words
from riskcore.numerics import Array

_MISSING = re.compile(r"|n/?a|nan|null|none|[-–.?]+|#.+", re.IGNORECASE)
_DATES_TRIED = 300
CLAIM_LIKE_SPREAD = 3


@dataclass(frozen=True, eq=False)
class Column:
    """A sample of a column's `cells`, with the `numbers` in them."""

    name: str
    cells: tuple[str, ...]
    numbers: Numbers

    @cached_property
    def words(self) -> str:
        """The name as plain words; empty if the file gives none."""
        return "" if re.fullmatch(r"column \d+", self.name) else words.plain(self.name)

    @cached_property
    def filled(self) -> list[str]:
        missing = set(filter(_MISSING.fullmatch, set(self.cells)))
        return [cell for cell in self.cells if cell not in missing]

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.filled))

    @cached_property
    def by_row(self) -> Array:
        """The number in each cell, or NaN. Cells like 1.234 are read as the others suggest."""
        marks = self.numbers.marks
        if (marks == COMMA).any() or (marks == POINT).any():
            values = self.numbers.under("point" if (marks == POINT).any() else "comma")
        else:
            values = np.maximum(self.numbers.under("point"), self.numbers.under("comma"))
        return np.where(np.abs(values) < 1e60, values, np.nan)

    @cached_property
    def values(self) -> Array:
        return self.by_row[~np.isnan(self.by_row)]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most cells are numbers, and not dates or addresses that look like them."""
        if not len(self.values) or 2 * len(self.values) < len(self.filled):
            return False
        if 2 * self.numbers.has_strange_unit.sum() < len(self.values):
            return True
        return len(self.numbers.units.unique()) <= 8 and not self.is_dates

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and bool((self.values == np.round(self.values)).all())

    @property
    def zero_share(self) -> float:
        """The share of rows with nothing, or 0."""
        return float(np.mean(np.nan_to_num(self.by_row) == 0))

    @cached_property
    def spread(self) -> float:
        """The ratio of the large positive values to the small ones. For claims it is above 3."""
        positive = self.values[self.values > 0]
        low, high = np.quantile(positive, [0.05, 0.95]) if len(positive) else (1, 1)
        return float(high / low)

    @cached_property
    def is_flat(self) -> bool:
        """Whether these are whole numbers with no large ones among them, as postcodes are."""
        positive = self.values[self.values > 0]
        if not self.is_whole or len(positive) < 20:
            return False
        return bool(positive.max() < min(3.2 * np.median(positive), 2.5 * positive.mean()))

    @property
    def is_claim_like(self) -> bool:
        """Whether the numbers differ as much as claims do."""
        return self.spread > CLAIM_LIKE_SPREAD and not self.is_flat

    def name_without(self, *kinds: Words) -> str:
        """What the name says besides these kinds of words."""
        rest = self.words
        for kind in (*kinds, words.FILLER):
            rest = kind.removed(rest)
        return rest

    @cached_property
    def is_counter(self) -> bool:
        """Whether the numbers go up in equal steps, as those of rows do."""
        steps = np.diff(self.values)
        steps = steps[steps != 0]
        if not self.is_whole or len(steps) < 2:
            return False
        return bool(np.mean(steps == 1) > 0.7 or (len(steps) > 5 and len(set(steps)) == 1))

    @property
    def is_flag(self) -> bool:
        return self.is_whole and set(self.values) <= {0, 1}

    @property
    def is_small_count(self) -> bool:
        """Whether the values are few, small and whole, as codes and numbers of claims are."""
        return self.is_whole and bool(np.quantile(np.abs(self.values), 0.9) <= 12)

    @property
    def is_serial(self) -> bool:
        """Whether these are whole numbers that all have about one length, as ids do."""
        return self.is_whole and self.spread < 2 and self.values.min() >= 1000

    @cached_property
    def is_years(self) -> bool:
        if not self.is_whole:
            return False
        low, high = np.quantile(self.values, [0.1, 0.9])
        return bool((low >= 1900 and high <= 2100) or (words.YEAR(self.words) and high < 100))

    @cached_property
    def is_named_for_dates(self) -> bool:
        return words.DATE(self.words) or words.YEAR(self.words) or words.MONTH(self.words)

    @cached_property
    def spans(self) -> Spans:
        """The days of those among some distinct cells that are dates."""
        tried = self.distinct[:: 1 + len(self.distinct) // _DATES_TRIED]
        named, none = self.is_named_for_dates, np.zeros((0, 2), np.int32)
        bare = (self.numbers.units.codes < 0) & ~np.isnan(self.by_row)
        if are_numbers := 2 * bare.sum() > len(self.filled):
            middle = np.median(self.by_row[bare])
            if middle < 100:
                named = words.YEAR(self.words) and not words.MEASURE(self.words)
            if not (named or 1900 <= middle <= 2100 or 19000101 <= middle <= 21001231):
                return none
        if not any_order(tried[:20], named=named).any():
            return none
        spans = any_order(tried, named=named)
        dated, counts = spans[:, 0] > 0, Counter(self.filled)
        share = np.average(dated, weights=[counts[cell] for cell in tried])
        return spans[dated] if share >= (0.8 if are_numbers and not named else 0.5) else none

    @property
    def is_dates(self) -> bool:
        """Whether the column holds dates, or labels of periods such as years."""
        return len(self.spans) > 0

    @property
    def is_yearly(self) -> bool:
        return self.is_dates and bool(np.median(np.diff(self.spans)) > 360)

    @cached_property
    def is_named_count(self) -> bool:
        """Whether the name says "number of claims", or only "count", and not of something else."""
        rest = self.name_without(words.COUNT, words.CLAIM, words.LOSS, words.TOTAL)
        is_plural = self.may_count_claims and self.is_small_count
        return (words.COUNT(self.words) and not rest) or is_plural

    @property
    def may_count_claims(self) -> bool:
        """Whether the name is only "claims", above modest whole numbers."""
        plural = re.fullmatch(r"claims|losses|sinistres|siniestros|sinistri|schades", self.words)
        return bool(plural and self.is_whole and np.median(self.values) < 100)

    @cached_property
    def is_count(self) -> bool:
        """Whether this is a number of claims, and not the number of a claim."""
        if not (self.is_named_count and self.is_whole and self.values.min() >= 0):
            return False
        if not words.IDENTIFIER(self.words) or re.search(r"(s|sinistri)$", self.words):
            return True
        rising = len(self.values) > 2 and self.values.min() > 0 and np.diff(self.values).min() >= 0
        if self.is_serial or (self.values.max() > 2 and (rising or self.is_counter)):
            return False
        is_bare = not (words.CLAIM(self.words) or words.LOSS(self.words))
        return self.is_small_count or (is_bare and len(self.values) < 60)


def profile(table: Table) -> dict[str, Column]:
    """Every column by its name."""
    cells = [cell for sample in table.sample.values() for cell in sample]
    numbers, size = read_numbers(pa.array(cells, pa.string())), len(cells) // len(table.sample)
    return {
        name: Column(name, sample, numbers.part(slice(place * size, (place + 1) * size)))
        for place, (name, sample) in enumerate(table.sample.items())
    }


def rank_correlation(first: Array, second: Array) -> float:
    """Spearman's correlation over the rows that have both numbers; 0 if it has no meaning."""
    both = ~np.isnan(first + second)
    ranks = [
        np.searchsorted(np.sort(v), v, "left") + np.searchsorted(np.sort(v), v, "right")
        for v in (first[both], second[both])
    ]
    varies = both.sum() > 2 and all(np.ptp(rank) for rank in ranks)
    return float(np.corrcoef(ranks)[0, 1]) if varies else 0.0
