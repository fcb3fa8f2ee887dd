"""What do the amounts stand for? Their decimal mark, sign and currency, and codes for "unknown"."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from riskcore.data import vocabulary as words
from riskcore.data.amounts import (
    COMMA,
    CURRENCIES,
    POINT,
    UNCLEAR_COMMA,
    UNCLEAR_POINT,
    Mask,
    Numbers,
    currency_in,
)
from riskcore.data.choices import NONE, SAME_CURRENCY, Question
from riskcore.data.files.table import Table
from riskcore.data.meaning.account import Account, quoted
from riskcore.data.meaning.columns import Column
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.validation import brief

_MARK_NAMES = {POINT: "point", COMMA: "comma"}
_NINES = np.array([10.0**n - step for n in range(4, 16) for step in (1, 0.1, 0.01)])
_THREE_DECIMALS = {"BHD", "IQD", "JOD", "KWD", "OMR", "TND"}


def _marks_shown(marks: np.ndarray) -> set[str]:
    return {name for mark, name in _MARK_NAMES.items() if (marks == mark).any()}


def _likely_mark(numbers: Numbers, table: Table, columns: Sequence[Column]) -> str | None:
    """The decimal mark where no cell of the column proves it, if the rest of the file does."""
    dots, commas = ((numbers.marks == mark).any() for mark in (UNCLEAR_POINT, UNCLEAR_COMMA))
    if dots and commas:
        return None
    if_grouping, if_decimal = ("comma", "point") if dots else ("point", "comma")
    units = set(numbers.units.categories) & set(CURRENCIES.values())
    has_hundreds = ((numbers.marks == 0) & (numbers.values >= 100) & (numbers.values < 1e3)).any()
    if units and not units & _THREE_DECIMALS:
        return if_grouping if has_hundreds or commas else None
    is_comma_separated = table.grid.delimiter == "," and not table.grid.is_converted
    if commas and is_comma_separated:
        return "point"
    shown = set[str]().union(*(_marks_shown(c.numbers.marks) for c in columns if c.is_numeric))
    if shown == {if_grouping} or (shown == {if_decimal} and not has_hundreds):
        return shown.pop()
    # Amounts with three decimals each: nothing may hint at a country that groups with dots.
    dotted_dates = any(c.is_dates and c.filled[0].count(".") == 2 for c in columns)
    round_share = (
        np.mean(np.round(1000 * numbers.values[numbers.marks == UNCLEAR_POINT]) % 10 == 0)
        if dots
        else 0
    )
    hints = has_hundreds or dotted_dates or round_share > 0.5 or table.grid.delimiter == ";"
    return "point" if dots and not hints and not shown else None


def amounts_in(
    name: str, numbers: Numbers, table: Table, columns: Sequence[Column], account: Account
) -> Array:
    """The column's numbers under its decimal mark."""
    unclear = numbers.marks >= UNCLEAR_POINT
    decimal: str | None = account.choices.decimal
    if unclear.any() and decimal is None:
        row = int(unclear.argmax())
        size = abs(float(numbers.values[row]))
        cell = f"{size:.3f}".replace(".", ".,"[numbers.marks[row] - UNCLEAR_POINT])
        if len(shown := _marks_shown(numbers.marks)) == 1:
            decimal = shown.pop()
        elif not shown and (decimal := _likely_mark(numbers, table, columns)):
            read = abs(float(numbers.part(slice(row, row + 1)).under(decimal)[0]))
            if "." in cell:
                meant = "marks thousands" if read > size else "is the decimal mark"
                account.caveats.append(f"the dot in {cell} {meant}")
        else:
            ways = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
            raise Question(
                "decimal mark",
                f"{cell!r} in row {table.start + row} of {brief(name)} may be {1000 * size:.0f} or "
                f"about {size:.1f}. Which is the decimal mark?",
                {label: {"decimal": mark} for mark, label in ways.items()},
            )
    values = numbers.under(decimal or "point")
    # A strange word beside a few numbers, as in "ca. 500", is a remark and not a currency.
    strange = numbers.has_strange_unit
    if strange.any() and strange.sum() < 0.2 * np.isfinite(values).sum():
        values = np.where(strange, np.nan, values)
    return values


def as_costs(values: Array, column: str, account: Account) -> Array:
    """The claims with their sign turned, if the file books them as negative."""
    sign, negative = account.choices.sign, np.count_nonzero(values < 0)
    if sign is None and negative > (positive := np.count_nonzero(values > 0)):
        raise Question(
            "sign",
            f"{brief(column)} holds {negative:,} negative amounts and {positive:,} positive. Which "
            "are the claims?",
            {"The negative amounts": {"sign": "negative"}, "The positive": {"sign": "positive"}},
        )
    if sign != "negative":
        return values
    account.caveats.append("with the sign turned")
    return -values


def _code(text: str) -> str:
    name = text.strip().lower().rstrip(".").removeprefix("us ")
    return CURRENCIES.get(name, text.strip().upper())


def currency_column(columns: Sequence[Column], amount: Column) -> str | None:
    """The column that gives the amount's currency: the nearest, unless its name gives it."""

    def holds_currencies(column: Column) -> bool:
        known = sum(
            (text.lower().removeprefix("us ") in CURRENCIES and len(text) != 1) or text in "$€£¥"
            for text in column.distinct[:50]
        )
        return 0 < len(column.distinct) < 200 and (
            known > 0.7 * len(column.distinct[:50])
            or (words.CURRENCY(column.words) and not re.search(r"\d", column.distinct[0]))
        )

    def distance(column: Column) -> tuple[int, int]:
        shared = set(column.words.split()) & set(amount.words.split())
        return -len(shared), abs(columns.index(column) - columns.index(amount))

    found = [column for column in columns if column is not amount and holds_currencies(column)]
    return min(found, key=distance).name if found and not currency_in(amount.words) else None


def in_one_currency(
    values: Array, units: pd.Categorical, used: Mask, account: Account
) -> tuple[Array, Mask]:
    """The amounts at the user's rates of exchange, and which rows are in a currency left out."""
    choices, names = account.choices, [_code(text) for text in units.categories]
    counts: dict[str, int] = {}
    if names:
        sizes = np.bincount(units.codes[used & (values != 0)] + 1, minlength=len(names) + 1)[1:]
        for name, size in zip(names, sizes.tolist(), strict=True):
            if name and size:
                counts[name] = counts.get(name, 0) + size
    present = account.currencies = sorted(counts, key=lambda name: -counts[name])
    left_out = np.zeros(len(values), bool)
    rates = {_code(name): rate for name, rate in choices.exchange_rates}
    missing = [name for name in present if name not in rates]
    # Until there are enough rates, the choice of a currency stands.
    if rates and (len(missing) <= 1 or not choices.currency):
        if len(missing) > 1 or len(missing) == len(present):
            cause = f"the file has {brief(present)}; give a rate for all but one of them"
            raise InputError("exchange rates", cause)
        values = values * np.array([*(rates.get(name, 1.0) for name in names), 1.0])[units.codes]
        shown = ", ".join(f"{quoted(name)} at {rates[name]:g}" for name in present if name in rates)
        account.caveats.append(f"converted with {shown}")
    elif choices.currency == SAME_CURRENCY:
        account.caveats += ["currencies are pooled as they stand"] * (len(present) > 1)
    elif choices.currency and present:
        if (kept := _code(choices.currency)) not in present:
            raise InputError("currency", f"the file has {brief(present)}, but not {brief(kept)}")
        left_out = np.array([*(name not in (kept, "") for name in names), False])[units.codes]
        account.caveats.append(f"only those in {quoted(kept)}")
    elif len(present) > 1:
        answers: Mapping[str, Mapping[str, str]] = {
            **{f"Only the {counts[n]:,} rows in {n}": {"currency": n} for n in present[:4]},
            "All are already in one currency": {"currency": SAME_CURRENCY},
        }
        raise Question(
            "currency",
            f"the amounts are in more than one currency: {', '.join(map(brief, present[:6]))}. "
            f"Which is to be used? Rates such as --exchange-rate {present[1]}=0.9 convert them.",
            answers,
        )
    return values, left_out


def _suspected_code(values: Array) -> tuple[float, bool] | None:
    """An amount of all nines that stands out from its neighbours, and whether beyond doubt."""
    if not any(
        (values == code).any() for code in _NINES[np.fmax.reduce(values, initial=0) >= _NINES]
    ):
        return None
    large = values[values >= _NINES[0]]
    nines = np.isin(large, _NINES)
    rest = float(large[~nines].max(initial=0)) or float(values[values < _NINES[0]].max(initial=0))
    for code in np.unique(large[nines])[::-1].tolist():
        count = int((large == code).sum())
        if code > rest and (count > 1 or code > 2 * rest or code > 1e5):
            return code, code > 1e5 and code > 20 * rest > 0
        near = values[(np.abs(values - code) < 0.2 * code) & (values != code)]
        if count >= 3 and count > 5 * np.unique(near, return_counts=True)[1].max(initial=0):
            return code, False
    return None


def unknown_codes(values: Array, used: Mask, account: Account) -> Mask:
    """Which rows hold a code such as 9999999 for an amount that is not known."""
    given, codes = account.choices.unknown_code, []
    if given not in (None, NONE):
        if not re.fullmatch(r"-?\d+(\.\d+)?", given):
            raise InputError("unknown code", f"must be a number or {NONE}, got {brief(given)}")
        codes = [float(given)]
    while given != NONE and (
        suspect := _suspected_code(
            values[used & ~np.isin(values, codes)] if codes or not used.all() else values
        )
    ):
        code, is_clear = suspect
        if not is_clear and given is None:
            count = int((values[used] == code).sum())
            raise Question(
                "unknown code",
                f"the amount {code:.15g} is in {count:,} row{'s' * (count > 1)}. Is it a code for "
                "an unknown amount, or a real one such as a policy limit?",
                {
                    "A code: leave those rows out": {"unknown_code": f"{code:.15g}"},
                    "A real amount": {"unknown_code": NONE},
                },
            )
        codes.append(code)
    account.unknown_codes += codes
    return np.isin(values, codes) if codes else np.zeros(len(values), bool)
