"""Numbers inside formulas."""

import math
from typing import SupportsFloat


def tex(value: SupportsFloat) -> str:
    """A number with four significant digits in LaTeX, in brackets if it is negative."""
    size = abs(value := float(value))
    if math.isinf(size):
        text = r"\infty"
    elif size and not 1e-4 <= size < 1e12:
        mantissa, exponent = f"{size:.3e}".split("e")
        text = rf"{float(mantissa):g} \times 10^{{{int(exponent)}}}"
    else:
        text = f"{size:,.0f}".replace(",", "{,}") if size >= 1000 else f"{size:.4g}"
    return f"(-{text})" if value < 0 else text
