"""The three linked charts of a barrier problem: its criterion, its value function, and a path.

Under a budget the third is the value against the budget. Each figure's `meta` tells the dashboard
its caption, which axis it shares, and where the barrier can be dragged.
"""

from typing import Any

import numpy as np

from riskcore import colours
from riskcore.formatting import number
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.barriers import far_dip, levels_of, reach, slope_grid
from riskcore.plots.figure import Chart, Figure, grid, padded, span
from riskcore.plots.simulation import mark_events
from riskcore.studies.curves.dividends import least_budget
from riskcore.studies.linked import Criterion, Linked


def _layout(meta: dict[str, Any], *, bottom: int = 42) -> dict[str, Any]:
    margin = {"l": 50, "r": 10, "t": 4, "b": bottom}
    return {"font": {"size": 14}, "showlegend": False, "margin": margin, "meta": meta}


def handle(view: Linked, axis: str = "x") -> dict[str, Any] | None:
    """Where a chart's draggable line stands, and the input that it moves."""
    if view.best is None:
        return None
    own = view.own_barrier is not None
    level = view.own_barrier if own else view.best.barrier
    return {"input": "own_barrier", "label": "Barrier", "axis": axis, "value": level, "own": own}


def _colour(view: Linked) -> str:
    if view.refills:
        return colours.BAIL_OUT
    return colours.CLASSICAL if view.parisian_rate == np.inf else colours.PARISIAN


def _surplus_range(view: Linked) -> tuple[float, float]:
    """Wide enough for the barrier to move a good way within it."""
    if view.best is None:
        return 0.0, span(6 * view.scale.length, 2 * view.surplus)
    dip = 0.0 if view.refills or view.best.transaction_cost else far_dip(view.best)
    upper = reach(view.best, view.surplus, view.own_barrier or 0, dip, room=2.5)
    in_the_red = min(-0.15 * upper, 1.15 * view.surplus) if view.parisian_rate < np.inf else 0.0
    return in_the_red, upper


def _rules(chart: Chart, view: Linked) -> Chart:
    for level in np.unique(levels_of(view.best)):
        chart.vertical(level, colours.OPTIMUM)
    return chart if view.own_barrier is None else chart.vertical(view.own_barrier)


def _around_optimum(rule: Criterion, x: Array, y: Array, marks: Array) -> tuple[float, float]:
    """A range that shows the optimum, however steep the curve is at its ends, with room beyond."""
    sign = 1 if rule.is_minimised else -1
    y, marks = sign * np.nan_to_num(y, nan=sign * np.inf), sign * marks[np.isfinite(marks)]
    if not (np.isfinite(y).any() and marks.size):
        return 0.0, 1.0
    least = min(y[np.isfinite(y)].min(), marks.min())
    later = min(y[x >= 0.4 * x[-1]].max() - least, 3 * abs(least) or np.inf)
    rise = max(later, 1.5 * (marks.max() - least)) or abs(least) or 1
    rise = max(rise, min(y.max() - least, 2.5 * rise))
    if (depth := marks.max() - least) > 0 and rule.is_minimised:  # the valley of a lump sum
        rise = min(rise, max(3 * depth, 0.6 * abs(least)))
    ends = sign * (least - 0.8 * rise), sign * (least + 1.1 * rise)
    low, high = float(min(ends)), float(max(ends))
    return (max(low, -0.12 * high) if rule.is_minimised else low), high


def _criterion(view: Linked, lower: float, upper: float) -> Figure:
    meta: dict[str, Any] = {"shared": "surplus", "handle": handle(view)}
    layout = _layout(meta, bottom=22)
    if view.best is None:
        assert view.budget is not None
        meta["caption"] = "Even with no dividends, deficits need this much. It must be within K."
        x, budget = grid(upper, points=81), view.budget.injection_budget
        needs = least_budget(view.budget, x)
        chart = Chart("", "Least budget").line("Least budget", x, needs, colours.INJECTIONS)
        chart.horizontal(budget).point("your budget", view.surplus, budget, colours.NEUTRAL)
        return chart.figure((0, upper), padded(needs, budget, 0), **layout)
    rule, best = view.criterion(), view.best
    meta["caption"] = rule.why
    x, levels = slope_grid(best, upper), levels_of(best)
    y, marks = rule.curve(x), rule.curve(levels)
    chart = _rules(Chart("", f"{rule.symbol}(b)").line(rule.symbol, x, y, _colour(view)), view)
    side = "bottom" if rule.is_minimised else "top"
    name = "pay at" if best.transaction_cost else "best"
    chart.point(f"{name} {number(levels[1])}", levels[1], marks[1], side=f"{side} right")
    if best.transaction_cost:
        chart.line("One payout", levels, marks, colours.OPTIMUM, width=2)
        chart.point(f"down to {number(levels[0])}", levels[0], marks[0], side=f"{side} left")
    shown = _around_optimum(rule, x[x <= upper], y[x <= upper], marks)
    if (own := view.own_barrier) is not None:
        height = np.clip(rule.curve(np.array(own)), *shown)
        chart.point(f"yours {number(own)}", own, height, colours.NEUTRAL)
    return chart.figure((lower, upper), shown, **layout)


def _loss_text(view: Linked) -> str:
    return "over budget" if np.isnan(view.loss) else f"loses {number(view.loss, 3)}"


def _value(view: Linked, x: Array, y: Array, lower: float, upper: float) -> Figure:
    chart = Chart(fig.SURPLUS, "Value V(x)")
    chart.line("Best value", x, y, _colour(view)).zone("", lower, 0, colours.RED)
    caption = "Above the barrier, the excess is paid out at once."
    if view.budget:
        caption = "With less surplus, the same budget buys less."
        edge = x[np.isnan(y)].max(initial=0)
        chart.zone("infeasible" * bool(edge > 0.05 * upper), 0, edge)
    if view.best:
        _rules(chart, view)
        if not view.budget:
            chart.zone("\N{EM SPACE}paid out", view.in_force.barrier, x[-1], colours.DIVIDENDS)
    shown: list[Any] = [y[x <= upper], 0]
    if view.own:
        mine, here = view.own_value(x), float(view.own_value(view.surplus))
        caption = "The gap to the dashed curve is what your barrier loses."
        if np.isnan(here):
            caption = "From today's surplus, your barrier breaks the budget."
        chart.line("At your barrier", x, mine, colours.NEUTRAL, dash="dash", width=2.5)
        chart.point(_loss_text(view), view.surplus, here, colours.NEUTRAL, "bottom right")
        shown.append(max(here, -abs(view.value)))
    else:  # the two dots lie too close for a label each
        now = f"now {number(view.value)}"
        chart.point(now, view.surplus, view.value, _colour(view), "top right")
    low, high = padded(*shown, share=0.04)
    meta = {"shared": "surplus", "handle": handle(view), "caption": caption}
    layout = _layout(meta)
    return chart.figure((lower, upper), (low, high + 0.25 * (high - low)), **layout)


def _path(view: Linked, count: int) -> Figure:
    luck, path = view.path(count)
    chart = Chart(fig.TIME, "Surplus")
    colour = colours.CLASSICAL if view.refills else _colour(view)  # green is for the dividends
    chart.line("Surplus", path.time, path.surplus, colour, width=2, showlegend=False)
    mark_events(chart, [path], noisy=luck.noisy)
    for level in np.unique(levels_of(view.in_force)):
        chart.horizontal(level, colours.NEUTRAL if view.own else colours.OPTIMUM)
    top = span(
        1.8 * view.best.barrier,
        1.1 * (view.own_barrier or 0),
        view.surplus,
        view.scale.length,
        room=1.1,
    )
    low = float(np.clip(1.15 * path.surplus.min(), -2 * top, -0.25 * top))
    meta = {
        "caption": luck.approximation.capitalize() or "One path, from fixed random numbers.",
        "handle": handle(view, "y"),
        "next_path": count + 1,
        # The legend needs the room above the barrier.
        "keep": [[0, min(1.15 * view.in_force.barrier, top)], [luck.times[-1], view.surplus]],
    }
    legend = {"x": 0, "y": 1, "yanchor": "top", "orientation": "h", "bgcolor": "rgba(0,0,0,0)"}
    layout: dict[str, Any] = _layout(meta) | {"showlegend": True, "legend": legend}
    return chart.figure((0, luck.times[-1]), (low, top), **layout)


def _budgets(view: Linked) -> tuple[Array, float]:
    """The budgets to draw, closest near the least feasible one, and the end of their axis."""
    assert view.budget is not None
    assert view.plan is not None
    budget, least = view.budget.injection_budget, float(view.plan.minimum_budget)
    upper = span(budget, 1.5 * least, 1e-9 * view.scale.length, room=1.6)
    shares = np.append(np.geomspace(1e-5, 0.04, 12), np.linspace(0.06, 1, 20))
    return np.union1d(least + (upper - least) * shares, [max(budget, least)]), upper


def _by_budget(view: Linked, budgets: Array, values: Array, upper: float) -> Figure:
    assert view.budget is not None
    assert view.plan is not None
    budget, least = view.budget.injection_budget, float(view.plan.minimum_budget)
    slope = float(view.plan.multiplier)
    chart = Chart("Injection budget K (money)", "Value V(K)").zone("infeasible", 0, least)
    chart.line("Best value", budgets, values, colours.BAIL_OUT)
    if view.best:
        ends = np.array([0, 3 * upper])
        tangent = view.value + slope * (ends - budget)
        chart.line("Tangent", ends, tangent, colours.INJECTIONS, width=2.5)
        text = f"slope Λ = {number(slope)}"
        chart.point(text, budget, view.value, colours.INJECTIONS, "bottom right")
    else:
        chart.point("your budget", budget, 0, colours.NEUTRAL)
    if view.own and np.isfinite(needed := float(view.own.injections(view.surplus))):
        paid = view.own.dividends(view.surplus)
        chart.point(f"yours needs {number(needed, 3)}", needed, paid, colours.NEUTRAL, "top left")
    meta = {"caption": "The Lagrange multiplier Λ is the slope of this curve."}
    layout = _layout(meta)
    top = 1.3 * np.nanmax(np.append(values, 0)) or 1
    return chart.figure((0, upper), (-0.03 * top, top), **layout)


def linked_charts(view: Linked, path: int = 0) -> list[Figure]:
    """The criterion and the value on one surplus axis, and a path or the value by budget."""
    lower, upper = _surplus_range(view)
    levels = levels_of(view.in_force) if view.best else ()
    x = grid(upper, 0, levels, view.surplus, lower=lower, points=31 if view.budget else 121)
    if view.budget:
        budgets, most = _budgets(view)
        y, values = view.budget_values(x, budgets)
        third = _by_budget(view, budgets, values, most)
    else:
        y, third = view.best.value(x), _path(view, path)
    charts = [_criterion(view, lower, upper), _value(view, x, y, lower, upper), third]
    return fig.about(type(view.budget or view.best).__name__, charts)


def draggable(figure: Figure, view: Linked) -> Figure:
    """A figure whose horizontal axis is the barrier, with the line that moves it."""
    figure._layout["meta"] = {"handle": handle(view)}
    return figure
