"""Made-up claims files, one kind for each trap, in several languages and spellings.

Each trap gives its rows under column names such as "amount", and what a right reading holds.
"""

import csv
import io
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

_KEYS = (
    "id|date|amount|paid|reserve|total|expense|insured|count|exposure|policy date|pay date|as of"
    "|year|currency|line|size|subtotal"
)
_NAMES = {
    "en": "Claim Ref|Date of Loss|Claim Amount|Paid to Date|Case Reserve|Total|Defence Costs"
    "|Sum Insured|Number of Claims|Exposure|Inception Date|Transaction Date|Valuation Date"
    "|Accident Year|Currency|Line|Size|Subtotal",
    "de": "Schadennummer|Schadendatum|Schadenhöhe|Zahlungen|Rückstellung|Gesamt|Anwaltskosten"
    "|Versicherungssumme|Anzahl Schäden|Jahreseinheiten|Vertragsbeginn|Buchungsdatum|Stichtag"
    "|Schadenjahr|Währung|Sparte|Betrag|Ergebnis",
    "fr": "N° sinistre|Date de survenance|Montant du sinistre|Réglé|Provision|Charge totale"
    "|Frais d'expertise|Capital assuré|Nb sinistres|Exposition|Date d'effet|Date de règlement"
    "|Date d'arrêté|Année|Devise|Branche|Montant|Sous-total",
    "es": "Nº siniestro|Fecha de ocurrencia|Indemnización|Pagado|Reserva|Coste total|Gastos"
    "|Suma asegurada|Número de siniestros|Exposición|Fecha de emisión|Fecha de pago"
    "|Fecha de corte|Año|Moneda|Ramo|Importe|Suma",
    "pl": "Nr szkody|Data zdarzenia|Odszkodowanie|Wypłacono|Rezerwa|Razem|Koszty likwidacji"
    "|Suma ubezpieczenia|Liczba szkód|Ekspozycja|Początek ochrony|Data wypłaty|Stan na"
    "|Rok|Waluta|Produkt|Kwota|Razem",
    "ru": "Номер убытка|Дата события|Сумма ущерба|Выплачено|Резерв|Итого|Судебные расходы"
    "|Страховая сумма|Количество убытков|Экспозиция|Дата начала|Дата выплаты|Дата оценки"
    "|Год|Валюта|Вид|Сумма|Итог",
    "ja": "事故番号|事故日|損害額|支払額|備金|合計|弁護士費用|保険金額|件数|経過期間|始期日|支払日"
    "|評価日|年度|通貨|種目|金額|小計",
    # A language that the reader does not know, so that only the numbers can speak.
    "??": "Zib|Wug|Blik|Fep|Dax|Toma|Kiki|Bouba|Narf|Gorp|Zorb|Quux|Plugh|Yiv|Moxa|Lurf|Snib|Vash",
}
LANGUAGES = {
    code: dict(zip(_KEYS.split("|"), names.split("|"), strict=True))
    for code, names in _NAMES.items()
}
# The delimiter, the decimal mark and the form of dates.
STYLES = [(",", ".", "%Y-%m-%d"), (";", ",", "%d.%m.%Y"), ("\t", ".", "%d%b%Y:00:00:00")]
YEARS = 3


@dataclass
class Trap:
    """`amounts` is the right reading. Without `years` there are no dates.

    `asks` is a word of the question that is the right response. In a language that the reader does
    not know, it may also ask if the trap `needs_names`.
    """

    header: list
    rows: list
    amounts: object = None
    years: int | None = YEARS
    asks: str = ""
    needs_names: bool = False

    def content(self, language, style):
        delimiter, mark, dates = style

        def spelt(cell):
            if isinstance(cell, date):
                return cell.strftime(dates)
            return f"{cell:.2f}".replace(".", mark) if isinstance(cell, float) else cell

        def named(cell):
            return LANGUAGES[language].get(cell, cell) if isinstance(cell, str) else cell

        text = io.StringIO()
        lines = [[spelt(named(cell)) for cell in row] for row in (self.header, *self.rows)]
        csv.writer(text, delimiter=delimiter).writerows(lines)
        return text.getvalue().encode()


class Book:
    """Some claims of 2020 to 2022, from which each method makes a trap."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.count = count = 3 * int(random.integers(8, 30))
        self.amounts = self.money(8)
        offsets = np.sort(np.append(random.integers(0, 1096, count - 2), [0, 1095]))
        self.days = [date(2020, 1, 1) + timedelta(int(n)) for n in offsets]
        self.years = [2020 + 3 * n // count for n in range(count)]
        self.ids = [f"K-{n:04}" if seed % 2 else 58_100 + n for n in range(count)]

    def money(self, level):
        return (self.random.lognormal(level, 1.1, self.count).round(2) + 1).tolist()

    def trap(self, columns, amounts=None, **more):
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        return Trap(list(columns), rows, self.amounts if amounts is None else amounts, **more)

    def clean(self):
        lines = self.random.choice(["A", "B"], self.count).tolist()
        return self.trap({"id": self.ids, "line": lines, "date": self.days, "amount": self.amounts})

    def policies(self):
        random, rows = self.random, []
        for amount in self.amounts:
            for claimed in random.permutation([0] * 8 + [1]).tolist():
                value, share = float(random.lognormal(10, 0.7)), float(random.random())
                rows.append([value, share, claimed, amount * claimed])
        return Trap(["insured", "exposure", "count", "amount"], rows, self.amounts, None)

    def counts(self):
        sizes = [100, 300, 1000, 2000, 6000, 15_000, 70_000]
        counts = np.sort(self.random.integers(1, 20, 7) * 2 ** np.arange(7))[::-1]
        return self.trap({"size": sizes, "count": counts}, np.repeat(sizes, counts), years=None)

    def payments(self):
        rows, amounts = [], []
        for claim, day, amount in zip(self.ids, self.days, self.amounts, strict=True):
            parts = (amount * self.random.dirichlet(np.ones(self.random.integers(1, 6)))).round(2)
            amounts.append(parts.sum())
            rows += [
                [claim, day + timedelta(20 + 50 * n), day, float(p)] for n, p in enumerate(parts)
            ]
        rows.sort(key=lambda row: row[1])
        return Trap(["id", "pay date", "date", "size"], rows, amounts)

    def valuations(self):
        rows = [
            [claim, date(year, 12, 31), day, round(amount * 0.85 ** (2023 - year), 2)]
            for year in (2023, 2021, 2022, 2020)
            for claim, day, amount in zip(self.ids, self.days, self.amounts, strict=True)
            if day.year <= year
        ]
        return Trap(["id", "as of", "date", "amount"], rows, self.amounts)

    def _split(self):
        paid = (self.amounts * self.random.choice([0, 0.4, 1, 1], self.count)).round(2)
        return {"paid": paid.tolist(), "reserve": (self.amounts - paid).round(2).tolist()}

    def incurred(self):
        columns = {"date": self.days, "total": self.amounts, "insured": self.money(12)}
        return self.trap(columns | self._split())

    def paid_and_reserve(self):
        return self.trap({"date": self.days} | self._split(), needs_names=True)

    def side_columns(self):
        columns = {"expense": self.money(6), "insured": self.money(12), "amount": self.amounts}
        return self.trap({"date": self.days} | columns, needs_names=True)

    def policy_dates(self):
        starts = [day - timedelta(int(self.random.integers(30, 6000))) for day in self.days]
        return self.trap({"policy date": starts, "date": self.days, "amount": self.amounts})

    def stray_dates(self):
        days = list(self.days)
        days[5] = [date(1900, 1, 1), date(2002, 5, 17), date(2091, 2, 3)][self.count % 9 // 3]
        return self.trap({"date": days, "amount": self.amounts})

    def _labelled(self, label, **more):
        labels = [label(year, n) for n, year in enumerate(self.years)]
        return self.trap({"year": labels, "amount": self.amounts}, **more)

    def year_ends(self):
        return self._labelled(lambda year, _: date(year, 6, 30))

    def fiscal_years(self):
        return self._labelled(lambda year, _: f"{year - 10}/{year - 2009}")

    def short_fiscal_years(self):
        return self._labelled(lambda year, _: f"FY{year - 2000}")

    def half_years(self):
        return self._labelled(lambda year, n: f"H{1 + n % 2} {year}")

    def quarters(self):
        return self._labelled(lambda year, n: f"{year}-T{1 + n % 4}")

    def two_digit_years(self):
        return self._labelled(lambda year, _: f"{(year - 21) % 100:02}", needs_names=True)

    def day_and_month(self):
        form = "%d-%b" if self.count % 2 else "%d/%m"
        days, years = [day.strftime(form) for day in self.days], [day.year for day in self.days]
        return self.trap({"date": days, "year": years, "amount": self.amounts})

    def currencies(self):
        codes = [("CHF", "EUR", "HUF")[n % 3] for n in range(self.count)]
        columns = {"date": self.days, "amount": self.amounts, "currency": codes}
        return self.trap(columns, asks="currency")

    def currency_signs(self):
        cells = [f"{'$€'[n % 2]}{amount:.2f}" for n, amount in enumerate(self.amounts)]
        return self.trap({"date": self.days, "amount": cells}, asks="currency")

    def nines(self):
        trap = self.trap({"date": self.days, "amount": self.amounts})
        trap.rows += [[self.days[3], 99_999_999], [self.days[9], 99_999_999]]
        return trap

    def subtotals(self):
        rows = []
        for year in range(2020, 2023):
            own = [[y, "A", a] for y, a in zip(self.years, self.amounts, strict=True) if y == year]
            label = ["subtotal", ""] if self.count % 2 else [year, "subtotal"]
            rows += [*own, [*label, sum(row[2] for row in own)]]
        rows.append(["total", "", sum(self.amounts)])
        return Trap(["year", "line", "size"], rows, self.amounts)

    def subtotals_above(self):
        rows = []
        for year in range(2020, 2023):
            own = [
                ["", d, a] for d, a in zip(self.days, self.amounts, strict=True) if d.year == year
            ]
            rows += [[f"Group {year - 2019}", "", sum(row[2] for row in own)], *own]
        return Trap(["line", "date", "size"], rows, self.amounts)

    def two_row_header(self):
        columns = {"date": self.days, "insured": self.money(12), "": ["GBP"] * self.count}
        trap = self.trap(columns | {"amount": self.amounts, " ": ["GBP"] * self.count})
        trap.rows.insert(0, ["", "size", "currency", "size", "currency"])
        trap.needs_names = True
        return trap

    def years_as_columns(self):
        rows = np.reshape(self.amounts, (-1, 3)).tolist()
        return Trap([2020, 2021, 2022], rows, asks="2020")

    def no_amounts(self):
        flags, people = self.random.integers(0, [[2], [5]], (2, self.count)).tolist()
        return self.trap({"date": self.days, "line": flags, "count": people}, asks="amount")

    def multiples(self):
        cells = [f"{a / 1e3:.2f}K" if a < 2e4 else f"{a / 1e6:.3f}M" for a in self.amounts]
        amounts = [float(cell[:-1]) * {"K": 1e3, "M": 1e6}[cell[-1]] for cell in cells]
        speeds = self.random.uniform(40, 110, self.count).tolist()
        return self.trap({"date": self.days, "line": speeds, "amount": cells}, amounts)

    def unknown_currency(self):
        cells = [f"{amount:,.2f} сўм" for amount in self.amounts]
        ages = self.random.integers(18, 80, self.count).tolist()
        return self.trap({"date": self.days, "line": ages, "amount": cells})

    def dots_for_thousands(self):
        amounts = [*map(round, self.amounts[1:]), 640]
        cells = [f"{amount:,} kr".replace(",", ".") for amount in amounts]
        return self.trap({"date": self.days, "amount": cells}, amounts)

    def parts(self):
        columns = {"date": self.days, "paid": self.amounts, "amount": self.money(7)}
        return self.trap(columns, asks="--column")

    def yearly_totals(self):
        counts = self.random.integers(300, 900, 9)
        totals = (counts * self.random.normal(2000, 90, 9)).tolist()
        columns = {"year": range(2014, 2023), "count": counts.tolist(), "size": totals}
        return self.trap(columns, asks="totals")

    def bands(self):
        bands = ["0-1000", "1001-5000", "5001-20000", "20001-100000", ">100000"]
        return self.trap({"size": bands, "count": [812, 390, 77, 15, 2]}, asks="bands")

    def band_ends(self):
        ends = [0, 1000, 5000, 20_000, 100_000, 900_000]
        columns = {"line": ends[:-1], "size": ends[1:], "count": [812, 390, 77, 15, 2]}
        return self.trap(columns, asks="bands")

    def triangle(self):
        rows = [[2018 + n, *np.cumsum(self.amounts[n : n + 5 - n]).tolist()] for n in range(5)]
        return Trap(["year", 12, 24, 36, 48, 60], rows, asks="triangle")

    def triangle_as_a_list(self):
        rows = [[2018 + n, k + 1, self.amounts[n + 3 * k]] for n in range(5) for k in range(5 - n)]
        return Trap(["year", "line", "paid"], rows, asks="triangle")

    def stacked_triangles(self):
        cells = [(2018 + n, 2018 + n + k) for k in range(5) for n in range(5 - k)]
        rows = [[line, *cell, self.amounts[n]] for line in "AB" for n, cell in enumerate(cells)]
        return Trap(["line", "year", "as of", "paid"], rows, asks="triangle")

    def bands_by_their_tops(self):
        bands = ["< 1000", "< 5000", "< 20000", "< 100000", ">= 100000"]
        return self.trap({"size": bands, "count": [812, 390, 77, 15, 2]}, asks="bands")

    def totals_by_class(self):
        counts = self.random.integers(5, 400, self.count)
        totals = (counts * self.random.normal(2000, 200, self.count)).tolist()
        columns = {"line": ["A", "B", "C"] * (self.count // 3), "Zug": counts, "paid": totals}
        return self.trap(columns, asks="totals")

    def payments_under_an_unknown_id(self):
        rows = [
            [f"X{claim}", paid_on, amount] for claim, paid_on, _, amount in self.payments().rows
        ]
        return Trap(["Zug", "Vorp", "Yark"], rows, asks="--rows payments")

    def customers_with_several_claims(self):
        customers = [f"X{n}" for n in self.random.integers(0, self.count // 2, self.count)]
        return self.trap({"Zug": customers, "date": self.days, "amount": self.amounts})

    def numbers_that_restart_each_year(self):
        numbers = [1 + n % (self.count // 3) for n in range(self.count)]
        columns = {"Claim No": numbers, "Year": self.years, "amount": self.amounts}
        return self.trap(columns, asks="--rows claims")

    def reserve_under_an_unknown_name(self):
        paid, reserve = self._split().values()
        return self.trap({"date": self.days, "paid": paid, "Zug": reserve}, asks="--column")

    def heads_of_damage(self):
        columns = {"date": self.days, "Property damage": self.amounts, "Injury": self.money(7)}
        return self.trap(columns, asks="--column")

    def values_beside_a_claim_flag(self):
        flags = [int(n % 7 == 0) for n in range(self.count)]
        return self.trap({"Value": self.money(10), "Claim": flags}, asks="no claim")

    def running_total(self):
        totals = np.cumsum(self.amounts).tolist()
        return self.trap({"date": self.days, "size": self.amounts, "Total loss": totals})

    def booked_as_negative(self):
        amounts = [-amount for amount in self.amounts[1:]] + [120.0]
        return self.trap({"date": self.days, "amount": amounts}, asks="--sign negative")

    def postcodes(self):
        codes = self.random.integers(10_000, 99_999, self.count).tolist()
        return self.trap({"date": self.days, "Zug": codes, "Yark": self.amounts})


TRAPS = [name for name in vars(Book) if not name.startswith("_") and name not in ("money", "trap")]
