"""Numbers as people read them."""

import math
from typing import SupportsFloat

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: SupportsFloat, digits: int = 4) -> str:
    """A few significant digits: 6.916, 1,760, 60.47M, 2.8×10⁻⁷ or ∞."""
    value = float(value) + 0.0
    size = abs(value)
    if math.isnan(value):
        return "none"
    if math.isinf(value):
        text = "∞"
    elif size != 0 and not 1e-4 <= size < 1e12:
        mantissa, exponent = f"{size:.{max(digits - 2, 1)}e}".split("e")
        text = f"{float(mantissa):g}×10{str(int(exponent)).translate(_SUPERSCRIPT)}"
    elif size >= 1e6:
        text = f"{size / 1e9:.{digits}g}bn" if size >= 1e9 else f"{size / 1e6:.{digits}g}M"
    elif size >= 10 ** (digits - 1):
        text = f"{size:,.0f}"
    else:
        text = f"{size:.{digits}g}"
    return f"−{text}" if value < 0 else text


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
