"""Which column holds the claims? The whole cost of each, and never another sum of money."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from riskcore.data import vocabulary as words
from riskcore.data.amounts import currency_in
from riskcore.data.choices import Question
from riskcore.data.files.converter import UNSAVED_FORMULA
from riskcore.data.meaning.columns import Column, rank_correlation
from riskcore.validation import brief

# How surely a name means the cost of a claim.
OTHER, UNKNOWN, VAGUE, SOME_AMOUNT, CLAIM, INCURRED = range(-1, 5)
_CLAIM_LIKE_SPREAD = 3
_MOST_COMPARED = 12


def name_rank(column: Column) -> int:
    """How surely the column's name means the cost of a claim."""
    name = column.words
    money = words.AMOUNT(name) or words.PAID(name) or words.INCURRED(name)
    # "Loss before deductible" and "insured loss" are claims; "loss adjustment expense" is not.
    bare = re.sub(r"\b(?:net of|gross of|before|after|incl\w*|excl\w*|inkl|exkl|\+) .*", "", name)
    bare = re.sub(r"insured (?=loss|claim|damage)", "", bare)
    if any(kind(bare) for kind in (words.EXPENSE, words.DEDUCTION, words.POLICY_MONEY)):
        return OTHER
    labels = words.IDENTIFIER, words.MEASURE, words.DATE, words.YEAR, words.MONTH
    strong = words.AMOUNT(name) or (words.LOSS(name) and currency_in(name))
    is_label = any(kind(name) for kind in labels) and not strong
    if column.is_count or (is_label and not (words.CUMULATIVE(name) or _is_money(column))):
        return OTHER
    if words.RESERVE(name) and not words.PAID(words.RESERVE.removed(name)):
        return VAGUE
    if words.INCURRED(name) or words.RESERVE(name):
        return INCURRED
    if words.LOSS(name) or words.PAID(name):
        return CLAIM
    if words.CLAIM(name):
        is_id = column.is_serial or column.is_counter or column.is_small_count
        return OTHER if is_id and not (money or words.VALUE(name)) else CLAIM
    rest = words.FILLER.removed(words.VALUE.removed(words.AMOUNT.removed(name)))
    is_plain = not rest or bool(currency_in(rest) and " " not in rest)
    if money:
        return CLAIM if is_plain else SOME_AMOUNT
    if words.VALUE(name) or currency_in(name):
        return SOME_AMOUNT if is_plain else VAGUE
    return UNKNOWN


def _is_money(column: Column) -> bool:
    """Whether a column named partly as a label, such as "loss this year", holds money after all."""
    name = column.words
    named = words.LOSS(name) or words.PAID(name) or words.INCURRED(name) or words.CLAIM(name)
    measured = words.MEASURE(name) or words.IDENTIFIER(name)
    return named and not measured and not column.is_whole and column.spread > _CLAIM_LIKE_SPREAD


def _could_be_sizes(column: Column) -> bool:
    """Whether the numbers could be sizes of claims, given what the name says."""
    if not column.is_numeric or not (column.values > 0).any():
        return column.is_numeric and name_rank(column) >= CLAIM and not column.is_flag
    if name_rank(column) >= SOME_AMOUNT:
        return not column.is_flag or (len(column.values) < 3 and column.values.all())
    labels = column.is_counter or column.is_years or column.is_small_count or column.is_dates
    constant = len(column.values) > 2 and not np.ptp(column.values)
    return not (labels or constant or (column.is_serial and len(column.values) > 4))


def _parts_of(total: Column, others: Sequence[Column]) -> tuple[Column, ...]:
    """The columns that add up to `total` in nearly every row, if any do."""
    whole = np.nan_to_num(total.by_row[:300])
    cells = {other: np.nan_to_num(other.by_row[:300])[whole != 0] for other in others}
    whole = whole[whole != 0]
    slack = 1e-6 * np.abs(whole) + (
        1.01 if total.is_whole and whole.sum() > 100 * len(whole) else 0.011
    )
    smaller = [c for c, v in cells.items() if v.any() and np.mean(v <= whole + slack) > 0.8]
    for count in range(2, 6) if len(whole) >= 3 else ():
        for parts in combinations(smaller, count):
            if np.mean(np.abs(sum(cells[part] for part in parts) - whole) <= slack) >= 0.9:
                return parts
    return ()


def _total_of_parts(candidates: Sequence[Column], numeric: Sequence[Column]) -> Column | None:
    """The column that is the sum of others, as incurred is of paid and outstanding."""
    pool = [*candidates, *(c for c in numeric if c not in candidates)][:_MOST_COMPARED]
    sums = {
        total: parts
        for total in candidates[:_MOST_COMPARED]
        if (parts := _parts_of(total, [other for other in pool if other is not total]))
    }
    inner = {part for parts in sums.values() for part in parts}
    tops = [total for total in sums if total not in inner]
    # Whether claims count before or after a deductible or a recovery is for the user to say.
    if len(tops) != 1 or any(words.DEDUCTION(part.words) for part in inner):
        return None
    family = max(name_rank(column) for column in (*tops, *inner))
    outside = [name_rank(c) for c in candidates if c not in inner and c not in tops]
    best = max(outside, default=OTHER)
    return tops[0] if best <= max(family - 1, UNKNOWN) or best <= family == INCURRED else None


def goes_with(amount: Column, count: Column) -> bool:
    """Whether the amount is there in just those rows in which `count` counts a claim."""
    if count is amount or not count.is_small_count or not 0.2 < count.zero_share < 1:
        return False
    has_amount, has_claim = (np.nan_to_num(column.by_row) > 0 for column in (amount, count))
    return bool((has_amount & has_claim).sum() >= 0.8 * (has_amount | has_claim).sum())


def is_frequency_table(sizes: Column, counts: Column) -> bool:
    """Whether the sizes are in order, each once, and the counts fall as they grow."""
    steps = np.diff(sizes.values[: len(sizes.values) - (len(sizes.values) > 5)])
    in_order = len(steps) > 2 and ((steps > 0).all() or (steps < 0).all())
    return bool(
        in_order
        and counts.is_whole
        and counts.values.min() >= 0
        and not (counts.is_counter or counts.is_years or counts.is_serial or counts.is_dates)
        and rank_correlation(sizes.by_row, counts.by_row) < -0.6
    )


def _ask(text: str, columns: Sequence[Column], summed: Sequence[Column] = ()) -> Question:
    answers: dict[str, dict[str, object]] = {c.name: {"column": c.name} for c in columns[:20]}
    if len(summed) > 1:
        names = [column.name for column in summed]
        answers = {f"The sum of {' and '.join(names)}": {"column": names}} | answers
    return Question("column", text, answers)


def _listed(columns: Sequence[Column], joint: str = "or") -> str:
    names = [brief(column.name) for column in columns[:6]]
    return f" {joint} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _by_name(candidates: Sequence[Column]) -> tuple[Column, ...]:
    """The one column that is best named, or paid and outstanding together; or else nothing."""
    top = max(map(name_rank, candidates))
    best = [column for column in candidates if name_rank(column) == top]
    reserves = [c for c in candidates if words.RESERVE(c.words) and name_rank(c) == VAGUE]
    if top < INCURRED and reserves and len(best) == 1 and words.PAID(best[0].words):
        # A reserve that is never 0 may be the first estimate, and not what is left to pay.
        is_outstanding = len(reserves) == 1 and reserves[0].zero_share > 0
        return (best[0], reserves[0]) if is_outstanding else ()
    if len(best) > 1:
        converted = [column for column in best if currency_in(column.words)]
        totals = [column for column in best if words.TOTAL(column.words)]
        best = converted if len(converted) == 1 else totals or best
    rivals = [c for c in candidates if c not in best and c.spread > _CLAIM_LIKE_SPREAD]
    if top <= SOME_AMOUNT and any(name_rank(rival) >= top - 2 for rival in rivals):
        return ()
    return tuple(best) if len(best) == 1 and top >= SOME_AMOUNT else ()


def _by_numbers(candidates: Sequence[Column], numeric: Sequence[Column]) -> Column | None:
    """The one column whose numbers behave as claims do, where no name decides."""
    if len(numeric) == 2:
        for sizes, counts in (numeric, numeric[::-1]):
            if sizes is numeric[0] and sizes in candidates and is_frequency_table(sizes, counts):
                return sizes
    sparse = [c for c in candidates if any(goes_with(c, count) for count in numeric)]
    if len(sparse) == 1:
        return sparse[0]
    # Ages, shares and percentages stay below about 100, with no long tail.
    wide = [
        c
        for c in candidates
        if c.spread > _CLAIM_LIKE_SPREAD
        and (c.values.max() > 120 or c.values.max() > 4 * np.median(c.values[c.values > 0]))
    ]
    return wide[0] if len(wide) == 1 else None


def _unreadable(columns: Sequence[Column], rank: int) -> Column | None:
    """A column that is better named than `rank`, and whose cells hold digits but no numbers."""
    for column in columns:
        name = column.words
        named = words.AMOUNT(name) or words.LOSS(name) or words.PAID(name) or words.INCURRED(name)
        if named and not column.is_numeric and not column.is_dates and name_rank(column) > rank:
            digits = sum(bool(re.search(r"\d", cell)) for cell in column.filled)
            if 2 * digits > len(column.filled) or not column.filled:
                return column
    return None


def which_amount(columns: Sequence[Column]) -> tuple[str, ...]:
    """The column of the claims, or those that add up to them; or else a `Question`."""
    if len(columns) == 1:
        return (columns[0].name,)
    numeric = [column for column in columns if column.is_numeric]
    candidates = [c for c in numeric if name_rank(c) > OTHER and _could_be_sizes(c)]
    candidates.sort(key=name_rank, reverse=True)
    top = name_rank(candidates[0]) if candidates else OTHER
    for column in columns:
        is_unsaved = column.filled.count(UNSAVED_FORMULA) > len(column.filled) / 2
        if is_unsaved and name_rank(column) >= min(top, SOME_AMOUNT if top < INCURRED else top):
            return (column.name,)  # reading it says what is wrong
    if top < CLAIM and (unread := _unreadable(columns, max(top, VAGUE))):
        cell = f"holds cells such as {brief(unread.filled[0])}" if unread.filled else "is empty"
        text = f"{brief(unread.name)} {cell}, and no other column looks like amounts of claims."
        raise _ask(f"{text} Correct the file, or name the column.", candidates or columns)
    if not candidates:
        text = f"none of {_listed(columns, 'and')} looks like amounts of claims."
        raise _ask(f"{text} Is one of them that all the same?", numeric or columns)
    if total := _total_of_parts(candidates, numeric):
        return (total.name,)
    if chosen := _by_name(candidates):
        return tuple(column.name for column in chosen)
    likely = [c for c in candidates if name_rank(c) >= (top if top >= CLAIM else UNKNOWN)]
    reserves = [c for c in candidates if words.RESERVE(c.words) and c not in likely]
    if top < CLAIM and (found := _by_numbers(likely, numeric)) and name_rank(found) == top:
        return (found.name,)
    if len(candidates) == 1 and not (candidates[0].is_whole and candidates[0].values.max() <= 120):
        return (candidates[0].name,)
    rivals = [*likely, *reserves]
    summed = rivals if top >= CLAIM or all(c.spread > _CLAIM_LIKE_SPREAD for c in rivals) else ()
    text = f"the amounts may be in {_listed(rivals)}. Which holds the whole cost of a claim?"
    raise _ask(text, [*rivals, *(c for c in candidates if c not in rivals)], summed[:8])
