"""A company's dividend plan: the best one, the best within a limit on the risk, or the board's own.

Capital y that is left after a decision becomes x = y + (1 - tax rate) (G + interest on y) by the
next, where G is the model's gain over the period. Capital below the required level is a breach.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from riskcore import accuracy
from riskcore.dividends.plan.gain import gain_of
from riskcore.dividends.plan.limit import RiskLimit, least_level
from riskcore.dividends.plan.search import Levels, best_levels
from riskcore.dividends.plan.step import Step
from riskcore.dividends.plan.valuation import Valuation
from riskcore.dividends.simulated import simulated_outputs, wants_simulation
from riskcore.errors import InputError
from riskcore.formatting import number, percent
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.simulation.plan import CLOSE, PlanRule, PlanTerms, Zone
from riskcore.simulation.run import Experiment, Progress, Simulation, simulate
from riskcore.validation import NonNegative, Positive, Real, checked, conform, numbers

Share = Annotated[Real, Field(ge=0, le=1)]
TaxRate = Annotated[Real, Field(ge=0, lt=1)]
CapitalCost = Annotated[Real, Field(ge=1)]
_MOST_LISTED_DATES = 10_000


@dataclass(frozen=True)
class DividendPlan(Result):
    """What a company does with its capital at each decision. Made by `riskcore.dividend_plan`.

    Attributes
    ----------
    barrier : float
        The target capital, above which everything is paid out; infinite if a rule has none.
    inject_up_to, inject_below, close_below : float or None
        If fresh capital has a price: the owners bring capital that lies between `close_below` and
        `inject_below` up to `inject_up_to`. The two ends are equal if that never pays.
    is_own_rule : bool
        Whether the rule was given, and not sought.
    """

    barrier: float
    inject_up_to: float | None
    is_own_rule: bool
    model: LevyModel = field(repr=False)
    rule: PlanRule = field(repr=False)

    @property
    def terms(self) -> PlanTerms:
        """The inputs that describe the company and its owners."""
        return self.rule.terms

    @cached_property
    def _valuation(self) -> Valuation:
        return Valuation(_step(self.model, self.terms), self.rule)

    @property
    def _injecting(self) -> tuple[float | None, float | None]:
        if self.inject_up_to is None:
            return None, None
        zones, required = self.rule.zones, self.terms.required_capital
        spans = [
            (zone.start, following.start)
            for zone, following in pairwise(zones)
            if zone.target == self.inject_up_to and zone.start < self.inject_up_to
        ]
        return (spans[0][0], spans[-1][1]) if spans else (required, required)

    @property
    def close_below(self) -> float | None:
        """The capital below which the owners close the firm and do not refill it."""
        return self._injecting[0]

    @property
    def inject_below(self) -> float | None:
        """The capital below which the owners add more."""
        return self._injecting[1]

    @property
    def one_barrier_suffices(self) -> bool:
        """Whether dividends are paid only above the barrier. Few, lumpy claims may want bands."""
        lower = self.rule.zones[:-1]
        return not any(target is not None and CLOSE < target <= start for start, target in lower)

    @property
    def is_best(self) -> bool:
        """Whether it is the plan that was sought, with no floor or limit moving its barrier."""
        return not self.is_own_rule and self.barrier == _sought(self.model, self.terms).barrier

    def closes_now(self, surplus: ArrayLike) -> Any:
        """Whether the plan closes the firm today."""
        return self.rule.decide(numbers(surplus, "surplus")).closes[()]

    def dividend_now(self, surplus: ArrayLike) -> Array:
        """Today's dividend. Of a firm that closes, it is the capital above the required level."""
        return self.rule.decide(numbers(surplus, "surplus")).dividend[()]

    def value(self, surplus: ArrayLike) -> Array:
        """The firm's value to its owners: today's cash and the present value of all later cash."""
        return self._valuation.value(numbers(surplus, "surplus"))

    def injections(self, surplus: ArrayLike) -> Array:
        """Expected discounted injections, before their cost."""
        return self._valuation.injections(numbers(surplus, "surplus"))

    def _dates(self, horizon: float) -> int:
        return self.terms.dates_within(conform(horizon, Positive, "horizon"))

    def breach_probability(self, surplus: ArrayLike, horizon: float) -> Array:
        """The chance of a breach at a decision after today's and within `horizon`, refilled or not.

        It is 1 for a firm that closes today in breach. Its error is at most 5e-4 of it plus 1e-9
        for each decision.
        """
        return self._valuation.breach_probability(numbers(surplus, "surplus"), self._dates(horizon))

    ruin_within = breach_probability  # the name under which every strategy gives its risk

    def after_loss(self, surplus: float, loss: float, horizon: float) -> tuple[float, float]:
        """The value and the chance of a breach, if `loss` is lost just after today's decision."""
        risk = self.risk_after_loss(surplus, loss, horizon)
        return float(self._valuation.value(np.array(float(surplus)), loss)), risk

    def risk_after_loss(self, surplus: float, loss: float, horizon: float) -> float:
        """That chance alone."""
        x, lost = np.array(conform(surplus, Real, "surplus")), conform(loss, NonNegative, "loss")
        return float(self._valuation.breach_probability(x, self._dates(horizon), lost))

    def _listed_dates(self, horizon: float) -> int:
        if (dates := max(self._dates(horizon), 1)) > _MOST_LISTED_DATES:
            raise InputError("horizon", f"holds more than {_MOST_LISTED_DATES:,} decisions")
        return dates

    def yearly_dividend(self, surplus: float, horizon: float) -> float:
        """The expected dividend in unit time, after today's and within `horizon`."""
        x, dates = conform(surplus, Real, "surplus"), self._listed_dates(horizon)
        return self._valuation.mean_dividend(x, dates) / self.terms.period

    def capital_quantiles(self, surplus: float, horizon: float, chances: ArrayLike) -> Array:
        """Quantiles of the capital before each decision within `horizon`, a row for each date.

        They are good for a picture. A firm that has closed counts as having no capital.
        """
        wanted = np.atleast_1d(numbers(chances, "chances", least=0))
        x, dates = conform(surplus, Real, "surplus"), self._listed_dates(horizon)
        return self._valuation.capital_quantiles(x, dates, wanted)

    def with_barrier(self, barrier: float) -> "DividendPlan":
        """The plan that pays out just what is above `barrier`, and injects where that pays."""
        terms, spread = self.terms, self.rule.spread
        _require_ordered(terms.required_capital, None, barrier)
        if terms.injection_cost is None or not terms.required_capital < barrier < math.inf:
            refill = None if self.inject_up_to is None else min(self.inject_up_to, barrier)
            lowest = self.rule.zones[0].start
            refills = [Zone(lowest, refill)] if lowest < terms.required_capital else []
            rule = PlanRule(terms, (*refills, *_one_barrier(terms, barrier)), spread)
            return DividendPlan(barrier, refill, False, self.model, rule)
        return _sought(self.model, terms, barrier)

    def within_risk_limit(
        self, surplus: float, horizon: float, risk_limit: float
    ) -> "DividendPlan | None":
        """This plan, with its barrier raised as far as the limit on `breach_probability` needs.

        None if no barrier is high enough; `missing_capital` then says what is.
        """
        limit, x = conform(risk_limit, RiskLimit, "risk_limit"), conform(surplus, Real, "surplus")
        if self.breach_probability(x, horizon) <= limit:
            return self

        def risk(barrier: float) -> Array:
            return self.with_barrier(barrier).breach_probability(x, horizon)

        if self.barrier == math.inf or risk(math.inf) > limit * (1 - 1e-3):
            return None
        return self.with_barrier(least_level(risk, limit, self.barrier, self.rule.spread))

    def missing_capital(self, surplus: float, horizon: float, risk_limit: float) -> float:
        """The least capital to add today for the limit to hold, with no dividends at all."""
        limit, x = conform(risk_limit, RiskLimit, "risk_limit"), conform(surplus, Real, "surplus")
        risk = partial(self.with_barrier(math.inf).breach_probability, horizon=horizon)
        return least_level(risk, limit * (1 - 2e-3), x, self.rule.spread) - x

    def safe_target(self, horizon: float, risk_limit: float) -> float:
        """The least barrier, from this plan's up, at which a firm that holds it meets the limit."""

        def risk(barrier: float) -> Array:
            return self.with_barrier(barrier).breach_probability(barrier, horizon)

        limit = conform(risk_limit, RiskLimit, "risk_limit")
        return least_level(risk, limit, self.barrier, self.rule.spread)

    def experiment(self, surplus: float) -> Experiment:
        """This plan at work from `surplus`."""
        x = conform(surplus, Real, "surplus")
        return Experiment(self.model, self.rule, self.terms.discount, x)

    def simulate(
        self, surplus: float, *, paths: int, seed: int = 0, progress: Progress | None = None
    ) -> Simulation:
        """Follow the plan on random paths. `progress` is called with the share that is done."""
        return simulate(self.experiment(surplus), paths, seed, progress)

    def _limited_outputs(self, x: Array, horizon: float | None, limit: float) -> dict[str, Any]:
        if horizon is None:
            raise InputError("risk_limit", "needs a horizon too, within which breaches count")
        if x.size > 50:
            raise InputError("surplus", f"has {x.size:,} entries; with risk_limit the limit is 50")

        def row(surplus: float) -> tuple[ArrayLike, ...]:
            if plan := self.within_risk_limit(surplus, horizon, limit):
                return plan.barrier, plan.dividend_now(surplus), plan.value(surplus), 0.0
            return math.inf, 0.0, 0.0, self.missing_capital(surplus, horizon, limit)

        table = np.reshape([row(surplus) for surplus in x.ravel().tolist()], (*x.shape, 4))
        names = "safe_barrier", "safe_dividend_now", "safe_value", "missing_capital"
        return {name: table[..., place][()] for place, name in enumerate(names)}

    def outputs(
        self,
        surplus: ArrayLike,
        horizon: float | None = None,
        risk_limit: float | None = None,
        paths: int | None = None,
        seed: int | None = None,
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        x, sought = numbers(surplus, "surplus"), not self.is_own_rule
        outputs = {
            "barrier": self.barrier,
            "value": self.value(x),
            "dividend_now": self.dividend_now(x),
            "inject_up_to": self.inject_up_to,
            "inject_below": self.inject_below,
            "close_below": self.close_below,
            "breach_probability": None if horizon is None else self.breach_probability(x, horizon),
            "closes_now": self.closes_now(x),
            "one_barrier_suffices": self.one_barrier_suffices if sought else None,
        }
        if risk_limit is not None:
            outputs |= self._limited_outputs(x, horizon, risk_limit)
        if wants_simulation(x, paths, seed):
            experiments = [*map(self.experiment, x.ravel().tolist())]
            outputs |= simulated_outputs(experiments, x.shape, paths, seed)
        return outputs


def _step(model: LevyModel, terms: PlanTerms) -> Step:
    return Step(gain_of(model, terms.period), terms)


def _one_barrier(terms: PlanTerms, barrier: float) -> tuple[Zone, ...]:
    waits = [Zone(terms.required_capital, None)] if barrier > terms.required_capital else []
    return (*waits, Zone(barrier, barrier)) if barrier < math.inf else tuple(waits)


@lru_cache(maxsize=128)
def _levels(
    model: LevyModel, terms: PlanTerms, barrier: float | None
) -> tuple[Levels, accuracy.Accuracy | None]:
    with accuracy.watching() as log:
        return best_levels(_step(model, terms), barrier), log.worst


def _sought(model: LevyModel, terms: PlanTerms, barrier: float | None = None) -> DividendPlan:
    levels, worst = _levels(model, terms, barrier)
    if worst:
        accuracy.report(worst)
    rule = PlanRule(terms, levels.zones, _step(model, terms).spread)
    refill = None if terms.injection_cost is None else levels.inject_up_to
    return DividendPlan(levels.barrier, refill, False, model, rule)


def _require_ordered(required: float, floor: float | None, barrier: float | None) -> None:
    for name, level in (("barrier", barrier), ("dividend_floor", floor)):
        if level is not None and level < required:
            cause = f"must be at least the required capital of {number(required)}"
            raise InputError(name, f"{cause}, got {number(level)}")
    if floor is not None and barrier is not None and floor > barrier:
        cause = f"must not be above the barrier of {number(barrier)}, which is the rule's ceiling"
        raise InputError("dividend_floor", f"{cause}; got {number(floor)}")


def _require_discounted_growth(terms: PlanTerms) -> None:
    if terms.growth * terms.discount_factor >= 1 - 1e-12:
        earned = percent(math.log(terms.growth) / terms.period)
        raise InputError(
            "investment_yield",
            f"makes capital grow by {earned} after tax, as fast as the discount rate of "
            f"{percent(terms.discount)} or faster. Keeping it is then always better than paying "
            "it, so no barrier is best; lower the yield or raise the discount rate",
        )


@checked
def dividend_plan(
    model: LevyModel,
    *,
    discount: Positive,
    period: Positive = 1.0,
    required_capital: NonNegative = 0.0,
    recovery: Share = 0.0,
    investment_yield: Real = 0.0,
    tax_rate: TaxRate = 0.0,
    injection_cost: CapitalCost | None = None,
    injection_fee: NonNegative = 0.0,
    barrier: NonNegative | None = None,
    payout_ratio: Share = 0.0,
    dividend_floor: NonNegative | None = None,
) -> DividendPlan:
    """The best dividends of a company that decides once a period and must hold some capital.

    With a `barrier` or a `payout_ratio` it is the board's own rule in place of the best one. Such a
    rule closes the firm at a breach, whatever fresh capital costs.

    Parameters
    ----------
    model : a Lévy model
        Premiums less claims, for instance from `Accounts`.
    discount : float
        The owners' cost of capital, as a force of interest.
    period : float
        The time between decisions.
    required_capital : float
        The least that a firm must hold after each decision. Less is a breach.
    recovery : float
        The share of the capital up to that level which the owners receive on closing.
    investment_yield : float
        The force of interest that capital earns.
    tax_rate : float
        The tax on a period's profit. A loss earns a credit.
    injection_cost, injection_fee : float, optional
        The owners may add an amount d for injection_cost d + injection_fee. They never must.
    barrier : float, optional
        The ceiling of an own rule: all capital above it is paid.
    payout_ratio : float
        The share of a period's profit that an own rule pays.
    dividend_floor : float, optional
        The capital below which nothing is paid. Given alone, it raises the best plan's barrier to
        at least this level.

    Returns
    -------
    DividendPlan
        The levels, with the value, today's dividend and the chance of a breach at any surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> plan = rc.dividend_plan(rc.Brownian(drift=35, sigma=45), discount=0.09)
    >>> print(f"{plan.barrier:.1f} {plan.value(100):.1f} {plan.breach_probability(100, 5):.3f}")
    87.8 365.7 0.040
    """
    if injection_fee and injection_cost is None:
        raise InputError("injection_fee", "needs injection_cost too; 1 is no cost but the fee")
    if not 1e-6 <= discount * period <= 500:
        raise InputError("period", "times the discount rate must lie between 1e-6 and 500")
    _require_ordered(required_capital, dividend_floor, barrier)
    own = barrier is not None or payout_ratio > 0
    prices = (None, 0.0) if own else (injection_cost, injection_fee)
    terms = PlanTerms(
        discount, period, required_capital, recovery, investment_yield, tax_rate, *prices
    )
    if barrier is None:
        _require_discounted_growth(terms)
    if not own:
        best = _sought(model, terms)
        if dividend_floor is None or dividend_floor <= required_capital:
            return best
        if best.one_barrier_suffices and dividend_floor <= best.barrier:
            return best
        return best.with_barrier(max(dividend_floor, best.barrier))
    ceiling = math.inf if barrier is None else barrier
    floor = required_capital if dividend_floor is None else dividend_floor
    zones, spread = _one_barrier(terms, ceiling), _step(model, terms).spread
    rule = PlanRule(terms, zones, spread, payout_ratio, floor)
    return DividendPlan(ceiling, None, True, model, rule)
