"""The problems that several kinds of model have, each with the list of its solvers.

A function here is what `riskcore` exports. Its overloads say which result each kind of model
gives, and its docstring which inputs each takes. The mathematics is in the solvers.
"""

import math
from typing import Any, overload

from riskcore.dispatch import solved_by
from riskcore.dividends import optimal_bands as levy_bands
from riskcore.dividends.barrier import de_finetti as levy_barrier
from riskcore.dividends.barrier.de_finetti import DividendPolicy
from riskcore.dividends.drawdown import dividends as levy_drawdown
from riskcore.dividends.drawdown.dividends import BestDrawdown, DrawdownPolicy
from riskcore.dividends.injections import bail_out as levy_bail_out
from riskcore.dividends.injections.bail_out import BailOutPolicy
from riskcore.dividends.optimal_bands import BandPolicy
from riskcore.engine import scale as levy_scale
from riskcore.engine.scale import Scale
from riskcore.models.base import LevyModel, Model
from riskcore.models.drawdown_examples import LampertiStable
from riskcore.models.limits import Drawdown
from riskcore.passage import drawdown as levy_gain
from riskcore.passage import ruin as levy_ruin
from riskcore.passage.drawdown import DrawdownGain
from riskcore.passage.ruin import Ruin
from riskcore.variants.diffusions.gain import DiffusionGain, diffusion_gain
from riskcore.variants.diffusions.model import Diffusion
from riskcore.variants.interest.dividends import InterestPolicy, interest_de_finetti
from riskcore.variants.interest.drawdown import (
    InterestDrawdown,
    interest_best_drawdown,
    interest_drawdown_dividends,
)
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.ruin import InterestRuin, interest_ruin
from riskcore.variants.interest.scale import InterestScale, interest_scale
from riskcore.variants.lattice.bands import LatticeBands, lattice_bands
from riskcore.variants.lattice.barriers import (
    LatticeBailOut,
    LatticeDividends,
    lattice_bail_out,
    lattice_de_finetti,
)
from riskcore.variants.lattice.model import Lattice
from riskcore.variants.lattice.ruin import LatticeRuin, lattice_ruin
from riskcore.variants.lattice.scale import LatticeScale, lattice_scale
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.random_income.ruin import IncomeRuin, income_ruin
from riskcore.variants.renewal.model import SparreAndersen
from riskcore.variants.renewal.ruin import RenewalRuin, renewal_ruin


@overload
def scale(model: LevyModel, *, discount: float = ...) -> Scale: ...
@overload
def scale(model: Segerdahl, *, discount: float = ...) -> InterestScale | Scale: ...
@overload
def scale(
    model: Lattice, *, discount: float = ..., deficit_discount: float = ...
) -> LatticeScale: ...
@solved_by(levy_scale.scale, interest_scale, lattice_scale)
def scale(model: Model, *, discount: float = 0.0, deficit_discount: float = 0.0) -> Any:
    """The scale functions W and Z, from which the other answers follow.

    Parameters
    ----------
    model : a Lévy model, Segerdahl, RandomWalk or LevyChain
        The surplus process.
    discount : float
        The force of interest q.
    deficit_discount : float
        On lattices only: the rate theta of Z(., theta).

    Returns
    -------
    Scale, InterestScale or LatticeScale
        By the model. A `Segerdahl` model whose interest is 0 gives a `Scale`.

    Examples
    --------
    >>> import riskcore as rc
    >>> functions = rc.scale(rc.Brownian(drift=1, sigma=2), discount=0.05)
    >>> functions.w([0, 3]).round(6)
    array([0.      , 0.805278])
    """


@overload
def ruin(model: LevyModel, *, discount: float = ..., horizon: float = ...) -> Ruin: ...
@overload
def ruin(
    model: Segerdahl, *, discount: float = ..., horizon: float = ...
) -> InterestRuin | Ruin: ...
@overload
def ruin(model: SparreAndersen, *, discount: float = ...) -> RenewalRuin: ...
@overload
def ruin(model: RandomIncome, *, discount: float = ..., horizon: float = ...) -> IncomeRuin: ...
@overload
def ruin(
    model: Lattice,
    *,
    discount: float = ...,
    horizon: float = ...,
    deficit_discount: float = ...,
    upper: float = ...,
) -> LatticeRuin: ...
@solved_by(levy_ruin.ruin, interest_ruin, renewal_ruin, income_ruin, lattice_ruin)
def ruin(
    model: Model,
    *,
    discount: float = 0.0,
    horizon: float = math.inf,
    deficit_discount: float = 0.0,
    upper: float = math.inf,
) -> Any:
    """The risk of ruin when no dividends are paid.

    Parameters
    ----------
    model : a Lévy model, Segerdahl, SparreAndersen, RandomIncome, RandomWalk or LevyChain
        The surplus process.
    discount : float
        The force of interest for `laplace_time`. The probability is never discounted.
    horizon : float
        The time within which ruin counts for `probability`. It is not offered with interest or
        with renewal arrivals.
    deficit_discount : float
        On lattices only: `laplace_time` is weighted by exp(-deficit_discount times the deficit).
    upper : float
        On lattices only: ruin counts only if it comes before this level is reached.

    Returns
    -------
    Ruin, InterestRuin, RenewalRuin, IncomeRuin or LatticeRuin
        By the model. Each has `probability` and `laplace_time`.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
    >>> risk = rc.ruin(model)
    >>> risk.probability([0, 3]).round(4), round(risk.capital(0.005), 2)
    (array([0.6667, 0.2453]), 14.68)
    """


@overload
def de_finetti(
    model: LevyModel,
    *,
    discount: float,
    transaction_cost: float = ...,
    barrier: float | None = ...,
    pay_down_to: float | None = ...,
    deficit_penalty: float = ...,
    ruin_penalty: float = ...,
    proportional_cost: float = ...,
) -> DividendPolicy: ...
@overload
def de_finetti(
    model: Segerdahl, *, discount: float, barrier: float | None = ...
) -> InterestPolicy | DividendPolicy: ...
@overload
def de_finetti(
    model: Lattice,
    *,
    discount: float,
    barrier: float | None = ...,
    deficit_penalty: float = ...,
    ruin_penalty: float = ...,
    proportional_cost: float = ...,
) -> LatticeDividends: ...
@solved_by(levy_barrier.de_finetti, interest_de_finetti, lattice_de_finetti)
def de_finetti(
    model: Model,
    *,
    discount: float,
    transaction_cost: float = 0.0,
    barrier: float | None = None,
    pay_down_to: float | None = None,
    deficit_penalty: float = 0.0,
    ruin_penalty: float = 0.0,
    proportional_cost: float = 0.0,
) -> Any:
    """De Finetti's problem: the best dividend barrier, or the value of a given one.

    Parameters
    ----------
    model : a Lévy model, Segerdahl, RandomWalk or LevyChain
        The surplus process.
    discount : float
        The force of interest at which dividends are discounted.
    transaction_cost : float
        For Lévy models only: a fixed cost of each payout, which makes payouts lump sums.
    barrier : float, optional
        A barrier of one's own, in place of the best.
    pay_down_to : float, optional
        For Lévy models only: the level left after a payout. A barrier with a cost needs it.
    deficit_penalty, ruin_penalty : float
        At ruin the owners pay `ruin_penalty`, and `deficit_penalty` for each unit of the deficit.
    proportional_cost : float
        The share of each dividend that does not reach the owners.

    Returns
    -------
    DividendPolicy, InterestPolicy or LatticeDividends
        By the model. Each has `barrier` and `value`.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> policy = rc.de_finetti(model, discount=0.1)
    >>> round(policy.barrier, 4), policy.value([0, 2, 10]).round(3)
    (6.9156, array([ 4.872,  7.349, 15.584]))
    """


@overload
def bail_out(
    model: LevyModel,
    *,
    discount: float,
    injection_cost: float,
    transaction_cost: float = ...,
    barrier: float | None = ...,
    pay_down_to: float | None = ...,
    proportional_cost: float = ...,
) -> BailOutPolicy: ...
@overload
def bail_out(
    model: Lattice,
    *,
    discount: float,
    injection_cost: float,
    barrier: float | None = ...,
    proportional_cost: float = ...,
) -> LatticeBailOut: ...
@solved_by(levy_bail_out.bail_out, lattice_bail_out)
def bail_out(
    model: Model,
    *,
    discount: float,
    injection_cost: float,
    transaction_cost: float = 0.0,
    barrier: float | None = None,
    pay_down_to: float | None = None,
    proportional_cost: float = 0.0,
) -> Any:
    """The best barrier when shareholders refill every deficit, at a price.

    For a limit on the injections in place of a price, see `bail_out_budget`.

    Parameters
    ----------
    model : a Lévy model, RandomWalk or LevyChain
        The surplus process.
    discount : float
        The force of interest at which dividends and injections are discounted.
    injection_cost : float
        The price of one unit of injected capital, at least 1.
    transaction_cost : float
        For Lévy models only: a fixed cost of each payout, which makes payouts lump sums.
    barrier : float, optional
        A barrier of one's own, in place of the best.
    pay_down_to : float, optional
        For Lévy models only: the level left after a payout. A barrier with a cost needs it.
    proportional_cost : float
        The share of each dividend that does not reach the owners.

    Returns
    -------
    BailOutPolicy or LatticeBailOut
        By the model. Each has `barrier`, `value`, `dividends` and `injections`.

    Examples
    --------
    >>> import riskcore as rc
    >>> policy = rc.bail_out(rc.Brownian(drift=1, sigma=2), discount=0.05, injection_cost=1.5)
    >>> round(policy.barrier, 4), policy.value([1]).round(4)
    (4.1267, array([16.6726]))
    """


@overload
def optimal_bands(
    model: LevyModel,
    *,
    discount: float,
    deficit_penalty: float = ...,
    ruin_penalty: float = ...,
    proportional_cost: float = ...,
) -> BandPolicy: ...
@overload
def optimal_bands(
    model: Lattice,
    *,
    discount: float,
    deficit_penalty: float = ...,
    ruin_penalty: float = ...,
    proportional_cost: float = ...,
) -> LatticeBands: ...
@solved_by(levy_bands.optimal_bands, lattice_bands)
def optimal_bands(
    model: Model,
    *,
    discount: float,
    deficit_penalty: float = 0.0,
    ruin_penalty: float = 0.0,
    proportional_cost: float = 0.0,
) -> Any:
    """The best of all dividend strategies for a firm that closes at its first deficit.

    Parameters
    ----------
    model : a Lévy model, RandomWalk or LevyChain
        The surplus process.
    discount : float
        The force of interest at which dividends are discounted.
    deficit_penalty, ruin_penalty : float
        At ruin the owners pay `ruin_penalty`, and `deficit_penalty` for each unit of the deficit.
    proportional_cost : float
        The share of each dividend that does not reach the owners.

    Returns
    -------
    BandPolicy or LatticeBands
        By the model. Each has `barriers`, `waiting_starts` and `value`.

    Examples
    --------
    >>> import numpy as np, riskcore as rc
    >>> model = rc.CramerLundberg(premium=21.4, intensity=10, claims=rc.Erlang(shape=2, rate=1))
    >>> policy = rc.optimal_bands(model, discount=0.1)
    >>> np.round(policy.barriers, 4), np.round(policy.waiting_starts, 4)
    (array([ 0.    , 10.2161]), array([1.803]))
    """


@overload
def drawdown_dividends(
    model: LevyModel,
    *,
    surplus: float,
    drawdown: Drawdown,
    discount: float,
    lower: float = ...,
    barrier: float | None = ...,
) -> DrawdownPolicy: ...
@overload
def drawdown_dividends(
    model: Segerdahl,
    *,
    surplus: float,
    drawdown: Drawdown,
    discount: float,
    lower: float = ...,
    barrier: float | None = ...,
) -> InterestDrawdown: ...
@solved_by(levy_drawdown.drawdown_dividends, interest_drawdown_dividends)
def drawdown_dividends(
    model: Model,
    *,
    surplus: float,
    drawdown: Drawdown,
    discount: float,
    lower: float = -math.inf,
    barrier: float | None = None,
) -> Any:
    """The best barrier for this surplus, or a given one, when a draw-down ends the business.

    Parameters
    ----------
    model : a Lévy model, or Segerdahl with exponential claims
        The surplus process.
    surplus : float
        The capital today, which is also the record so far.
    drawdown : float or dict
        The fall allowed from the record s: a number, ``{"base", "slope"}`` for base + slope s, or
        ``{"maxima", "limits"}`` for straight lines through those points.
    discount : float
        The force of interest at which dividends are discounted.
    lower : float
        A level of ruin, which ends the business too.
    barrier : float, optional
        A barrier of one's own, in place of the best.

    Returns
    -------
    DrawdownPolicy or InterestDrawdown
        By the model. Each has `barrier` and `value`.

    Examples
    --------
    >>> import riskcore as rc
    >>> model, rule = rc.Brownian(drift=0.5, sigma=1), {"base": 1, "slope": 2 / 3}
    >>> policy = rc.drawdown_dividends(model, surplus=1, drawdown=rule, discount=0.1)
    >>> print(round(policy.barrier, 5), policy.value(1).round(4))
    2.12445 3.2807
    """


@solved_by(
    levy_drawdown.best_drawdown, interest_best_drawdown, levy_drawdown.quadratic_best_drawdown
)
def best_drawdown(  # type: ignore[empty-body]
    model: Model, *, surplus: float, drawdown: float, discount: float | None = None
) -> BestDrawdown:
    """The best barrier and the best rising floor, below which the business ends.

    Parameters
    ----------
    model : a Lévy model, Segerdahl or QuadraticHazard
        The surplus process.
    surplus : float
        The capital today.
    drawdown : float
        How far below the surplus the floor starts.
    discount : float
        The force of interest. Only a `QuadraticHazard`, whose rate includes it, needs none.

    Returns
    -------
    BestDrawdown
        The levels and the value, beside the value under a floor that stays where it starts.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.Brownian(drift=0.5, sigma=1)
    >>> best = rc.best_drawdown(model, surplus=0, drawdown=1, discount=0.1)
    >>> round(best.value, 4), best.floor
    (2.7418, -1.0)
    """


@overload
def drawdown_gain(model: LevyModel | LampertiStable, *, drawdown: float) -> DrawdownGain: ...
@overload
def drawdown_gain(model: Diffusion, *, drawdown: float, surplus: float = ...) -> DiffusionGain: ...
@solved_by(levy_gain.drawdown_gain, levy_gain.lamperti_gain, diffusion_gain)
def drawdown_gain(model: Model, *, drawdown: float, surplus: float = 0.0) -> Any:
    """How much the record gains before the surplus first falls a given amount below it.

    Parameters
    ----------
    model : a Lévy model, LampertiStable or Diffusion
        The surplus process.
    drawdown : float
        The fall from the record that ends the run.
    surplus : float
        For a `Diffusion` only, whose gain depends on where it starts.

    Returns
    -------
    DrawdownGain or DiffusionGain
        By the model. Each has `mean_gain`, `hazard_rate` and `tail_probability`.

    Examples
    --------
    >>> import riskcore as rc
    >>> round(rc.drawdown_gain(rc.Brownian(drift=0.25, sigma=1), drawdown=2).mean_gain, 4)
    3.4366
    """
