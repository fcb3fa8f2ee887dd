"""What is a row? One claim, one policy, one payment, one valuation, or a size with a count."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from riskcore.data import vocabulary as words
from riskcore.data.choices import ROW_MEANINGS, Choices, Question
from riskcore.data.meaning.account import quoted
from riskcore.data.meaning.columns import Column, rank_correlation
from riskcore.data.meaning.layouts import in_bands, not_sizes
from riskcore.data.meaning.which_amount import (
    SOME_AMOUNT,
    UNKNOWN,
    goes_with,
    is_frequency_table,
    may_be_frequency_table,
    name_rank,
)
from riskcore.numerics import Array
from riskcore.validation import brief

Positions = NDArray[np.integer]
_FEW_PAIRS = 5


def _counts_up_to(amount: Column, column: Column) -> bool:
    """Whether the amount grows with a column of whole numbers, named "claims" or nothing known."""
    is_bare = words.CLAIM(column.words) and not column.name_without(words.CLAIM)
    is_label = column.is_serial or column.is_counter or words.IDENTIFIER(column.words)
    if not column.is_whole or is_label or column.is_dates or words.AMOUNT(column.words):
        return False
    if not is_bare and (name_rank(column) != UNKNOWN or not column.spread > 3):
        return False
    is_smaller = len(column.values) > 7 and column.values.sum() < 0.02 * amount.values.sum()
    closeness = rank_correlation(amount.by_row, column.by_row)
    # A rank or a class of size follows the amount too, but leaves the ratio of the two unsteady.
    both = (amount.by_row > 0) & (column.by_row > 0)
    if not (is_smaller and closeness > 0.6 and both.any()):
        return False
    sizes = np.log(amount.by_row[both])
    return bool(is_bare or (sizes - np.log(column.by_row[both])).std() < 0.4 * sizes.std())


def _unnamed_counts(amount: Column, other: Column) -> Column | None:
    """The second of two columns, if its numbers show that it counts the sizes in the first."""
    if words.IDENTIFIER(other.words) or not may_be_frequency_table(amount, other):
        return None
    if is_frequency_table(amount, other) and not words.MEASURE(other.words):
        return other
    raise Question(
        "rows",
        f"does {brief(other.name)} say how many claims have the size in {brief(amount.name)}?",
        {
            ROW_MEANINGS["counts"]: {"rows": "counts", "count_column": other.name},
            f"{ROW_MEANINGS['claims']} a row": {"rows": "claims"},
        },
    )


def count_column(columns: Sequence[Column], amount: Column) -> Column | None:
    """The column that says how many claims have each size; a `Question` if they are totals."""
    others = [column for column in columns if column is not amount and column.is_numeric]
    named = [column for column in others if column.is_count or _counts_up_to(amount, column)]
    if not named:
        return _unnamed_counts(amount, others[0]) if len(columns) == 2 and others else None
    if words.BAND(amount.words):
        raise in_bands(amount)
    count, has_amount = named[0], amount.by_row > 0
    several = np.mean(count.by_row[has_amount] > 1) if has_amount.any() else 0.0
    if has_amount.any() and np.mean(count.by_row[has_amount] == 0) > 0.1:
        return None  # it counts other claims, such as those of earlier years
    if not several or (several < 0.25 and amount.zero_share > 0.2):
        return None
    grows = rank_correlation(amount.by_row[has_amount], count.by_row[has_amount]) > 0.3
    summed = words.TOTAL(amount.words) or words.AVERAGE(amount.words) or amount.zero_share > 0.2
    by_class = any(c.is_dates or not c.is_numeric for c in columns)
    steps = np.diff(amount.values[:-1])
    in_order = (steps > 0).all() or (steps < 0).all()
    named_size = bool(re.search("size|severity|grosse|hohe|taille|tamano", amount.words))
    if not summed and not grows and (named_size or (in_order and (len(steps) > 3 or not by_class))):
        return count
    reason = f"{brief(count.name)} counts up to {count.values.max():,.0f} claims in a row"
    raise not_sizes(amount, reason, count_column=count.name)


def several_claims(columns: Sequence[Column], amount: Column) -> list[str]:
    """A clause for a file of policies, if some of them have more than one claim."""
    counts = [c for c in columns if c.is_count and goes_with(amount, c) and c.values.max() > 1]
    return [f"a policy's total counts as one claim, whatever {quoted(c.name)} is" for c in counts][
        :1
    ]


def holds_policies(columns: Sequence[Column], amount: Column) -> bool:
    """Whether the rows are policies, many of them without a claim."""
    of_policies = words.POLICY, words.POLICY_MONEY
    named = any(kind(c.words) or "expos" in c.words for c in columns for kind in of_policies)
    counted = any(goes_with(amount, column) for column in columns)
    return amount.zero_share > (0.2 if counted else 0.5 if named else 1)


def _names_claims(column: Column) -> bool:
    """Whether the name says "claim number", or says "claim" above labels such as C017."""
    name, rest = column.words, column.name_without(words.CLAIM, words.LOSS, words.IDENTIFIER)
    if re.search("dossier|expediente|pratica|akte", name):
        return not column.is_named_for_dates
    if rest or "claimant" in name or not (words.CLAIM(name) or words.LOSS(name)):
        return False
    is_coded = bool(re.search(r"\d", column.filled[0])) and len(column.distinct) > 12
    stem = words.CLAIM.pattern.match(name)
    return words.IDENTIFIER(name) or bool(is_coded and stem and len(name) - stem.end() < 3)


def id_columns(columns: Sequence[Column], used: Sequence[str], choices: Choices) -> list[Column]:
    """The columns that may name the claim of each row, the likeliest first."""
    dates = sum(column.is_dates for column in columns)

    def may_be_id(column: Column) -> bool:
        if column.name in used or len(column.filled) < 0.7 * len(column.cells) or column.is_count:
            return False
        if column.is_numeric and not column.is_whole:
            return False
        is_dated = (
            column.is_named_for_dates
            or (column.is_dates and len(column.distinct) < 60)
            or (column.is_dates and not column.is_numeric)
        )
        if is_dated and not words.IDENTIFIER(column.words):
            return False
        if _names_claims(column):
            return True
        if column.is_numeric and name_rank(column) >= SOME_AMOUNT:
            return False
        kinds = words.POLICY, words.EVENT, words.MEASURE, words.POLICY_MONEY, words.DEVELOPMENT
        if any(kind(column.words) for kind in (*kinds, words.PLACE)) or column.is_named_for_dates:
            return False
        repeats = len(column.distinct) < len(column.filled)
        many = len(column.distinct) >= max(3, len(column.filled) / 20)
        coded = all(re.search(r"\d", cell) for cell in column.distinct[:5])
        return many and coded and (bool(choices.rows) or dates > 1 or repeats)

    found = filter(may_be_id, columns)
    return sorted(found, key=lambda c: (not _names_claims(c), not words.IDENTIFIER(c.words)))[:3]


@dataclass(frozen=True)
class Groups:
    """Rows by claim. `order` lists them claim by claim, and a claim's first is at `starts`."""

    order: Positions
    starts: Positions

    @classmethod
    def of(cls, keys: NDArray[np.uint64]) -> "Groups":
        # The rows of a claim are mostly next to each other, and then need no sorting.
        is_new = np.append(True, (keys[1:] != keys[:-1]) | (keys[1:] == 0))
        if not _repeats(keys[is_new]):
            return cls(np.arange(len(keys), dtype=np.int32), np.flatnonzero(is_new))
        order = np.argsort(keys, kind="stable").astype(np.int32)
        ranked = keys[order]
        is_new = np.append(True, (ranked[1:] != ranked[:-1]) | (ranked[1:] == 0))
        return cls(order, np.flatnonzero(is_new))

    def by_time(self, time: NDArray[np.number]) -> "Groups":
        """The same, with each claim's rows from the earliest to the latest."""
        if (falls := np.diff(time[self.order]) < 0).sum() == falls[self.starts[1:] - 1].sum():
            return self
        ranks = np.zeros(len(self.order))
        ranks[self.starts] = float(np.ptp(time)) + 1
        np.cumsum(ranks, out=ranks)
        np.add(ranks, time[self.order], out=ranks)
        return Groups(self.order[np.argsort(ranks, kind="stable")], self.starts)

    def pairs(self, values: NDArray[np.number]) -> tuple[Array, Array]:
        """The value in each row that has a later one of its claim, and the value in that one."""
        follows = np.ones(len(self.order), bool)
        follows[self.starts] = False
        later = np.flatnonzero(follows[:200_000])
        return values[self.order[later - 1]].astype(float), values[self.order[later]].astype(float)

    def is_steady(self, values: NDArray[np.number]) -> bool:
        """Whether the rows of a claim agree in these values."""
        return bool(np.mean(np.equal(*self.pairs(values))) >= 0.95)


@dataclass(frozen=True)
class Grouping:
    """Several rows for each claim. `varying` names the dates that are those of the rows."""

    meaning: str
    claim: str
    groups: Groups
    clock: str | None
    varying: tuple[str, ...]


def _belong_together(keys: NDArray[np.uint64], times: Sequence[NDArray[np.number]]) -> bool:
    """Whether the few rows of each id lie close in time or, without dates, next to each other.

    Those of a claim do. Those of a branch or a customer are scattered like any others.
    """
    groups = Groups.of(keys)
    if not _FEW_PAIRS * 2 <= len(keys) - len(groups.starts) <= 0.9 * len(keys):
        return False
    if not times:
        return bool(np.mean(np.subtract(*groups.pairs(np.arange(len(keys)))) == -1) > 0.9)
    by_chance = Groups.of(np.random.default_rng(0).permutation(keys))

    def gap(rows: Groups, time: NDArray[np.number]) -> float:
        return float(np.abs(np.subtract(*rows.pairs(time))).mean())

    return any(gap(groups, time) < 0.35 * gap(by_chance, time) for time in times)


def _meaning_by_numbers(before: Array, after: Array, few_dates: bool) -> str | None:
    """Valuations of a claim stay close or rise; its payments go up and down."""
    if len(before) < _FEW_PAIRS or (np.mean(before == after) > 0.9 and not few_dates):
        return None
    close = np.mean(np.abs(after - before) <= 0.35 * np.maximum(np.abs(before), np.abs(after)))
    if np.mean(after >= before) >= 0.9 or close >= 0.75:
        return "valuations"
    return "payments" if np.mean(after < 0.7 * before) >= 0.2 else None


def _meaning_by_names(clock: Column | None, amount: Column) -> str | None:
    when = clock.words if clock else ""
    if words.CUMULATIVE(amount.words) or words.VALUATION_DATE(when):
        return "valuations"
    if words.PAID(when) or re.search(
        "trans|txn|buchung|book|posting|movement", f"{when} {amount.words}"
    ):
        return "payments"
    if words.INCURRED(amount.words):
        return "valuations"
    return (
        "payments" if re.search("payment|zahlung|paiement|pago|pagamento", amount.words) else None
    )


def repeating(
    ids: Mapping[Column, NDArray[np.uint64]], choices: Choices, of_policies: bool
) -> dict[Column, NDArray[np.uint64]]:
    """The ids that repeat. If one that is named as the claim's does not, no other is that."""
    named = [column for column in ids if _names_claims(column) or choices.id_column]
    possible = named if named or of_policies else ids
    found = {column: ids[column] for column in possible if _repeats(ids[column])}
    return found if all(column in found for column in named) else {}


def _repeats(keys: NDArray[np.uint64]) -> bool:
    if ((keys[1:] == keys[:-1]) & (keys[1:] != 0)).any():
        return True
    ranked = np.sort(keys)
    return bool(((ranked[1:] == ranked[:-1]) & (ranked[1:] != 0)).any())


def grouping(
    ids: Mapping[Column, NDArray[np.uint64]],
    times: Mapping[Column, NDArray[np.number]],
    amount: Column,
    values: Array,
    choices: Choices,
    notes: list[str],
) -> Grouping | None:
    """How rows make up claims, if an id repeats. `times` holds the rows' dates and lags."""
    meaning: str | None = choices.rows
    for column, keys in ids.items():
        groups = Groups.of(keys)
        repeats = len(keys) - len(groups.starts)
        varying = [c for c, time in times.items() if not groups.is_steady(time)]
        steady = [c for c in times if c not in varying and c.is_dates and len(c.distinct) > 1]
        steady = [c for c in steady if not words.OTHER_DATE(c.words)]
        clock = max(varying, key=_clock_rank, default=None)
        if choices.valuation_column:
            clock = next(iter(times))
        if clock is not None:
            groups = groups.by_time(times[clock])
        few_dates = clock is not None and 3 * len(clock.distinct) < len(clock.filled)
        by_name = _meaning_by_names(clock, amount)
        is_named = _names_claims(column) or choices.id_column is not None
        if not (meaning or is_named):
            # An unnamed id shows itself by rows that share their date of loss.
            by_day = any(not c.is_yearly for c in steady)
            generic = words.IDENTIFIER(column.words) and (by_name or not times or steady)
            if repeats < 0.1 * len(keys):
                continue
            if not (generic or by_day or (steady and clock)):
                dated = [time for c, time in times.items() if c.is_dates and len(c.distinct) > 1]
                if _belong_together(keys, dated):
                    raise _ask(column, repeats)
                continue
        if not meaning:
            by_numbers = _meaning_by_numbers(*groups.pairs(values), few_dates)
            said = set(filter(None, [by_name, by_numbers]))
            # Without a name for it, rows of one claim must show a date that they share.
            is_shown = bool(by_name or (clock and steady))
            if is_named and clock and not is_shown:
                # Numbers that start afresh each year repeat too, with unrelated amounts.
                is_shown = by_numbers == "valuations" or _belong_together(keys, [times[clock]])
            if len(said) == 1 and is_shown and not (clock and _is_loss(clock)):
                meaning = said.pop()
            elif repeats <= 0.01 * len(keys):
                notes.append(
                    f"{repeats:,} rows repeat an earlier {brief(column.name)}; each counts."
                )
                return None
            else:
                raise _ask(column, repeats)
        names = tuple(c.name for c in varying) if steady else ()
        return Grouping(meaning, column.name, groups, clock.name if clock else None, names)
    return None


def _is_loss(column: Column) -> bool:
    name = column.words
    of_loss = words.LOSS_DATE(name) or words.LOSS(name) or words.CLAIM(name)
    return of_loss and _clock_rank(column) == 0


def _clock_rank(column: Column) -> int:
    kinds = words.LATER_DATE, words.PAID, words.DEVELOPMENT, words.VALUATION_DATE
    return max((rank for rank, kind in enumerate(kinds, 1) if kind(column.words)), default=0)


def _ask(column: Column, repeats: int) -> Question:
    answers = {
        ROW_MEANINGS[meaning]: {"rows": meaning, "id_column": column.name}
        for meaning in ("payments", "valuations")
    }
    return Question(
        "rows",
        f"{repeats:,} row{'s repeat' if repeats > 1 else ' repeats'} an earlier "
        f"{brief(column.name)}. Is a row one payment of a claim, one valuation of it, or a claim "
        "of its own?",
        answers | {ROW_MEANINGS["claims"]: {"rows": "claims"}},
    )


def claims_of_groups(found: Grouping, values: Array) -> tuple[Positions, Array]:
    """Each claim's first row and its amount, in the order of the file."""
    order, starts = found.groups.order, found.groups.starts
    if found.meaning == "payments":
        payments = values[order]
        amounts = np.add.reduceat(payments, starts)
        # A payment and its reversal cancel, though not to the last bit.
        amounts[
            np.abs(amounts) < 1e-12 * np.add.reduceat(np.abs(payments, out=payments), starts)
        ] = 0
    else:
        amounts = values[order[np.append(starts[1:], len(order)) - 1]]
    by_row = np.argsort(order[starts], kind="stable")
    return order[starts][by_row], amounts[by_row]
