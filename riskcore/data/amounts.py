"""Amounts of money as people write them: 1,234.56, 1.234,56, € 1 234, (250), 78K."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from riskcore.numerics import Array

Mask = NDArray[np.bool_]

_CODES = """
    AED ARS AUD BAM BDT BGN BHD BOB BRL BWP BYN CAD CHF CLP CNY COP CRC CZK DEM DKK DOP DZD EGP ETB
    EUR FRF GBP GEL GHS GTQ HKD HRK HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KRW KWD KZT LBP LKR
    MAD MDL MKD MUR MXN MYR NAD NGN NOK NPR NZD OMR PEN PHP PKR PLN PYG QAR RON RSD RUB SAR SEK SGD
    THB TND TRY TTD TWD TZS UAH UGX USD UYU UZS VND XAF XOF ZAR ZMW"""
_SIGNS = {
    "EUR": "€ euro euros",
    "USD": "$ us$ dollar dollars",
    "GBP": "£ pound pounds sterling",
    "JPY": "¥ ￥ 円 yen",
    "CNY": "元 rmb",
    "CHF": "fr sfr franken",
    "INR": "₹ rs",
    "RUB": "₽ руб р",
    "KRW": "₩ 원",
    "ILS": "₪",
    "TRY": "₺ tl",
    "PLN": "zł złoty zloty",
    "CZK": "kč",
    "HUF": "ft",
    "RON": "lei",
    "BRL": "r$",
    "CAD": "c$ ca$",
    "AUD": "a$ au$",
    "NZD": "nz$",
    "HKD": "hk$",
    "SGD": "s$",
    "ZAR": "r",
    "kr": "kr",
}
CURRENCIES = {code.lower(): code for code in _CODES.split()} | {
    sign: code for code, signs in _SIGNS.items() for sign in signs.split()
}
_MULTIPLES = {
    word: factor
    for factor, words in {
        1e3: "k tsd thousand tys тыс 千",
        1e4: "万 萬 만",
        1e5: "lakh lakhs",
        1e6: "m mn mm mio mln mill million millions millionen млн 百万",
        1e7: "crore",
        1e8: "億 亿 억",
        1e9: "b bn md mrd mld billion млрд",
    }.items()
    for word in words.split()
}
_SPACE = "[ '’\u00a0\u202f\u2009]"
_OTHER_DIGITS = str.maketrans("０１２３４５６７８９．，－٠١٢٣٤٥٦٧٨٩٫٬", "0123456789.,-0123456789.,")
_WORD = r"(?:[^ -#%-@\[-`{-~]+(?:/\.?|\.)?)"  # anything but digits and punctuation
_LONGEST_UNIT = 10
_NO_UNITS = pd.CategoricalDtype(pd.Index([], dtype=str))
_PARTS = (
    f"^(?P<sign>[-+(]?) ?(?P<before>{_WORD}?)(?P<gap> *)(?P<late>[-(]?)"
    f"(?P<digits>[0-9.,]*[0-9]\\.?(?:e[-+]?[0-9]+)?)(?:[.,]-+)? *(?P<after>{_WORD}?(?: {_WORD})?)"
    r" ?(?P<end>[-)]?)$"
)


def _style(decimal: str, group: str) -> str:
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{2,3}})*[{group}][0-9]{{3}})"
    return f"^(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:e[-+]?[0-9]+)?$"


_POINT, _COMMA = _style(".", ","), _style(",", ".")
_EITHER = "^[1-9][0-9]{0,2}[.,][0-9]{3}$"
# What a cell shows of the decimal mark: that it is a point or a comma, or a sign that may be it.
POINT, COMMA, UNCLEAR_POINT, UNCLEAR_COMMA = 1, 2, 3, 4


class Numbers(NamedTuple):
    """Cells as `values`, NaN where there is none. A cell like 1.234 is taken as 1.234 here.

    `marks` holds what each shows of the decimal mark, and `units` its currency or other word.
    """

    values: Array
    marks: NDArray[np.int8]
    units: "pd.Categorical[Any]"

    def under(self, decimal: str) -> Array:
        """The values, if the decimal mark is "point" or "comma"."""
        grouped = self.marks == (UNCLEAR_COMMA if decimal == "point" else UNCLEAR_POINT)
        if not grouped.any():
            return self.values
        return np.where(grouped, np.round(1000 * self.values), self.values)

    @property
    def has_strange_unit(self) -> Mask:
        """Which cells have a word beside the number that is not a known currency."""
        strange = [unit not in CURRENCIES.values() for unit in self.units.categories]
        return np.array([*strange, False])[self.units.codes]

    def part(self, rows: slice | Mask) -> "Numbers":
        """Some of the cells."""
        return Numbers(self.values[rows], self.marks[rows], self.units[rows])


def matches(cells: pa.Array, pattern: str) -> Mask:
    """Which cells hold the regular expression."""
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def _no_units(count: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.full(count, -1, np.int8), dtype=_NO_UNITS, validate=False)


def _floats(cells: pa.Array) -> Array:
    return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False, writable=True)


def _plain(cells: pa.Array) -> Numbers:
    """Cells that are empty or have only digits and one mark. Any other raises ArrowInvalid."""
    lengths = pc.binary_length(cells).to_numpy()
    data, dotted, comma = bytes_of(cells), cells, np.array(False)
    if b"," in data:
        comma = pc.match_substring(cells, ",").to_numpy(False) if b"." in data else np.array(True)
        buffers = [*cells.buffers()[:2], pa.py_buffer(data.replace(b",", b"."))]
        dotted = pa.Array.from_buffers(cells.type, len(cells), buffers, offset=cells.offset)
    values = _floats(dotted if lengths.all() else pc.if_else(lengths > 0, dotted, None))
    if not np.isfinite(values[lengths > 0]).all():
        raise pa.ArrowInvalid("words such as inf")
    place = pc.find_substring(dotted, ".").to_numpy()
    size = np.abs(values)
    unclear = (lengths - place == 4) & (size >= 1) & (size < 1000)
    marks = (place >= 0) * (POINT + comma.astype(np.int8) + np.int8(2) * unclear)
    return Numbers(values, marks.astype(np.int8), _no_units(len(cells)))


def bytes_of(cells: pa.Array) -> bytes:
    """The text of all the cells in one piece."""
    data = cells.buffers()[2]
    return b"" if data is None else data.to_pybytes()


def _affix(text: str) -> tuple[float, str | None]:
    """The multiple and the unit in the words around a number, given as "before|after"."""
    before, after = (part.replace(".", " ").split() for part in text.split("|"))
    factor = 1.0
    if any(len(word) > _LONGEST_UNIT for word in (*before, *after)):
        return np.nan, None
    if after and after[0] not in CURRENCIES:
        for size in range(len(after[0]), 0, -1):  # as in "k€" and "万円"
            head, rest = after[0][:size], after[0][size:]
            if head in _MULTIPLES and (not rest or rest in CURRENCIES):
                factor, after = _MULTIPLES[head], [*filter(None, [rest]), *after[1:]]
                break
    units = [CURRENCIES.get(word, word.upper()) for word in (*before, *after)]
    if len(units) > 1 and not set(units) <= set(CURRENCIES.values()):
        return np.nan, None
    return factor, units[-1] if units else None


def _dressed(cells: pa.Array) -> Numbers:
    """Cells with signs, currencies, multiples or marks between thousands."""
    text = pc.utf8_lower(cells)
    if matches(text, "[０-９٠-٩]").any():
        text = pa.array([cell.translate(_OTHER_DIGITS) for cell in text.to_pylist()], pa.string())
    for pattern, replacement in (
        ('^\'|^="|"$', ""),
        ("[−–]", "-"),
        (f"([0-9]){_SPACE}([0-9]{{3}})", r"\1\2"),
        (f"([0-9]){_SPACE}([0-9]{{3}})", r"\1\2"),  # the first pass takes every other group
        ("[\u00a0\u202f\u2009]", " "),
    ):
        text = pc.replace_substring_regex(text, pattern, replacement)
    found = pc.extract_regex(text, _PARTS)
    part = {name.name: pc.struct_field(found, name.name).fill_null("") for name in found.type}
    digits = part["digits"]
    point, comma, unclear = (matches(digits, style) for style in (_POINT, _COMMA, _EITHER))
    as_point = np.where(unclear, matches(digits, r"\."), point)
    swapped = pc.replace_substring(pc.replace_substring(digits, ".", ""), ",", ".")
    bare = pc.if_else(as_point, pc.replace_substring(digits, ",", ""), swapped)
    values = _floats(pc.if_else(point | comma, bare, None))
    affixes = pc.binary_join_element_wise(part["before"], part["after"], "|").dictionary_encode()
    factors, units = zip(*map(_affix, affixes.dictionary.to_pylist()), strict=True)
    codes = affixes.indices.to_numpy()
    factor = np.array(factors)[codes]
    signs = pc.binary_join_element_wise(part["sign"], part["late"], part["end"], "")
    values *= factor * np.where(matches(signs, r"-|\(\)"), -1, 1)
    values = np.where(factor > 1, np.round(values, 4), values)
    marks = np.select([unclear, point ^ comma], [UNCLEAR_COMMA - as_point, COMMA - point], 0)
    # In 1.250M the sign is a decimal mark.
    marks = np.where(unclear & (factor > 1), marks - 2, marks).astype(np.int8)
    numbers = Numbers(values, marks, pd.Categorical(pd.Series(units, dtype=str))[codes])
    # Letters that are joined to a whole number make a label, such as C001 or CLM-17.
    joined = matches(part["before"], "^[a-z]+$") & ~matches(part["gap"], " ")
    doubtful = numbers.has_strange_unit & ((marks == 0) | matches(part["late"], "-"))
    values[joined & (doubtful | matches(digits, "^0[0-9]"))] = np.nan
    marks[np.isnan(values)] = 0
    numbers.units[np.isnan(values)] = np.nan
    return numbers


def read_numbers(cells: pa.Array) -> Numbers:
    """The number in each cell of text."""
    try:
        return _plain(cells)
    except pa.ArrowInvalid:
        simple = matches(cells, "^(?:[0-9]{1,30}(?:[.,][0-9]+)?)?$")
    numbers = _plain(pc.if_else(simple, cells, ""))
    if not (rest := ~simple & matches(cells, "[0-9０-９٠-٩]")).any():
        return numbers
    others = _dressed(cells.filter(rest))
    numbers.values[rest], numbers.marks[rest] = others.values, others.marks
    codes = np.full(len(cells), -1)
    codes[rest] = others.units.codes
    return numbers._replace(units=pd.Categorical.from_codes(codes, others.units.categories))


def is_amount(cells: list[str]) -> Mask:
    """Which of a few cells are numbers, bare or with a known currency."""
    numbers = read_numbers(pa.array(cells, pa.string()))
    return ~np.isnan(numbers.values) & ~numbers.has_strange_unit


def currency_in(name: str) -> str | None:
    """The currency that a column's name holds, as in "amount_eur" or "Betrag (€)"."""
    words = re.findall(r"[a-z]{3,}|[$€£¥]", name)
    return next((CURRENCIES[word] for word in words if word in CURRENCIES), None)
