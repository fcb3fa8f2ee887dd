"""Dividends until ruin, or with capital injections."""

from typing import Any, overload

from riskcore.dispatch import solved_by
from riskcore.dividends import optimal_bands as levy_bands
from riskcore.dividends.barrier import de_finetti as levy_barrier
from riskcore.dividends.barrier.de_finetti import DividendPolicy
from riskcore.dividends.injections import bail_out as levy_bail_out
from riskcore.dividends.injections.bail_out import BailOutPolicy
from riskcore.dividends.optimal_bands import BandPolicy
from riskcore.dividends.payout import moments as levy_payout
from riskcore.dividends.payout.moments import Payout
from riskcore.models.base import LevyModel, Model
from riskcore.variants.diffusions.dividends import DiffusionPolicy, diffusion_de_finetti
from riskcore.variants.diffusions.model import Diffusion
from riskcore.variants.interest.dividends import InterestPolicy, interest_de_finetti
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.lattice.bands import LatticeBands, lattice_bands
from riskcore.variants.lattice.barriers import (
    LatticeBailOut,
    LatticeDividends,
    lattice_bail_out,
    lattice_de_finetti,
)
from riskcore.variants.lattice.model import Lattice
from riskcore.variants.lattice.payout import LatticePayout, lattice_payout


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
    model: Segerdahl,
    *,
    discount: float,
    barrier: float | None = ...,
    deficit_penalty: float = ...,
    ruin_penalty: float = ...,
    proportional_cost: float = ...,
) -> InterestPolicy | DividendPolicy: ...


@overload
def de_finetti(
    model: Diffusion,
    *,
    discount: float,
    lower: float = ...,
    transaction_cost: float = ...,
    barrier: float | None = ...,
    pay_down_to: float | None = ...,
    ruin_penalty: float = ...,
    proportional_cost: float = ...,
) -> DiffusionPolicy: ...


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


@solved_by(levy_barrier.de_finetti, interest_de_finetti, lattice_de_finetti, diffusion_de_finetti)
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
    lower: float = 0.0,
) -> Any:
    """De Finetti's problem: the best dividend barrier, or the value of a given one.

    Parameters
    ----------
    model : a Lévy model, Segerdahl, Diffusion, RandomWalk or LevyChain
        The surplus process.
    discount : float
        The force of interest at which dividends are discounted.
    transaction_cost : float
        For Lévy models and diffusions: a fixed cost of each payout, which makes it a lump sum.
    barrier : float, optional
        A barrier of one's own, in place of the best.
    pay_down_to : float, optional
        The level left after a payout. A barrier with a transaction cost needs it.
    deficit_penalty, ruin_penalty : float
        At ruin the owners pay `ruin_penalty`, and `deficit_penalty` for each unit of the deficit.
    proportional_cost : float
        The share of each dividend that does not reach the owners.
    lower : float
        For a `Diffusion` only: the level of ruin.

    Returns
    -------
    DividendPolicy, InterestPolicy, DiffusionPolicy or LatticeDividends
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
def dividend_moments(
    model: LevyModel, *, barrier: float, discount: float = ..., order: int = ...
) -> Payout: ...
@overload
def dividend_moments(
    model: Lattice, *, barrier: float, discount: float = ..., order: int = ...
) -> LatticePayout: ...
@solved_by(levy_payout.dividend_moments, lattice_payout)
def dividend_moments(model: Model, *, barrier: float, discount: float = 0.0, order: int = 4) -> Any:
    """The moments and the law of the discounted dividends that a barrier pays until ruin.

    Parameters
    ----------
    model : a Lévy model, RandomWalk or LevyChain
        The surplus process.
    barrier : float
        The level above which everything is paid out.
    discount : float
        The continuous discount rate q.
    order : int
        The number of moments.

    Returns
    -------
    Payout or LatticePayout
        With `mean`, `standard_deviation`, `moments` and `tail_probability` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
    >>> payout = rc.dividend_moments(model, barrier=4, discount=0.05, order=2)
    >>> payout.moments(2).round(3), round(float(payout.tail_probability(2, 8)), 2)
    (array([ 5.507, 53.159]), 0.32)
    """
