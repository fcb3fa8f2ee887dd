"""Setting formulas."""

from typing import SupportsFloat

from riskcore.ui.frame.latex import tex


def displayed(*lines: str, lead: str = "") -> str:
    """Formulas on lines of their own, under an optional sentence. Empty ones are left out.

    They are set as inline mathematics, which wraps on a narrow screen.
    """
    return "\n\n".join(
        filter(None, [lead, *(rf"$\displaystyle {line}$" for line in lines if line)])
    )


def named(value: SupportsFloat, name: str) -> str:
    """A number with its name under it."""
    return rf"\underbrace{{{tex(value)}}}_\text{{{name}}}"


def ratio(above: SupportsFloat, below: SupportsFloat) -> str:
    """A fraction of two numbers."""
    return rf"\frac{{{tex(above)}}}{{{tex(below)}}}"


def at_barrier(
    x: float, barrier: float, w: SupportsFloat, slope: SupportsFloat, value: SupportsFloat
) -> str:
    """The value of a barrier, from W at the surplus that is kept today and W' at the barrier."""
    paid = f"{named(x - barrier, 'paid today')} + " if x > barrier else ""
    formula = rf"\frac{{W({tex(min(x, barrier))})}}{{W'({tex(barrier)})}}"
    return f"V({tex(x)}) = {paid}{formula} = {paid}{ratio(w, slope)} = {tex(value)}"
