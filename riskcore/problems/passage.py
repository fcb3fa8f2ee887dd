"""Scale functions, ruin and what it leaves."""

import math
from typing import Any, overload

from riskcore.dispatch import solved_by
from riskcore.engine import scale as levy_scale
from riskcore.engine.scale import Scale
from riskcore.models.base import LevyModel, Model
from riskcore.passage import exit as levy_exit
from riskcore.passage import extremes as levy_extremes
from riskcore.passage import gerber_shiu as levy_penalty
from riskcore.passage import ruin as levy_ruin
from riskcore.passage.by_rates import RuinDensities
from riskcore.passage.exit import Exit
from riskcore.passage.extremes import Extremes
from riskcore.passage.gerber_shiu import GerberShiu
from riskcore.passage.penalties import PenaltySpec
from riskcore.passage.reflection import RefilledClimb
from riskcore.passage.ruin import Ruin
from riskcore.passage.small_claims import SmallClaimsGerberShiu
from riskcore.variants.diffusions import hitting
from riskcore.variants.diffusions.hitting import ReflectedHitting
from riskcore.variants.diffusions.model import Diffusion
from riskcore.variants.diffusions.ruin import (
    DiffusionRuin,
    DiffusionScale,
    diffusion_ruin,
    diffusion_scale,
)
from riskcore.variants.interest.gerber_shiu import interest_gerber_shiu
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.ruin import InterestRuin, interest_ruin
from riskcore.variants.interest.scale import InterestScale, interest_scale
from riskcore.variants.lattice.model import Lattice
from riskcore.variants.lattice.passage import (
    LatticeClimb,
    LatticeExit,
    LatticeExtremes,
    lattice_climb,
    lattice_exit,
    lattice_extremes,
)
from riskcore.variants.lattice.ruin import LatticeRuin, lattice_ruin
from riskcore.variants.lattice.scale import LatticeScale, lattice_scale
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.random_income.penalty import IncomePenalty, income_gerber_shiu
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


@overload
def scale(model: Diffusion, *, discount: float = ..., lower: float = ...) -> DiffusionScale: ...


@solved_by(levy_scale.scale, interest_scale, lattice_scale, diffusion_scale)
def scale(
    model: Model, *, discount: float = 0.0, deficit_discount: float = 0.0, lower: float = 0.0
) -> Any:
    """The scale functions W and Z, from which the other answers follow.

    Parameters
    ----------
    model : a Lévy model, Segerdahl, Diffusion, RandomWalk or LevyChain
        The surplus process.
    discount : float
        The force of interest q.
    deficit_discount : float
        On lattices only: the rate theta of Z(., theta).
    lower : float
        For a `Diffusion` only: the level of ruin.

    Returns
    -------
    Scale, InterestScale, DiffusionScale or LatticeScale
        By the model. A `Segerdahl` model in which nothing depends on the surplus gives a `Scale`.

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
def ruin(
    model: RandomIncome, *, discount: float = ..., horizon: float = ..., claim_factor: float = ...
) -> IncomeRuin: ...


@overload
def ruin(
    model: Lattice,
    *,
    discount: float = ...,
    horizon: float = ...,
    deficit_discount: float = ...,
    upper: float = ...,
) -> LatticeRuin: ...


@overload
def ruin(
    model: Diffusion, *, discount: float = ..., horizon: float = ..., lower: float = ...
) -> DiffusionRuin: ...


@solved_by(levy_ruin.ruin, interest_ruin, renewal_ruin, income_ruin, lattice_ruin, diffusion_ruin)
def ruin(
    model: Model,
    *,
    discount: float = 0.0,
    horizon: float = math.inf,
    deficit_discount: float = 0.0,
    upper: float = math.inf,
    lower: float = 0.0,
    claim_factor: float = 1.0,
) -> Any:
    """The risk of ruin when no dividends are paid.

    Parameters
    ----------
    model : a Lévy model, Segerdahl, Diffusion, SparreAndersen, RandomIncome or a lattice model
        The surplus process.
    discount : float
        The force of interest for `laplace_time`. The probability is never discounted.
    horizon : float
        The time within which ruin counts for `probability`. For renewal arrivals it needs the
        kind `random_income`.
    deficit_discount : float
        On lattices only: `laplace_time` is weighted by exp(-deficit_discount times the deficit).
    upper : float
        On lattices only: ruin counts only if it comes before this level is reached.
    lower : float
        For a `Diffusion` only: the level of ruin.
    claim_factor : float
        For `RandomIncome` only: `laplace_time` is weighted by this for each claim until ruin.

    Returns
    -------
    Ruin, InterestRuin, DiffusionRuin, RenewalRuin, IncomeRuin or LatticeRuin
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
def gerber_shiu(
    model: LevyModel, *, upper: float = ..., discount: float = ..., penalty: PenaltySpec = ...
) -> GerberShiu | SmallClaimsGerberShiu: ...
@overload
def gerber_shiu(
    model: Segerdahl, *, upper: float = ..., discount: float = ..., penalty: PenaltySpec = ...
) -> RuinDensities: ...
@overload
def gerber_shiu(
    model: RandomIncome, *, discount: float = ..., penalty: PenaltySpec = ...
) -> IncomePenalty: ...
@solved_by(levy_penalty.gerber_shiu, interest_gerber_shiu, income_gerber_shiu)
def gerber_shiu(
    model: Model, *, upper: float = math.inf, discount: float = 0.0, penalty: PenaltySpec = "one"
) -> Any:
    """The expected present value of a penalty at ruin, and the densities behind it.

    Parameters
    ----------
    model : a Lévy model, Segerdahl or RandomIncome
        The surplus process. Under random income the penalty may depend on the deficit alone, and
        there is no `upper`.
    upper : float
        Ruin counts only if it comes before this level is passed.
    discount : float
        The continuous discount rate q.
    penalty : dict or str
        Its "name" is "one", "deficit_power" (with "power"), "deficit_exponential" (with "rate"),
        "claim_size" or "joint_cdf" (with "deficit" and "surplus_before").

    Returns
    -------
    GerberShiu, SmallClaimsGerberShiu, InterestGerberShiu or IncomePenalty
        With the `value` by surplus, and the laws of the deficit and of the surplus before ruin.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=2.5, intensity=1, claims=rc.Erlang(shape=2, rate=1))
    >>> cost = rc.gerber_shiu(model, penalty={"name": "deficit_power", "power": 1})
    >>> cost.value([0, 4]).round(4)
    array([1.2   , 0.6269])
    """


@overload
def extremes(model: LevyModel, *, discount: float = ...) -> Extremes: ...
@overload
def extremes(model: Lattice, *, discount: float = ...) -> LatticeExtremes: ...
@solved_by(levy_extremes.extremes, lattice_extremes)
def extremes(model: Model, *, discount: float = 0.0) -> Any:
    """The extremes up to an exponential time with the rate `discount`, or for ever if that is 0.

    Parameters
    ----------
    model : a Lévy model, RandomWalk or LevyChain
        The surplus process.
    discount : float
        One over the mean time for which the surplus is watched.

    Returns
    -------
    Extremes or LatticeExtremes
        With the tails of the rise and the fall, and the `ladder_terms`.

    Examples
    --------
    >>> import riskcore as rc
    >>> round(rc.extremes(rc.Brownian(drift=1, sigma=2)).minimum_mean, 6)
    2.0
    """


@overload
def two_sided_exit(model: LevyModel, *, upper: float = ..., discount: float = ...) -> Exit: ...
@overload
def two_sided_exit(model: Lattice, *, upper: float = ..., discount: float = ...) -> LatticeExit: ...
@solved_by(levy_exit.two_sided_exit, lattice_exit)
def two_sided_exit(model: Model, *, upper: float = math.inf, discount: float = 0.0) -> Any:
    """Whether the surplus reaches `upper` before ruin, and where it spends its time.

    Parameters
    ----------
    model : a Lévy model, RandomWalk or LevyChain
        The surplus process.
    upper : float
        The level to reach.
    discount : float
        The continuous discount rate q.

    Returns
    -------
    Exit or LatticeExit
        With `exit_up`, `exit_down` and `potential_density` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> race = rc.two_sided_exit(rc.Brownian(drift=0, sigma=1), upper=4)
    >>> race.exit_up([1, 3]).round(6), race.discounted_time([1, 2]).round(6)
    (array([0.25, 0.75]), array([3., 4.]))
    """


@overload
def reflected_hitting(
    model: LevyModel | Diffusion,
    *,
    upper: float,
    lower: float = ...,
    discount: float = ...,
    horizon: float | None = ...,
    injection_discount: float = ...,
) -> ReflectedHitting | RefilledClimb: ...
@overload
def reflected_hitting(
    model: Lattice, *, upper: float, discount: float = ..., injection_discount: float = ...
) -> LatticeClimb: ...
@solved_by(hitting.reflected_hitting, lattice_climb)
def reflected_hitting(
    model: Model,
    *,
    upper: float,
    lower: float = 0.0,
    discount: float = 0.0,
    horizon: float | None = None,
    injection_discount: float = 0.0,
) -> Any:
    """The time to reach `upper` when the process is held above `lower`.

    Parameters
    ----------
    model : a Lévy model, Diffusion, RandomWalk or LevyChain
        The surplus process.
    upper : float
        The level to reach.
    lower : float
        The level at which the process is held; on a lattice it is 0.
    discount : float
        The continuous discount rate q.
    horizon : float, optional
        The time allowed in `probability`; only for Brownian motion.
    injection_discount : float
        Not for a `Diffusion`: `laplace_time` is weighted by exp(-injection_discount times the
        capital that it took to hold the process).

    Returns
    -------
    ReflectedHitting, RefilledClimb or LatticeClimb
        With `mean_time` and `laplace_time` by surplus, and `probability` or `injections`.

    Examples
    --------
    >>> import riskcore as rc
    >>> time = rc.reflected_hitting(rc.Brownian(drift=0, sigma=1), upper=1, discount=1)
    >>> float(time.laplace_time(0).round(6))
    0.459098
    """
