"""The linked view's formulas, with the present numbers in them."""

import math

import numpy as np

from riskcore.studies.linked import Linked
from riskcore.ui.frame.latex import tex


def _closing(view: Linked) -> str:
    """V = paid today + factor f(start) - penalty, where f is W or Z(., theta)."""
    policy, x, scale = view.best, view.surplus, view.scale
    low, high, kept = policy.pay_down_to, policy.barrier, 1 - policy.proportional_cost
    grace, start = view.parisian_rate < math.inf, low if x > high else x
    name = "Z" if grace else "W"

    def f(level: float) -> float:
        if not grace:
            return float(scale.w(level))
        return float(scale.z(max(level, 0), policy.theta)) * math.exp(policy.theta * min(level, 0))

    today = kept * (x - low) - policy.transaction_cost if x > high else 0.0
    paid = rf"\underbrace{{{tex(today)}}}_\text{{paid today}} + " if x > high else ""
    if policy.ruin_penalty or policy.deficit_penalty:
        penalty = float(policy.penalty(x))
        return (
            rf"V({tex(x)}) = \underbrace{{{tex(view.value + penalty)}}}_\text{{dividends}} - "
            rf"\underbrace{{{tex(penalty)}}}_\text{{expected penalty}}"
        )
    share = f"{tex(kept)} \\cdot " if kept < 1 else ""
    if policy.transaction_cost:
        net = f"{share}({tex(high)} - {tex(low)}) - {tex(policy.transaction_cost)}"
        formula = (
            rf"{name}({tex(start)})\,\frac{{{net}}}{{{name}({tex(high)}) - {name}({tex(low)})}}"
        )
        payout = kept * (high - low) - policy.transaction_cost
        values = rf"{tex(f(start))} \cdot \frac{{{tex(payout)}}}{{{tex(f(high))} - {tex(f(low))}}}"
    else:
        slope = view.criterion().curve(np.array(high))
        formula = rf"{share}\frac{{{name}({tex(start)})}}{{{name}'({tex(high)})}}"
        values = rf"{share}\frac{{{tex(f(start))}}}{{{tex(slope)}}}"
    return f"V({tex(x)}) = {paid}{formula} = {paid}{values}"


def _refilled(view: Linked) -> str:
    policy, x = view.best, view.surplus
    dividends, injections = tex(policy.dividends(x)), tex(policy.injections(x))
    price = r"\Lambda" if view.budget else "k"
    lagrangian = (
        rf"\underbrace{{{dividends}}}_\text{{dividends}} - "
        rf"\underbrace{{{tex(policy.injection_cost)}}}_{{{price}}}"
    )
    if view.budget is None:
        return rf"V({tex(x)}) = {lagrangian} \cdot \underbrace{{{injections}}}_\text{{injections}}"
    budget = tex(view.budget.injection_budget)
    return (
        rf"V({tex(x)}, {budget}) = {lagrangian} \cdot \big(\underbrace{{{injections}}}"
        rf"_\text{{injections}} - \underbrace{{{budget}}}_K\big)"
    )


def _first_chart(view: Linked) -> str:
    """What the curve that fixes the barrier is, and its height there."""
    policy, rule = view.best, view.criterion()
    kept, grace = tex(1 - policy.proportional_cost), view.parisian_rate < math.inf
    f, curve, terms = "Z" if grace else "W", rule.symbol.replace("′", "'"), ""
    if view.refills:
        curve = r"\zeta"
        defined = rf"$\zeta(b) = ({kept} - {tex(policy.injection_cost)}\,Z(b)) / (q\,W(b))$"
        terms = r", and $Z(b) = 1 + q \int_0^b W$"
    else:
        defined = f"${curve}(b)$"
        if grace:
            rate, theta = tex(view.parisian_rate), tex(policy.theta)
            terms = rf", and $Z(b) = {rate} \int_0^\infty e^{{-{theta}\,y}}\,W(b + y)\,dy$"
        if rule.symbol == "H":
            defined = f"$H(b) = ({kept} + P'(b)) / {f}'(b)$"
            terms = f", $P$ the expected penalty if no dividend is paid{terms}"
    height = tex(float(rule.curve(np.array(policy.barrier)))).strip("()")
    return (
        f"The first chart shows {defined}, where $W$ is the scale function{terms}. At the best "
        f"barrier, ${curve}({tex(policy.barrier)}) = {height}$."
    )


def worked(view: Linked) -> str:
    """The value at today's surplus, as Markdown."""
    if view.best is None:
        assert view.plan is not None
        assert view.budget is not None
        needed = tex(view.plan.minimum_budget)
        sides = (
            rf"K = {tex(view.budget.injection_budget)} \le Z(x)/\Phi - \bar Z(x) - m/q = {needed}"
        )
        return f"$$\n{sides}\n$$"
    model = view.scale.model
    formula = _refilled(view) if view.refills else _closing(view)
    return (
        f"With $q = {tex(view.scale.discount)}$, an expected gain of $m = {tex(model.mean_gain)}$ "
        f"a year and $\\Phi = {tex(view.scale.phi)}$:\n\n$$\n{formula} = {tex(view.value)}\n$$"
        f"\n\n{_first_chart(view)}"
    )
