"""Numbers as people read and write them."""

import math
import re
from typing import SupportsFloat

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS = {"tn": 1e12, "bn": 1e9, "M": 1e6}
_TYPED_UNITS = {
    word: exponent
    for exponent, words in {
        3: "k thousand",
        6: "m mn mm mio mln million millions",
        9: "b bn bln billion billions",
        12: "t tn trillion trillions",
    }.items()
    for word in words.split()
}
CURRENCIES = (
    *("EUR", "USD", "GBP", "CHF", "AUD", "BRL", "CAD", "CNY", "CZK", "DKK", "HKD", "HUF", "IDR"),
    *("ILS", "INR", "JPY", "KRW", "MXN", "NOK", "NZD", "PLN", "RON", "SEK", "SGD", "TRY", "ZAR"),
)
_CURRENCY = "|".join(["[$€£¥₹]", *CURRENCIES])
_AMOUNT = re.compile(
    rf"(?P<sign>[-+]?)(?:{_CURRENCY})?(?P<late_sign>[-+]?)(?P<digits>[\d.,]+)"
    rf"(?:e(?P<exponent>[-+]?\d{{1,4}}))?(?P<unit>{'|'.join(_TYPED_UNITS)})?(?:{_CURRENCY})?",
    re.IGNORECASE | re.ASCII,
)


def _with_unit(size: float, digits: int) -> str:
    """A million or more, in the largest unit that it reaches when rounded."""
    rounded = float(f"{size:.{max(digits, 1)}g}")
    name, unit = next((name, unit) for name, unit in _UNITS.items() if rounded >= unit)
    return f"{rounded / unit:.15g}{name}"


def number(value: SupportsFloat, digits: int = 4) -> str:
    """A few significant digits: 6.916, 1,760, 60.47M, 2.8×10⁻⁷ or ∞."""
    value = float(value) + 0.0
    size = abs(value)
    if math.isnan(value):
        return "none"
    if math.isinf(value):
        text = "∞"
    elif size != 0 and not 1e-4 <= size < 1e15:
        mantissa, exponent = f"{size:.{max(digits - 2, 1)}e}".split("e")
        text = f"{float(mantissa):g}×10{str(int(exponent)).translate(_SUPERSCRIPT)}"
    elif size >= 1e6:
        text = _with_unit(size, digits)
    elif size >= 10 ** (digits - 1):
        text = f"{size:,.0f}"
    else:
        text = f"{size:.{digits}g}"
    return f"−{text}" if value < 0 else text


def money(value: SupportsFloat, currency: str = "", digits: int = 4) -> str:
    """An amount with its currency, if it has one: EUR 1.2M."""
    text = number(value, digits)
    return f"{currency}\N{NO-BREAK SPACE}{text}" if currency and math.isfinite(value) else text


def amount_text(value: float) -> str:
    """Six significant digits in a form that `parse_amount` reads: 0.25, 12,500 or 1.2M."""
    size = abs(value)
    if not 1e3 <= size < 1e15:
        return f"{value:.6g}"
    text = _with_unit(size, 6) if size >= 999_999.5 else f"{size:,.6g}"
    return f"-{text}" if value < 0 else text


def _without_grouping(digits: str) -> str:
    """Digits with the marks between thousands removed, and a point as the decimal mark."""
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(\.\d{3}|,\d+)", digits):
        return digits.replace(".", "").replace(",", ".")
    return digits.replace(",", ".")


def parse_amount(text: str) -> float:
    """The number in text such as 1,200,000, 1.2M, €3bn or 2e-3; a ValueError if there is none.

    A comma before exactly three digits separates thousands. Any other is a decimal comma.
    """
    found = _AMOUNT.fullmatch(re.sub(r"[\s'’_]", "", text[:200]).replace("−", "-"))
    if found is None or (found["sign"] and found["late_sign"]):
        raise ValueError("must be a number such as 0.25, 1,200,000, 1.2M or 3bn")
    exponent = int(found["exponent"] or 0) + _TYPED_UNITS.get((found["unit"] or "").lower(), 0)
    sign = found["sign"] or found["late_sign"]
    return float(f"{sign}{_without_grouping(found['digits'])}e{exponent}")


def percent(share: SupportsFloat) -> str:
    """A probability or a rate: in percent unless it is tiny."""
    share = float(share)
    if 0 < abs(share) < 1e-5:
        return number(share, 3)
    return ">99.9%" if 0.9995 <= share < 1 else f"{number(100 * share, 3)}%"


def round_up(value: float) -> float:
    """The next round number at or above a positive value, so that ranges seldom move."""
    unit = 10.0 ** math.floor(math.log10(value))
    step = next(s for s in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15) if s * unit >= value * (1 - 1e-12))
    return float(f"{step * unit:.2g}")


class Amount(float):
    """A number that a table shows as money."""


class Percentage(float):
    """A number that a table shows in percent."""


class Risk(Percentage):
    """A chance, of which one far below any limit has no digits worth showing."""


LEAST_RISK = 1e-6


def shown(value: object, currency: str = "") -> str:
    """The text of a cell, by what the cell holds."""
    if isinstance(value, Risk) and value < LEAST_RISK:
        return "below 0.0001%"
    if isinstance(value, Risk) and value < 1e-5:
        return f"{100 * value:.5f}".rstrip("0") + "%"
    if isinstance(value, Percentage):
        return percent(value) if math.isfinite(value) else "none"
    if isinstance(value, Amount):
        return money(value, currency) if math.isfinite(value) else "none"
    if isinstance(value, float):
        return number(value, 5)
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
