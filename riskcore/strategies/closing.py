"""Strategies for a firm that closes at ruin and gets no fresh capital."""

from dataclasses import replace
from typing import Any

from riskcore import colours
from riskcore.dividends.barrier.parisian import parisian
from riskcore.problems import de_finetti, optimal_bands
from riskcore.strategies import inputs
from riskcore.strategies.phrases import UNBEATEN, band_rule, barrier_scope, duration, payout_rule
from riskcore.strategies.table import Given, Input, Strategy, Summary, declare


def _barrier(policy: Any, surplus: float, given: Given) -> Summary:
    if given.get("barrier") is None:
        policy = policy.best_from(surplus)
    summary = Summary.of(policy, surplus, "")
    return replace(summary, rule=payout_rule(summary.barrier, summary.pay_down_to))


def _grace(policy: Any, surplus: float, given: Given) -> Summary:
    summary, grace = _barrier(policy, surplus, given), duration(1 / policy.parisian_rate)
    return replace(summary, rule=f"{summary.rule}; sit out deficits for about {grace}")


def _bands(policy: Any, surplus: float, given: Given) -> Summary:
    return Summary.of(policy, surplus, band_rule(policy), policy.barriers[-1])


_CHARGES: list[Input] = [inputs.PROPORTIONAL_COST, inputs.ruin_penalty, inputs.DEFICIT_PENALTY]
ONE_BARRIER = Strategy(
    name="barrier",
    label="One barrier",
    colour=colours.CLASSICAL,
    assumes="The first deficit ends the firm",
    problem="de_finetti",
    solver=de_finetti,
    summarise=_barrier,
    scope=barrier_scope,
    options=[inputs.transaction_cost, *_CHARGES],
    has_safety_frontier=True,
    aliases=["de_finetti"],
)
declare(ONE_BARRIER)
declare(
    Strategy(
        name="bands",
        label="Optimal bands",
        colour=colours.BANDS,
        assumes="The same as one barrier",
        problem="optimal_bands",
        solver=optimal_bands,
        summarise=_bands,
        scope=lambda policy: UNBEATEN,
        options=_CHARGES,
        level="Top barrier",
        aliases=["optimal_bands"],
    )
)
declare(
    replace(
        ONE_BARRIER,
        name="lump_sums",
        label="Lump sums",
        colour=colours.DIVIDENDS,
        assumes="Each payout has a fee",
        inputs=[inputs.payout_fee],
        options=_CHARGES,
        renamed={"payout_fee": "transaction_cost"},
        aliases=[],
    )
)
declare(
    Strategy(
        name="parisian",
        label="Grace period",
        colour=colours.PARISIAN,
        assumes="The firm may trade in the red for a while",
        problem="parisian",
        solver=parisian,
        summarise=_grace,
        scope=barrier_scope,
        inputs=[inputs.PARISIAN_RATE],
        options=[inputs.transaction_cost, *_CHARGES],
    )
)
