"""What the linked view says in words and figures, for each rule below zero."""

import math
from typing import Any

import riskcore as rc
from riskcore.formatting import number, percent
from riskcore.strategies import phrases
from riskcore.strategies.phrases import duration, level_figures, payout_rule
from riskcore.studies.curves.dividends import best_barrier_policy
from riskcore.studies.frontier import risk_text
from riskcore.studies.linked import Linked
from riskcore.ui.frame.scene import Headline


def own_verdict(view: Linked) -> str:
    """What the visitor's own barrier costs; nothing if they have not set one."""
    if view.own_barrier is None or view.best is None:
        return ""
    yours = f" Your barrier of {number(view.own_barrier)}"
    if view.own is None:
        return f"{yours} is too low to cover the transaction cost."
    if view.own.transaction_cost:
        yours += f", paying down to {number(view.own.pay_down_to)},"
    if math.isnan(view.loss):
        needed = float(view.own.injections(view.surplus))
        return f"{yours} **breaks the budget**: it needs injections of {number(needed)}."
    if math.isinf(view.loss):
        return f"{yours} would need injections without bound."
    share = f" ({percent(view.loss / view.value)})" if 0 < view.loss <= view.value else ""
    return f"{yours} would lose **{number(view.loss, 3)}**{share}."


def _beside_own(view: Linked, scope: str) -> str:
    """After the verdict on the visitor's barrier, praise of the best would seem to be of theirs."""
    return "" if scope.startswith("No strategy") and view.own_barrier is not None else scope


def _closing(view: Linked, figures: dict[str, Any], sentence: str, **also: Any) -> Headline:
    policy = view.best
    scope = phrases.barrier_scope(policy)
    beaten = not (policy.transaction_cost or policy.one_barrier_suffices)
    return Headline(
        level_figures(policy.barrier, policy.pay_down_to) | {"Value": view.value} | figures,
        sentence + phrases.from_here(policy) + own_verdict(view),
        scope if beaten else "",
        "" if beaten else _beside_own(view, scope),
        {"Pay down to": policy.pay_down_to, **also},
    )


def _net_of(policy: Any) -> str:
    penalty = policy.ruin_penalty or policy.deficit_penalty
    costs = policy.transaction_cost or policy.proportional_cost
    items = ["their costs"] * bool(costs) + ["the penalty at ruin"] * bool(penalty)
    return f", net of {' and '.join(items)}," if items else ""


def with_ruin(view: Linked, *, with_risk: bool = False) -> Headline:
    """De Finetti's problem. `with_risk` adds the chance of ruin without dividends, if it fits."""
    policy, x = view.best, view.surplus
    years = float(policy.mean_ruin_time(x))
    figures = {"Expected lifetime": duration(years)}
    if with_risk and not policy.transaction_cost:
        risk = rc.ruin(policy.scale.model).probability(x)
        figures["Ruin if no dividends"] = risk_text(float(risk))
    sentence = (
        f"{payout_rule(policy.barrier, policy.pay_down_to)}. From a surplus of {number(x)} the "
        f"dividends{_net_of(policy)} are worth **{number(view.value)}**."
    )
    return _closing(view, figures, sentence, **{"Lifetime in years": years})


def with_grace(view: Linked) -> Headline:
    """Parisian ruin, beside classical ruin at the same costs."""
    policy, x, scale = view.best, view.surplus, view.scale
    grace = duration(1 / policy.parisian_rate)
    classical = best_barrier_policy(
        scale.model, scale.discount, policy.transaction_cost, policy.charges
    ).best_from(max(x, 0))
    closed = policy.deficit_penalty * x - policy.ruin_penalty
    without = float(classical.value(x)) if x >= 0 else closed
    figures = {"Mean grace period": grace}
    if not policy.transaction_cost:
        figures["Ruin if no dividends"] = risk_text(float(policy.ruin_probability(x)))
    if number(without) == number(view.value):
        effect = f"leaves the value at **{number(view.value)}**"
    else:
        verb = "raises" if view.value > without else "lowers"
        effect = f"{verb} the value from {number(without)} to **{number(view.value)}**"
    sentence = (
        f"{payout_rule(policy.barrier, policy.pay_down_to)}; with no grace the barrier is "
        f"{number(classical.barrier)}. Allowing {grace} in the red, on average, {effect}."
    )
    return _closing(view, figures, sentence)


def with_injections(view: Linked) -> Headline:
    """The bail-out at a given price of capital."""
    policy, x = view.best, view.surplus
    dividends, injections = policy.dividends(x), policy.injections(x)
    if math.isinf(injections):
        split = "Capital costs nothing extra, so money flows out and in without bound, and nets to"
    else:
        net = " after costs" * bool(policy.transaction_cost or policy.proportional_cost)
        split = f"Dividends of {number(dividends)}{net}, less injections of {number(injections)} "
        split += f"at {number(policy.injection_cost)} each, leave"
    figures = level_figures(policy.barrier, policy.pay_down_to) | {"Value": view.value}
    figures |= {} if policy.transaction_cost else {"Dividends": dividends}
    return Headline(
        figures | {"Injections": injections},
        f"{payout_rule(policy.barrier, policy.pay_down_to)}. "
        f"{split} a value of **{number(view.value)}**.{own_verdict(view)}",
        "The duty to refill costs more than the firm pays out." if view.value < 0 else "",
        _beside_own(view, phrases.refill_scope(policy)),
    )


def within_budget(view: Linked) -> Headline:
    """The bail-out under a budget, and the Lagrange multiplier."""
    plan, budget = view.plan, view.budget
    assert plan is not None
    assert budget is not None
    price = f"**{number(plan.multiplier)}**"
    if not plan.feasible:
        sentence = (
            f"**This budget is infeasible.** Even with no dividends at all, deficits need "
            f"{number(plan.minimum_budget)} in present value. Raise the budget or the surplus."
        )
    elif view.best is None:
        sentence = "This budget is just enough for a firm that **never pays a dividend**."
    elif plan.injections < budget.injection_budget * (1 - 1e-9):
        sentence = (
            f"{payout_rule(view.best.barrier, view.best.pay_down_to)}. That needs only "
            f"{number(plan.injections)} of the budget, and the rest counts as paid out. The budget "
            f"does not bind, so a further unit is worth just {price}."
        )
    else:
        sentence = (
            f"{payout_rule(view.best.barrier, view.best.pay_down_to)}, which uses the whole "
            f"budget. At the margin, a unit of budget adds {price}: the Lagrange multiplier."
        )
    figures = {"Multiplier": plan.multiplier, "Value": plan.value, "Best barrier": plan.barrier}
    return Headline(
        figures | {"Minimum budget": plan.minimum_budget},
        sentence + own_verdict(view),
        scope=_beside_own(view, phrases.refill_scope(budget)) if plan.feasible else "",
    )
