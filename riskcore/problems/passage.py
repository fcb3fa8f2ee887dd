"""Scale functions, ruin and what it leaves."""

import math
from typing import Any, overload

from riskcore.dispatch import solved_by
from riskcore.engine import scale as levy_scale
from riskcore.engine.scale import Scale
from riskcore.models.base import LevyModel, Model
from riskcore.passage import gerber_shiu as levy_penalty
from riskcore.passage import ruin as levy_ruin
from riskcore.passage.by_rates import RuinDensities
from riskcore.passage.penalties import PenaltySpec
from riskcore.passage.ruin import Ruin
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


@solved_by(levy_penalty.gerber_shiu, interest_gerber_shiu)
def gerber_shiu(  # type: ignore[empty-body]
    model: Model, *, upper: float = math.inf, discount: float = 0.0, penalty: PenaltySpec = "one"
) -> RuinDensities:
    """The expected present value of a penalty at ruin, and the densities behind it.

    Parameters
    ----------
    model : a Lévy model or Segerdahl
        The surplus process.
    upper : float
        Ruin counts only if it comes before this level is passed.
    discount : float
        The continuous discount rate q.
    penalty : dict or str
        Its "name" is "one", "deficit_power" (with "power"), "deficit_exponential" (with "rate"),
        "claim_size" or "joint_cdf" (with "deficit" and "surplus_before").

    Returns
    -------
    GerberShiu, SmallClaimsGerberShiu or InterestGerberShiu
        With the `value` by surplus, and the laws of the deficit and of the surplus before ruin.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=2.5, intensity=1, claims=rc.Erlang(shape=2, rate=1))
    >>> cost = rc.gerber_shiu(model, penalty={"name": "deficit_power", "power": 1})
    >>> cost.value([0, 4]).round(4)
    array([1.2   , 0.6269])
    """
