"""Amounts of money as people write them: 1,234.56, 1.234,56, € 1 234, (250)."""

import re

import numpy as np
import pandas as pd

from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.validation import brief

_CODES = (
    "eur|usd|gbp|chf|dkk|sek|nok|isk|pln|czk|huf|ron|rub|try|jpy|cny|rmb|inr|krw|aud|cad|nzd|hkd"
    "|sgd|brl|mxn|zar|ils|aed|euros?|kr|s?fr|zł|kč|ft|rs|lei|руб|円|元|r"
)
_CURRENCY = f"(?:(?:us|ca?|au?|nz|hk|r|s)?[$€£¥₹₽₩₪₺¢¤￥]|(?:{_CODES})\\.?)"
_SPACES = "[ '’\u00a0\u202f\u2009]"
_MINUS = "[−–]"
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")


def _style(decimal: str, group: str) -> str:
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{2,3}})*[{group}][0-9]{{3}})"
    return f"[-+]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:e[-+]?[0-9]+)?"


_POINT, _COMMA = _style(".", ","), _style(",", ".")
_EITHER = "[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"


def _bare(cells: pd.Series) -> pd.Series:
    """The cells without currencies and spaces, and with any minus in front."""
    text = cells.str.lower()
    dressed = ~text.str.fullmatch("[0-9.,]*")
    if not dressed.any():
        return text
    rest = text[dressed]
    if rest.str.contains("[０-９]").any():
        rest = rest.str.translate(_FULL_WIDTH)
    for pattern, replacement in (
        ('^\'|^="|"$|[.,]-+$', ""),
        (_MINUS, "-"),
        (f"^([-+(]?){_SPACES}*{_CURRENCY}{_SPACES}*", r"\1"),
        (f"{_SPACES}*{_CURRENCY}(\\)?)$", r"\1"),
        (f"{_SPACES}([0-9]{{3}})", r"\1"),
        (r"^\((.*)\)$", r"-\1"),
        ("^(.*[0-9])-$", r"-\1"),
        ("^- ", "-"),
    ):
        rest = rest.str.replace(pattern, replacement, regex=True)
    return text.mask(dressed, rest)


def is_amount(cells: pd.Series) -> pd.Series:
    """Which cells are numbers in either style."""
    return _bare(cells).str.fullmatch(f"{_POINT}|{_COMMA}")


def _marks_shown(text: pd.Series) -> set[str]:
    """The decimal marks that some cell proves, by being a number in one style only."""
    point, comma = text.str.fullmatch(_POINT), text.str.fullmatch(_COMMA)
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def _settle(text: pd.Series, unclear: pd.Series, others: pd.DataFrame, delimiter: str) -> str:
    """The decimal mark of cells like 1.234, from the rest of the file."""
    marks = _marks_shown(text)
    if not marks:
        signs = {sign for sign in ".," if unclear.str.contains(sign, regex=False).any()}
        hundreds = text.str.fullmatch("[0-9]{3}").any()
        if delimiter == "," and len(signs) == 1:
            return "."
        if delimiter != ";" and signs == {"."} and not hundreds:
            return "."
        for name in others:
            column = others[name].head(1000)
            if is_amount(column).mean() > 0.9:
                marks |= _marks_shown(_bare(column))
    if len(marks) == 1:
        return marks.pop()
    example = str(unclear.iloc[0])
    raise InputError(
        "decimal mark",
        f"{brief(example)} in row {unclear.index[0]} may be {re.sub('[.,]', '', example)} or about "
        f"{float(example.replace(',', '.')):.1f}; choose the decimal mark "
        "(--decimal point or --decimal comma)",
    )


def read_amounts(
    cells: pd.Series, decimal: str | None, others: pd.DataFrame, delimiter: str
) -> Array:
    """The cells as numbers, NaN where there is none. `decimal` settles cells like 1.234."""
    text = _bare(cells)
    point, comma = text.str.fullmatch(_POINT), text.str.fullmatch(_COMMA)
    unclear = text.str.fullmatch(_EITHER)
    if unclear.any() and (decimal or _settle(text, text[unclear], others, delimiter)) == ",":
        point &= ~unclear
    comma &= ~point
    values = np.full(len(text), np.nan)
    values[point] = text[point].str.replace(",", "").to_numpy(dtype=object).astype(float)
    swapped = text[comma].str.replace(".", "").str.replace(",", ".")
    values[comma] = swapped.to_numpy(dtype=object).astype(float)
    return values
