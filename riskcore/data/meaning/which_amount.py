"""Which column holds the claims? The whole cost of each, and never another sum of money."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from riskcore.data import vocabulary as words
from riskcore.data.amounts import currency_in
from riskcore.data.choices import Question
from riskcore.data.files.converter import UNSAVED_FORMULA
from riskcore.data.meaning.columns import Column, rank_correlation
from riskcore.validation import brief

# How surely a name means the cost of a claim.
OTHER, UNKNOWN, VAGUE, SOME_AMOUNT, CLAIM, INCURRED = range(-1, 5)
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
    labels = words.MEASURE, words.DATE, words.YEAR, words.MONTH
    is_numbered = words.IDENTIFIER(name) and (column.is_whole or not column.is_claim_like)
    strong = words.AMOUNT(name) or (words.LOSS(name) and currency_in(name))
    is_label = (is_numbered or any(kind(name) for kind in labels)) and not strong
    if column.is_count or (is_label and not (words.CUMULATIVE(name) or _is_money(column))):
        return OTHER
    if words.EARLIER(name) or (words.RESERVE(name) and not words.PAID(words.RESERVE.removed(name))):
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
        return CLAIM if is_plain else VAGUE if words.POLICY(name) else SOME_AMOUNT
    if words.VALUE(name) or currency_in(name):
        return SOME_AMOUNT if is_plain else VAGUE
    return OTHER if words.POLICY(name) and column.is_whole else UNKNOWN


def _is_money(column: Column) -> bool:
    """Whether a column named partly as a label, such as "loss this year", holds money after all."""
    name = column.words
    named = words.LOSS(name) or words.PAID(name) or words.INCURRED(name) or words.CLAIM(name)
    measured = words.MEASURE(name) or words.IDENTIFIER(name)
    return named and not measured and not column.is_whole and column.is_claim_like


def _could_be_sizes(column: Column) -> bool:
    """Whether the numbers could be sizes of claims, given what the name says."""
    if not column.is_numeric or not (column.values > 0).any():
        return column.is_numeric and name_rank(column) >= CLAIM and not column.is_flag
    if name_rank(column) >= SOME_AMOUNT:
        return not column.is_flag or (len(column.values) < 3 and bool(column.values.all()))
    labels = column.is_counter or column.is_years or column.is_small_count or column.is_dates
    constant = len(column.values) > 2 and not np.ptp(column.values)
    return not (labels or constant or (column.is_serial and len(column.values) > 4))


def _is_running_total(column: Column, numeric: Sequence[Column]) -> bool:
    """Whether the column grows, from row to row, by the amounts of another."""
    steps = np.diff(column.by_row[:50])
    return len(steps) > 3 and any(
        np.mean((np.abs(steps - other.by_row[1:50]) < 0.021) & (steps != 0)) > 0.8
        for other in numeric[:_MOST_COMPARED]
    )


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


def may_be_frequency_table(sizes: Column, counts: Column) -> bool:
    """Whether the sizes are in order, each once, and the largest has a small whole number."""
    steps = np.diff(sizes.values[: len(sizes.values) - (len(sizes.values) > 5)])
    if not (len(steps) > 2 and ((steps > 0).all() or (steps < 0).all()) and counts.is_whole):
        return False
    is_label = counts.is_counter or counts.is_years or counts.is_serial or counts.is_dates
    last = counts.values[len(steps) % len(counts.values) if steps[0] > 0 else 0]
    thins_out = len(steps) < 30 and last <= 0.2 * counts.values.max()
    return bool(not is_label and counts.values.min() >= 0 and (thins_out or _falls(sizes, counts)))


def _falls(sizes: Column, counts: Column) -> bool:
    return rank_correlation(sizes.by_row, counts.by_row) < -0.6


def is_frequency_table(sizes: Column, counts: Column) -> bool:
    """Whether, beyond that, the counts fall as the sizes grow."""
    return may_be_frequency_table(sizes, counts) and _falls(sizes, counts)


def _ask(text: str, columns: Sequence[Column], summed: Sequence[Column] = ()) -> Question:
    answers: dict[str, dict[str, Any]] = {c.name: {"column": c.name} for c in columns[:20]}
    if len(summed) > 1:
        names = [column.name for column in summed]
        answers = {f"The sum of {' and '.join(names)}": {"column": names}} | answers
    return Question("column", text, answers)


def _listed(columns: Sequence[Column], joint: str = "or") -> str:
    names = [brief(column.name) for column in columns[:6]]
    return f" {joint} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _may_be_ages(column: Column) -> bool:
    return column.is_whole and column.values.max() <= 120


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
        best = [c for c in best if not _may_be_ages(c)] or best
        converted = [column for column in best if currency_in(column.words)]
        totals = [column for column in best if words.TOTAL(column.words)]
        best = converted if len(converted) == 1 else totals or best
    rivals = [c for c in candidates if c not in best and c.is_claim_like]
    if top <= SOME_AMOUNT and any(name_rank(rival) >= top - 2 for rival in rivals):
        return ()
    return tuple(best) if len(best) == 1 and top >= SOME_AMOUNT else ()


def _by_numbers(candidates: Sequence[Column], numeric: Sequence[Column]) -> Column | None:
    """The one column whose numbers behave as claims do, where no name decides."""
    if len(numeric) == 2 and is_frequency_table(*numeric):
        # If the first column falls, it may as well hold the counts.
        rises = numeric[0].values[1] > numeric[0].values[0]
        is_clear = rises or not is_frequency_table(*numeric[::-1])
        return numeric[0] if is_clear and numeric[0] in candidates else None
    # Ages, shares and percentages stay below about 100, with no long tail.
    wide = [
        c
        for c in candidates
        if c.is_claim_like
        and (c.values.max() > 120 or c.values.max() > 4 * np.median(c.values[c.values > 0]))
    ]
    return wide[0] if len(wide) == 1 else None


def _other_parts(chosen: Column, candidates: Sequence[Column]) -> list[Column]:
    """Columns that may hold more of the claim than the best named one, or the claim itself."""
    name = chosen.words
    if words.INCURRED(name) or (words.TOTAL(name) and not words.PAID(name)):
        return []
    says_claim = words.CLAIM(name) or words.LOSS(name)
    kinds = words.CLAIM, words.LOSS, words.AMOUNT, words.VALUE
    is_whole_claim = says_claim and not (words.PAID(name) or chosen.name_without(*kinds))

    def may_be_part(other: Column) -> bool:
        if words.PART(name) or words.PART(other.words):
            return True
        # A reserve is 0 once a claim is settled, and most claims lack some heads of damage.
        return 0.05 < other.zero_share < 1 and not is_whole_claim

    def is_money(other: Column) -> bool:
        positive = other.values[other.values > 0]
        size = np.median(positive) / max(chosen.values.mean(), 1e-60)
        return (other.is_claim_like or len(positive) < 8) and bool(size > 0.01)

    return [
        c
        for c in candidates
        if c is not chosen and c.values.max() > 0 and is_money(c) and may_be_part(c)
    ]


def _require_claims_with(amount: Column, numeric: Sequence[Column]) -> None:
    """Ask about an amount that is there even in the rows that are marked as having no claim."""
    if any(kind(amount.words) for kind in (words.CLAIM, words.LOSS, words.PAID, words.INCURRED)):
        return
    for mark in numeric:
        rest = mark.name_without(words.CLAIM, words.LOSS, words.COUNT)
        named = words.CLAIM(mark.words) or words.LOSS(mark.words)
        if named and re.fullmatch(r"(is|has)? ?(flag|ind\w*)?", rest) and mark.is_small_count:
            without = mark.by_row == 0
            if 0.2 < without.mean() < 1 and np.mean(amount.by_row[without] > 0) > 0.5:
                raise _ask(
                    f"{brief(amount.name)} is filled even where {brief(mark.name)} shows no claim, "
                    "and no other column looks like amounts of claims. Use it anyway?",
                    [amount],
                )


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
    candidates = [c for c in candidates if not _is_running_total(c, numeric)]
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
        raise _ask(f"{text} Use one of them anyway?", numeric or columns)
    chosen = _among(candidates, numeric)
    if chosen[0].may_count_claims and any(words.POLICY(c.words) for c in numeric):
        text = f"{brief(chosen[0].name)} seems to count claims, and no column holds their amounts."
        raise _ask(f"{text} Use it anyway?", chosen)
    _require_claims_with(chosen[0], numeric)
    return tuple(column.name for column in chosen)


def _among(candidates: Sequence[Column], numeric: Sequence[Column]) -> tuple[Column, ...]:
    """The choice among columns that could all be claims. The best named comes first."""
    top = name_rank(candidates[0])
    if total := _total_of_parts(candidates, numeric):
        return (total,)
    sparse = [c for c in candidates if any(goes_with(c, count) for count in numeric)]
    if len(sparse) == 1 and top < CLAIM:
        return (sparse[0],)
    if chosen := _by_name(candidates):
        if len(chosen) > 1 or not (parts := _other_parts(chosen[0], candidates)):
            return chosen
        parts.insert(0, chosen[0])
        text = f"the amounts may be in {_listed(parts)}. Which holds the whole cost of a claim?"
        raise _ask(text, parts, parts[:8])
    likely = [c for c in candidates if name_rank(c) >= (top if top >= CLAIM else UNKNOWN)]
    reserves = [c for c in candidates if words.RESERVE(c.words) and c not in likely]
    if top < CLAIM and (found := _by_numbers(likely, numeric)) and name_rank(found) == top:
        return (found,)
    if len(candidates) == 1:
        (only,) = candidates
        if not (_may_be_ages(only) or (only.is_flat and top == UNKNOWN)):
            return (only,)
        text = f"{brief(only.name)} does not look like amounts of claims, nor does another column."
        raise _ask(f"{text} Use it anyway?", candidates)
    rivals = [*likely, *reserves]
    summed = rivals if top >= CLAIM or all(c.is_claim_like for c in rivals) else ()
    text = f"the amounts may be in {_listed(rivals)}. Which holds the whole cost of a claim?"
    raise _ask(text, [*rivals, *(c for c in candidates if c not in rivals)], summed[:8])
