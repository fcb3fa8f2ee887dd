"""One set of claims, in the many forms in which people save it."""

import io
from datetime import date, timedelta

import numpy as np
import openpyxl

import riskcore as rc

RANDOM = np.random.default_rng(2)
AMOUNTS = RANDOM.lognormal(7.5, 1.3, 40).round(2).tolist()
DAYS = [date(2016, 1, 2) + timedelta(28 * n) for n in range(40)]
TOTAL = f"{sum(AMOUNTS):.2f}"


def european(amount):
    return f"{amount:,.2f}".translate(str.maketrans(",.", ".,"))


def text(header="date,loss", row="{d},{a}", amount=str, day=str, above="", below=""):
    rows = [
        row.format(d=day(d), a=amount(a), n=n + 1, age=20 + n * 7 % 50, id=40213 + n**3 % 9973)
        for n, (d, a) in enumerate(zip(DAYS, AMOUNTS, strict=True))
    ]
    return above + "\n".join([header, *rows] if header else rows) + "\n" + below


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def read(content, **choices):
    return rc.read_claims(content.encode() if isinstance(content, str) else content, **choices)


SEMICOLONS = {"header": "Datum;Schadenhöhe", "row": "{d};{a}", "amount": european}
QUOTED = '"{d}","{a}"'
FORMS = {
    "clean": text(),
    **{
        code: text(**SEMICOLONS).encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")
    },
    "windows": text().replace("\n", "\r\n"),
    "old mac": text().replace("\n", "\r"),
    "tabs": text().replace(",", "\t"),
    "spaces": text().replace(",", "   "),
    "declared delimiter": text(**SEMICOLONS, above="sep=;\n"),
    "fenced": text(above="```csv\n", below="```\n"),
    "thousands": text(row=QUOTED, amount="${:,.2f}".format),
    "euros": text(**SEMICOLONS | {"amount": lambda a: f"{european(a)} €"}).encode("cp1252"),
    "french": text(**SEMICOLONS | {"amount": lambda a: european(a).replace(".", "\u202f")}),
    "swiss": text(amount=lambda a: f"CHF {a:,.2f}".replace(",", "'")),
    "full width": text(amount=lambda a: str(a).replace("1", "１")),
    "title": text(above="Motor claims, all regions\nPrinted,2024\n\n"),
    "units": text(header="date,loss\n,EUR"),
    "no header": text(header=""),
    "empty rows": text().replace("\n", "\n\n,\n"),
    "total": text(below=f"Total,{TOTAL}\n"),
    "unlabelled total": text(below=f",{TOTAL}\n"),
    "total and mean": text(below=f"Sum of all claims,{TOTAL}\nAverage,12\n"),
    "total losses": text("kind,date,loss", "Total loss,{d},{a}"),
    "repeated header": text(below="date,loss\n"),
    "labels": text("row,claim_id,date,paid,age", "{n},{id},{d},{a},{age}"),
    "unnamed labels": text("", "{n},{id},{d},{a},{age},2016"),
    "row names of R": text("date loss", '"{n}" {d} {a}'),
    **{
        spelling: text(row=QUOTED, day=lambda d, spelling=spelling: d.strftime(spelling))
        for spelling in (
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d.%m.%y",
            "%Y%m%d",
            "%d-%b-%y",
            "%A, %B %d, %Y",
            "%Y-%m-%dT10:30:00Z",
            "%m/%d/%Y 9:05 PM",
        )
    },
    "day numbers": text(day=lambda d: (d - date(1899, 12, 30)).days),
    "xlsx": workbook(
        [["Notes"]],
        [
            ["Claims"],
            [],
            ["date", "loss"],
            *zip(DAYS, AMOUNTS, strict=True),
            ["Total", sum(AMOUNTS)],
        ],
    ),
}
