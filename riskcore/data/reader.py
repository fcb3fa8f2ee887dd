"""The one reader of claims: the dashboard, ``riskcore fit`` and ``--claims`` all use it.

It puts the questions of `riskcore.data.meaning` in turn, and reads the file once.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from riskcore.data import vocabulary as words
from riskcore.data.amounts import Mask
from riskcore.data.choices import NONE, Choices, Question
from riskcore.data.claims_file import REASONS, Claims, listing
from riskcore.data.dates import any_order, years_of
from riskcore.data.files.limits import FIELD, in_turn, require_size
from riskcore.data.files.scan import LISTED_CELLS, Labels, Scan, scan
from riskcore.data.files.table import Table
from riskcore.data.meaning import layouts, money, what_row, which_period
from riskcore.data.meaning.account import Account, quoted
from riskcore.data.meaning.columns import Column, profile
from riskcore.data.meaning.totals import total_rows
from riskcore.data.meaning.which_amount import which_amount
from riskcore.data.meaning.which_period import Period
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.validation import LARGEST, SMALLEST, brief

_USED, _SKIPPED = -1, -2  # a row's state, beside the reasons for which it is not used
_MOST_DATES, _SLICE = 4, 100_000
_MOST_NUMBERS = 20_000_000  # in all the columns of amounts together


class _Plan(NamedTuple):
    """The columns to read. `across` holds the years or lags, if those are the amounts' names."""

    amounts: tuple[str, ...]
    across: dict[str, int]
    counts: str | None
    currency: str | None
    ids: list[Column]
    clocks: list[Column]
    dates: list[tuple[Column, ...]]


def _at(column: NDArray[Any], rows: NDArray[np.integer]) -> NDArray[Any]:
    """A column at some of its rows, given in order and once each. Mostly they are all."""
    return column if len(rows) == len(column) else column[rows]


class _Reader:
    """One reading. `state` holds, for each row, whether it is used or why it is not."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices = table, choices
        self.account = Account(choices, choices.rows or "claims", notes=list(table.notes))
        if len(table.grid.sheets) > 1:
            self.account.caveats.append(f"only from {quoted(table.grid.sheets[0])}")
        self.column = profile(table)
        self.columns = list(self.column.values())
        self.plan = plan = self._plan()
        labels = {c.name for c in (*plan.clocks, *(c for parts in plan.dates for c in parts))}
        self.where = {table.find(name, "where"): texts for name, texts in choices.where}
        if len(plan.amounts) * table.grid.rows > _MOST_NUMBERS:
            raise InputError(FIELD, f"has more amounts than the limit of {_MOST_NUMBERS:,}")
        self.rows: Scan = scan(
            table,
            [*plan.amounts, *filter(None, [plan.counts])],
            [*labels | set(filter(None, [plan.currency]))],
            [column.name for column in plan.ids],
            self.where,
        )
        self.state = np.where(self.rows.blank, _SKIPPED, _USED).astype(np.int8)
        if (joined := table.grid.rows - table.start + 1 - len(self.state)) > 0:
            note = f"{joined:,} line breaks lie inside quotation marks and start no new row."
            self.account.notes.append(note)
        self.cells = self.rows.cells[plan.amounts[0]]

    def _chosen(self, name: str | None, field: str) -> list[Column]:
        return [self.column[self.table.find(name, field)]] if name else []

    def _plan(self) -> _Plan:
        choices, table, columns = self.choices, self.table, self.columns
        if choices.rows is None and choices.column is None and len(columns) > 1:
            layouts.require_single_claims(columns)
        across = {}
        if choices.rows in ("cells", "valuations") and not (choices.id_column or choices.column):
            across = layouts.numbered_columns(columns)
        if choices.column is not None:
            amounts = table.find_all(choices.column, "column")
        else:
            amounts = tuple(across) or which_amount(columns)
        amount = self.column[amounts[0]]
        counts = self._chosen(choices.count_column, "count column")
        if choices.rows == "counts" and not counts:
            whole = [c for c in columns if c.is_whole and c.name not in amounts]
            counts = [c for c in whole if c.is_count] or whole
            if len(counts) != 1:
                answers = {c.name: {"count_column": c.name} for c in counts or columns}
                raise Question("count column", "which holds the numbers of claims?", answers)
        elif choices.rows is None and not counts and not choices.id_column:
            counts = list(filter(None, [what_row.count_column(columns, amount)]))
            if what_row.holds_policies(columns, amount):
                self.account.meaning = "policies"
                self.account.caveats += [] if counts else what_row.several_claims(columns, amount)
            elif not counts and table.grid.is_whole:
                layouts.require_no_totals_by_period(columns, amount)
        used = [*amounts, *(column.name for column in counts)]
        ids = self._chosen(choices.id_column, "id column")
        if not ids and choices.rows in (None, "payments", "valuations") and not (counts or across):
            ids = what_row.id_columns(columns, used, choices)
            if choices.rows and not ids:
                answers = {c.name: {"id_column": c.name} for c in columns if c.name not in used}
                raise Question(
                    "id column", "which names the claim?", answers or {"": {"rows": "claims"}}
                )
        if choices.rows not in (None, "payments", "valuations"):
            ids = []
        dates = which_period.date_candidates(columns, used)
        clocks = self._chosen(choices.valuation_column, "valuation column")
        if ids:
            lags = [c for c in columns if c.is_whole and words.DEVELOPMENT(c.words)]
            others = [parts[-1] for parts in dates[: 2 * _MOST_DATES]] + lags[:1]
            clocks += [column for column in others if column not in clocks and column not in ids]
        if choices.date_column == (NONE,):
            dates = []
        elif choices.date_column is not None:
            names = table.find_all(choices.date_column, "date column")
            dates = [tuple(sorted((self.column[n] for n in names), key=lambda c: c.is_yearly))]
        count, currency = counts[0].name if counts else None, money.currency_column(columns, amount)
        return _Plan(amounts, across, count, currency, ids, clocks, dates[:_MOST_DATES])

    def _drop(self, rows: Mask, reason: str) -> None:
        self.state[rows & (self.state == _USED)] = REASONS.index(reason)

    def _numbers(self, name: str) -> Array:
        numbers = self.rows.numbers[name]
        return money.amounts_in(name, numbers, self.table, self.columns, self.account)

    def _skip_totals(self, values: Array) -> None:
        totals = total_rows(values, self.rows)
        if count := int(totals.sum()):
            numbers = ", ".join(map(str, np.flatnonzero(totals)[:10] + self.table.start))
            more = ", …" * (count > 10)
            self.account.notes.append(
                f"Totals and repeated headers are skipped: row {numbers}{more}."
            )
            if count := int((totals & ~self.rows.is_header).sum()):
                self.account.caveats.append(f"{count:,} row{'s' * (count > 1)} of totals skipped")
        self.state[totals] = _SKIPPED

    def _drop_unwanted(self) -> None:
        """Rows that are hidden, filtered out or too long."""
        rows, start, account = self.rows, self.table.start, self.account
        hidden = np.zeros(len(self.state), bool)
        hidden[[row - start for row in self.table.grid.hidden if row >= start]] = True
        if self.choices.hidden_rows == "exclude":
            self._drop(hidden, "hidden")
        elif count := int((hidden & (self.state == _USED)).sum()):
            account.caveats.append(f"{count:,} hidden row{'s' * (count > 1)} included")
            account.notes.append(
                f"{count:,} of the rows are hidden in the sheet, as by a filter, and are read all "
                "the same (--hidden-rows exclude leaves them out)."
            )
        for name, texts in self.where.items():
            account.roles[name] = "filter"
            account.caveats.append(
                f"only where {quoted(name)} is {' or '.join(map(quoted, texts))}"
            )
            if not (~rows.unwanted & (self.state == _USED)).any():
                found = brief(self.column[name].distinct)
                raise InputError("where", f"leaves no row; {brief(name)} holds {found}")
        self._drop(rows.unwanted, "outside the filter")
        if rows.overlong.sum() > 0.2 * (~rows.blank).sum():
            raise InputError(
                FIELD,
                f"row {start + rows.overlong.argmax()} and others have more fields than the "
                "header; name every column, and quote amounts that hold commas or save the file "
                "with semicolons",
            )
        self._drop(rows.overlong, "with more fields than the header")
        if (unsaved := rows.unsaved & (self.state == _USED) & ~rows.mentioned).any():
            raise InputError(
                FIELD,
                f"row {start + unsaved.argmax()} of {brief(self.plan.amounts[0])} is a formula "
                "that was saved without its value; open the file in a spreadsheet program and "
                "save it again, or choose the columns that it adds up (--column A+B)",
            )

    def _values(self) -> list[Array]:
        """The amounts of each row, in one currency: one array, or one for each column of cells."""
        plan, rows = self.plan, self.rows
        parts = [self._numbers(name) for name in plan.amounts]
        total = parts[0] if len(parts) == 1 else sum(np.nan_to_num(part) for part in parts)
        self._skip_totals(np.asarray(total))
        self._drop_unwanted()
        self.account.rows = int((self.state == _USED).sum())
        empty = [rows.numbers[name].marks < 0 for name in plan.amounts]
        self._drop(np.all(empty, axis=0), "empty")
        unread = [np.isnan(part) & ~none for part, none in zip(parts, empty, strict=True)]
        has_number = np.any([~np.isnan(part) for part in parts], axis=0)
        is_sum = len(parts) > 1 and not plan.across and self.choices.rows != "cells"
        self._drop(np.any(unread, axis=0) if is_sum else ~has_number, "unreadable")
        del empty, unread, has_number
        units = [rows.numbers[name].units for name in plan.amounts]
        if plan.currency:
            texts, codes = rows.labels[plan.currency]
            units = [pd.Categorical.from_codes(codes, pd.Index(texts))] * len(parts)
        for place, part in enumerate(parts):
            codes_found = money.unknown_codes(part, self.state == _USED, self.account)
            used = (self.state == _USED) & ~np.isnan(part)
            parts[place], foreign = money.in_one_currency(part, units[place], used, self.account)
            self._drop(foreign, "in another currency")
            self._drop(codes_found, "with a code for an unknown amount")
        if plan.currency and len(self.account.currencies) > 1:
            self.account.roles[plan.currency] = "currency"
        self.account.caveats = list(dict.fromkeys(self.account.caveats))
        return [np.asarray(sum(np.nan_to_num(part) for part in parts))] if is_sum else parts

    def _time(self, column: Column, rows: NDArray[np.integer]) -> NDArray[np.number]:
        """A number for each of the rows that rises with its date or lag."""
        texts, codes = self.rows.labels[column.name]
        codes = _at(codes, rows)
        if column.is_dates:
            return any_order(texts, named=True)[:, 0].take(codes)
        return (
            pd.to_numeric(pd.Series(texts), errors="coerce")
            .fillna(0)
            .clip(-1e8, 1e8)
            .to_numpy()[codes]
        )

    def _claims_by_row(
        self, parts: Sequence[Array]
    ) -> tuple[NDArray[np.integer], Array, Labels | None]:
        """Each claim's row and amount, and its year if that is the name of its column."""
        plan, account = self.plan, self.account
        rows = np.arange(len(self.state), dtype=np.int32)[self.state == _USED]
        if account.meaning == "cells":
            column, place = np.nonzero([~np.isnan(part[rows]) for part in parts])
            require_size(len(place), 1)
            years = Labels([str(year) for year in plan.across.values()], column.astype(np.int32))
            dated = min(plan.across.values(), default=0) >= 1900
            return rows[place], np.array(parts)[column, rows[place]], years if dated else None
        values = _at(parts[0], rows)
        for name, part in zip(plan.amounts[1:], parts[1:], strict=False):
            is_later = plan.across[name] > plan.across[plan.amounts[0]]
            values = np.where(
                np.isnan(values) | (is_later & ~np.isnan(part[rows])), part[rows], values
            )
        if plan.counts:
            counts = self.rows.numbers[plan.counts]
            times = np.fmax(counts.under("point"), counts.under("comma"))[rows]
            if (wrong := ~((times >= 0) & (times == np.round(times)))).any():
                row = self.table.start + rows[wrong.argmax()]
                raise InputError("count column", f"must hold whole numbers, but row {row} does not")
            require_size(int(min(times.sum(), 1e18)), 1)
            account.meaning, account.roles[plan.counts] = "counts", "count"
            return np.repeat(rows, times.astype(int)), np.repeat(values, times.astype(int)), None
        ids = {column: _at(self.rows.keys.pop(column.name), rows) for column in plan.ids}
        ids = what_row.repeating(ids, self.choices, account.meaning == "policies")
        clocks = {column: self._time(column, rows) for column in plan.clocks if ids}
        amount = self.column[plan.amounts[0]]
        if found := what_row.grouping(ids, clocks, amount, values, self.choices, account.notes):
            account.meaning, account.roles[found.claim] = found.meaning, "claim"
            if found.clock and found.meaning == "valuations":
                account.roles[found.clock] = "valuation"
            if self.choices.date_column is None:
                steady = [parts for parts in plan.dates if parts[-1].name not in found.varying]
                self.plan = plan._replace(dates=steady)
            firsts, values = what_row.claims_of_groups(found, values)
            rows = rows[firsts]
        elif not plan.across and account.meaning != "policies":
            account.meaning = "claims"
        return rows, values, None

    def _dates(
        self, rows: NDArray[np.integer], good: Mask, labels: Labels | None
    ) -> tuple[Period, NDArray[np.int16]] | None:
        """The period and each claim's year. Rows without a claim help to show the period."""
        account, choices = self.account, self.choices
        if labels is None:
            if choices.date_column and self.plan.dates:
                names = tuple(column.name for column in self.plan.dates[0])
            elif not (names := which_period.which_dates(self.plan.dates, account)):
                if not choices.date_column:
                    account.caveats += which_period.unread_dates(self.columns)
                return None
            whole = which_period.joined({self.column[n]: self.rows.labels[n] for n in names})
            labels = which_period.filled_down(whole)
            codes = labels.codes[rows]
            account.roles |= {name: "date" for name in names if name not in account.roles}
        else:
            codes = labels.codes
        counts = np.zeros(len(labels.texts), np.intp)
        for start in range(0, len(codes), _SLICE):  # NumPy counts on a copy of twice the size
            counts += np.bincount(codes[start : start + _SLICE], minlength=len(counts))
        spans = which_period.spans_in_order(labels, counts, choices.date_order, self.table.start)
        unread = int((good & (spans[:, 0] == 0)[codes]).sum())
        spans = which_period.without_strays(labels, spans, counts, account)
        years, covered = years_of(spans[:, 0])[codes], which_period.period_of(spans, 0)
        account.whole_years = covered.first.year, covered.last.year
        period = which_period.period_of(spans, int((good & (years == 0)).sum()), choices.years)
        if unread and not choices.years:
            account.notes.append(
                f"{unread:,} claims have no readable date, and count all the same."
            )
        if period.first == period.last:
            account.notes.append(
                "All claims have the same date, which gives no number of claims a year."
            )
            return None
        return (replace(period, undated=0) if choices.years else period), years

    def _listing(
        self, rows: NDArray[np.integer], values: Array, faults: NDArray[np.int8]
    ) -> pd.DataFrame:
        """The rows that are not used, and the claims at `rows` that have a fault."""
        whole = np.flatnonzero(self.state >= 0)
        bad = np.flatnonzero(faults >= 0)
        places = np.concatenate([whole, rows[bad]])
        order = np.argsort(places, kind="stable")
        raw = self.rows.numbers[self.plan.amounts[0]].values
        plain = self.account.meaning in ("claims", "policies") and len(self.plan.amounts) == 1
        cells = []
        for entry in order[:LISTED_CELLS].tolist():
            row, is_claim = int(places[entry]), entry >= len(whole)
            text = f"{values[bad[entry - len(whole)]] if is_claim else raw[row]:.15g}"
            cells.append(self.cells.get(row, text) if plain or not is_claim else text)
        reasons = np.concatenate([self.state[whole], faults[bad]])
        return listing(places[order] + self.table.start, cells, reasons[order])

    def claims(self, needs_dates: bool) -> Claims:
        account, choices, start = self.account, self.choices, self.table.start
        account.roles |= dict.fromkeys(self.plan.amounts, "amount")
        column = "+".join(self.plan.amounts)
        rows, values, labels = self._claims_by_row(self._values())
        values = money.as_costs(values, column, account)
        faults = np.full(len(values), _USED, np.int8)
        faults[(values < SMALLEST) | (values > LARGEST)] = REASONS.index("out of range")
        faults[values < 0], faults[values == 0] = REASONS.index("negative"), REASONS.index("zero")
        if (faults >= 0).all():
            row, cell = next(iter(self.cells.items()), (0, ""))
            raise InputError(
                f"column {brief(column)}",
                f"holds no positive amount (row {start + row} is {brief(cell)}); choose the column "
                "of the amounts (--column)",
            )
        try:
            period, years = self._dates(rows, faults < 0, labels) or (None, None)
        except Question:
            if needs_dates or choices.years or choices.inflation:
                raise
            period = years = None
        if period is None or years is None:
            if name := "years" if choices.years else "inflation" if choices.inflation else "":
                raise InputError(
                    name, "needs the claims' dates, and none were found (--date-column)"
                )
        else:
            if choices.years:
                outside = (years < choices.years[0]) | (years > choices.years[1])
                faults[outside & (faults < 0)] = REASONS.index("outside the chosen years")
                if (faults >= 0).all():
                    raise InputError("years", "hold no claim; choose others")
            if choices.inflation:
                values = which_period.indexed(values, years, period, account)
        dropped = self._listing(rows, values, faults)
        if (faults >= 0).any():
            good = faults < 0
            rows, values, years = rows[good], values[good], None if years is None else years[good]
        dates = "+".join(account.columns("date")) or None
        index = pd.Index(rows + np.int32(start), copy=False)
        return Claims(
            values, index, column, dates, period, dropped, tuple(account.notes), account, years
        )


def claims_in(table: Table, choices: Choices | None = None, *, needs_dates: bool = True) -> Claims:
    """The claims in a table. What the choices leave open is worked out, or raised as a `Question`.

    Without `needs_dates`, a doubt about the dates leaves them out.
    """
    with in_turn(len(table.grid.content)), np.errstate(over="ignore", invalid="ignore"):
        return _Reader(table, choices or Choices()).claims(needs_dates)
