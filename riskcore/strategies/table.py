"""What a strategy declares, and the table that holds the declarations."""

import math
from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskcore.dispatch import Solver
from riskcore.errors import InputError
from riskcore.simulation.run import Experiment
from riskcore.sliders import Slider
from riskcore.strategies.inputs import Setting
from riskcore.strategies.phrases import UNCHECKED
from riskcore.validation import unknown

Given = Mapping[str, Any]
Input = Slider | Callable[[Setting], Slider]


@dataclass(frozen=True)
class Summary:
    """A strategy solved for one model and surplus, in terms that mean the same for all.

    The methods give what costs more to compute, and None where there is no formula.

    Attributes
    ----------
    policy
        The solver's result that is in force from this surplus; None if nothing is feasible.
    rule
        What to do, in plain words and in Markdown.
    barrier, pay_down_to
        The level at which paying starts (of bands, the top one), and that left after a payout.
    value
        To the owners: expected discounted dividends, less fees and the cost of injected capital.
    missing_capital
        What the firm lacks today to meet a limit on its risk, if the strategy has one.
    """

    policy: Any = field(repr=False)
    surplus: float
    rule: str
    barrier: float
    pay_down_to: float
    value: float
    missing_capital: float = 0.0

    @classmethod
    def of(cls, policy: Any, surplus: float, rule: str, barrier: float | None = None) -> "Summary":
        """The summary of a policy whose own `value` is that to the owners."""
        top = policy.barrier if barrier is None else barrier
        low = getattr(policy, "pay_down_to", top)
        return cls(policy, surplus, rule, top, low, float(policy.value(surplus)))

    def _figure(self, name: str, *inputs: float) -> float | None:
        method = getattr(self.policy, name, None)
        return None if method is None else float(method(self.surplus, *inputs))

    def injections(self) -> float:
        """Expected discounted injections, before their cost."""
        return self._figure("injections") or 0.0

    def dividend_now(self) -> float:
        """The lump sum that is paid today."""
        if (own := self._figure("dividend_now")) is not None:
            return own
        if starts := getattr(self.policy, "waiting_starts", ()):  # bands pay down to the zone below
            return max(self.surplus - self.policy.barriers[bisect(starts, self.surplus)], 0.0)
        has_barrier = hasattr(self.policy, "barrier") or hasattr(self.policy, "barriers")
        lumps = has_barrier and self.surplus > self.barrier
        return self.surplus - self.pay_down_to if lumps else 0.0

    def lifetime(self) -> float | None:
        """The expected years until the firm closes, not discounted."""
        return self._figure("mean_ruin_time")

    def risk(self, horizon: float) -> float | None:
        """The chance that the firm closes within `horizon`."""
        return self._figure("ruin_within", horizon)

    def experiment(self) -> Experiment:
        """The policy at work, for the simulator. Its paths are worth `value` on average."""
        if self.policy is None:
            raise InputError("paths", "cannot be simulated, as no policy is feasible")
        return self.policy.experiment(self.surplus)


def infeasible(surplus: float, why: str) -> Summary:
    """The summary of a strategy whose constraint no policy meets."""
    return Summary(None, surplus, why, math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Strategy:
    """One way of paying dividends.

    Attributes
    ----------
    name, label, colour
        Its name in links, and its name and colour on a page.
    assumes
        How its world differs from that of one barrier, where the first deficit ends the firm.
    problem, solver
        Its name in scenarios, and the public function that takes a model and the inputs.
    summarise
        Takes the solver's result, the surplus and all the inputs.
    scope
        Says, for the policy in force, over which strategies it is known to be the best.
    inputs
        Its sliders besides the discount rate and the surplus. One whose range follows the model
        is a function of a `Setting`.
    options
        Further sliders, which a comparison of strategies leaves at their defaults.
    prices
        Sliders that only `summarise` reads, to put a price on what the solver leaves unpriced.
    renamed, fixed
        The solver's names for sliders where they differ, and inputs that have no slider.
    selected_by
        The input that tells its scenarios from others of the same problem.
    level
        What to call the `barrier` of its summary.
    has_safety_frontier
        Whether its policy is one barrier under classical ruin, which can be raised for safety.
    aliases
        Other names by which links know it.
    to_inputs, to_sliders
        Conversions between the two, where a new name is not enough.
    holding
        From a summary and its inputs, the inputs that keep its levels in another model. None if
        the solver takes no levels.
    for_company
        Whether it is the strategy of a company with accounts, whose options are part of its facts.
    """

    name: str
    label: str
    colour: str
    assumes: str
    problem: str
    solver: Solver
    summarise: Callable[[Any, float, Given], Summary]
    scope: Callable[[Any], str] = lambda policy: UNCHECKED
    inputs: Sequence[Input] = ()
    options: Sequence[Input] = ()
    prices: Sequence[Slider] = ()
    renamed: Mapping[str, str] = field(default_factory=dict)
    fixed: Given = field(default_factory=dict)
    selected_by: str = ""
    level: str = "Best barrier"
    has_safety_frontier: bool = False
    aliases: Sequence[str] = ()
    to_inputs: Callable[[Given], dict[str, Any]] = dict
    to_sliders: Callable[[Given], dict[str, Any]] = dict
    holding: Callable[[Summary, Given], dict[str, Any]] | None = None
    for_company: bool = False

    def __hash__(self) -> int:
        return hash(self.name)

    def sliders(self, setting: Setting, *, options: bool = True) -> list[Slider]:
        """Its own sliders, with their ranges for this model."""
        wanted = *self.inputs, *self.prices, *(self.options if options else ())
        return [entry if isinstance(entry, Slider) else entry(setting) for entry in wanted]

    def scenario_inputs(self, given: Given) -> dict[str, Any]:
        """The inputs of its scenario, from the values of the sliders."""
        own = {name: value for name, value in given.items() if name not in self.prices_in(given)}
        named = {self.renamed.get(name, name): value for name, value in own.items()}
        return self.to_inputs(named) | {**self.fixed}

    def slider_values(self, inputs: Given) -> dict[str, Any]:
        """The values of its sliders, from the inputs of a scenario."""
        names = {theirs: ours for ours, theirs in self.renamed.items()}
        values = self.to_sliders(inputs).items()
        return {names.get(name, name): value for name, value in values if name not in self.fixed}

    def prices_in(self, given: Given) -> dict[str, Any]:
        """Those of the values that belong to `prices`."""
        return {price.name: given[price.name] for price in self.prices if price.name in given}


STRATEGIES: dict[str, Strategy] = {}
# The scenario problems that strategies bring. One with several solvers has them by selecting input.
SOLVERS: dict[str, Solver | dict[str, Solver]] = {}


def declare(strategy: Strategy) -> None:
    """Add a strategy to the table, and its problem to those of scenarios."""
    STRATEGIES[strategy.name] = strategy
    entry = SOLVERS.setdefault(strategy.problem, {} if strategy.selected_by else strategy.solver)
    if isinstance(entry, dict):
        entry[strategy.selected_by] = strategy.solver


def aliases() -> dict[str, str]:
    """The name of the strategy that each other name stands for."""
    return {alias: name for name, strategy in STRATEGIES.items() for alias in strategy.aliases}


def strategy_named(name: str) -> Strategy:
    """The strategy with this name or alias."""
    if (found := STRATEGIES.get(aliases().get(name, name))) is None:
        raise InputError("strategy", unknown("strategy", name, STRATEGIES))
    return found


def strategy_of(problem: str, inputs: Given) -> Strategy:
    """The first strategy of which this is a scenario."""
    for strategy in STRATEGIES.values():
        if strategy.problem == problem and strategy.selected_by in ("", *inputs):
            return strategy
    raise InputError("problem", f"must be one of {', '.join(SOLVERS)} to be compared")
