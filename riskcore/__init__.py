"""Optimal dividends and ruin probabilities for an insurer.

The names in `__all__` and in `riskcore.plots` are public. Everything else is internal.
"""

from riskcore.accuracy import Accuracy
from riskcore.data.api import fit, fit_tail, read_claims
from riskcore.dividends.approximation import Approximation, approximation
from riskcore.dividends.barrier.de_finetti import DividendPolicy
from riskcore.dividends.barrier.parisian import ParisianPolicy, parisian
from riskcore.dividends.drawdown.dividends import BestDrawdown, DrawdownPolicy
from riskcore.dividends.drawdown.markov import MarkovDrawdown, MarkovExit
from riskcore.dividends.injections.bail_out import BailOutPolicy
from riskcore.dividends.injections.budget import BudgetPlan, BudgetPolicy, bail_out_budget
from riskcore.dividends.injections.limited import LimitedInjectionPolicy, limited_injections
from riskcore.dividends.injections.lokka_zervos import Alternative, lokka_zervos
from riskcore.dividends.optimal_bands import BandPolicy
from riskcore.dividends.payout.moments import Payout
from riskcore.dividends.payout.perpetuity import Perpetuity, perpetuity
from riskcore.dividends.plan.period import PeriodResult, period_result
from riskcore.dividends.plan.policy import DividendPlan, dividend_plan
from riskcore.dividends.tax import Tax, tax
from riskcore.dividends.threshold.delayed import (
    AffordableRate,
    DelayedPolicy,
    delayed_dividend_rate,
    delayed_dividends,
)
from riskcore.dividends.threshold.refraction import ThresholdPolicy, refraction
from riskcore.engine.scale import Scale
from riskcore.errors import AccuracyWarning, InputError
from riskcore.models.accounts import Accounts
from riskcore.models.claims import (
    ClaimLaw,
    Discrete,
    Empirical,
    Erlang,
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Lognormal,
    Mixture,
    Pareto,
    PhaseType,
    Reinsured,
    Spliced,
    Truncated,
    Weibull,
)
from riskcore.models.drawdown_examples import LampertiStable, QuadraticHazard
from riskcore.models.engineered import Esscher, TemperedLadder
from riskcore.models.from_roots import model_from_roots
from riskcore.models.levy import Brownian, CramerLundberg
from riskcore.models.reinsurance import reinsure
from riskcore.models.stable import GammaProcess, InverseGaussianProcess, Stable, TemperedStable
from riskcore.models.subordinator import Subordinator
from riskcore.passage.drawdown import DrawdownExit, DrawdownGain
from riskcore.passage.exit import Exit
from riskcore.passage.extremes import Extremes
from riskcore.passage.gerber_shiu import GerberShiu
from riskcore.passage.last_passage import LastPassage, last_passage
from riskcore.passage.reflection import RefilledClimb
from riskcore.passage.ruin import Ruin
from riskcore.passage.small_claims import SmallClaimsGerberShiu
from riskcore.problems import (
    bail_out,
    best_drawdown,
    de_finetti,
    dividend_moments,
    drawdown_dividends,
    drawdown_exit,
    drawdown_gain,
    extremes,
    gerber_shiu,
    optimal_bands,
    reflected_hitting,
    ruin,
    scale,
    two_sided_exit,
)
from riskcore.scenario import solve
from riskcore.simulation.run import Simulation
from riskcore.studies.sweep import sweep
from riskcore.variants.diffusions.dividends import DiffusionPolicy
from riskcore.variants.diffusions.gain import DiffusionGain
from riskcore.variants.diffusions.hitting import ReflectedHitting
from riskcore.variants.diffusions.model import Diffusion
from riskcore.variants.diffusions.race import DrawdownDrawup, drawdown_drawup
from riskcore.variants.diffusions.ruin import DiffusionRuin, DiffusionScale
from riskcore.variants.interest.dividends import InterestPolicy
from riskcore.variants.interest.drawdown import InterestDrawdown
from riskcore.variants.interest.gerber_shiu import InterestGerberShiu
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.ruin import InterestRuin, absolute_ruin
from riskcore.variants.interest.scale import InterestScale
from riskcore.variants.lattice.bands import LatticeBands
from riskcore.variants.lattice.barriers import LatticeBailOut, LatticeDividends
from riskcore.variants.lattice.model import Geometric, LevyChain, RandomWalk
from riskcore.variants.lattice.passage import LatticeClimb, LatticeExit, LatticeExtremes
from riskcore.variants.lattice.payout import LatticePayout
from riskcore.variants.lattice.ruin import LatticeRuin
from riskcore.variants.lattice.scale import LatticeScale
from riskcore.variants.random_income.by_claim import RuinByClaim, ruin_by_claim
from riskcore.variants.random_income.income import (
    CompoundPoissonIncome,
    GammaIncome,
    InverseGaussianIncome,
    StepIncome,
)
from riskcore.variants.random_income.model import Dependence, Gains, RandomIncome
from riskcore.variants.random_income.penalty import IncomePenalty
from riskcore.variants.random_income.ruin import IncomeRuin
from riskcore.variants.renewal.model import SparreAndersen
from riskcore.variants.renewal.ruin import RenewalRuin
from riskcore.variants.renewal.spectral import SpectralRuin, spectral_ruin
from riskcore.variants.two_lines.joint_ruin import BrownianPair, JointRuin, joint_ruin

__version__ = "0.1.0"

__all__ = [
    "Accounts",
    "Accuracy",
    "AccuracyWarning",
    "AffordableRate",
    "Alternative",
    "Approximation",
    "BailOutPolicy",
    "BandPolicy",
    "BestDrawdown",
    "Brownian",
    "BrownianPair",
    "BudgetPlan",
    "BudgetPolicy",
    "ClaimLaw",
    "CompoundPoissonIncome",
    "CramerLundberg",
    "DelayedPolicy",
    "Dependence",
    "Diffusion",
    "DiffusionGain",
    "DiffusionPolicy",
    "DiffusionRuin",
    "DiffusionScale",
    "Discrete",
    "DividendPlan",
    "DividendPolicy",
    "DrawdownDrawup",
    "DrawdownExit",
    "DrawdownGain",
    "DrawdownPolicy",
    "Empirical",
    "Erlang",
    "Esscher",
    "Exit",
    "Exponential",
    "Extremes",
    "Fixed",
    "Gains",
    "Gamma",
    "GammaIncome",
    "GammaProcess",
    "Geometric",
    "GerberShiu",
    "Hyperexponential",
    "IncomePenalty",
    "IncomeRuin",
    "InputError",
    "InterestDrawdown",
    "InterestGerberShiu",
    "InterestPolicy",
    "InterestRuin",
    "InterestScale",
    "InverseGaussianIncome",
    "InverseGaussianProcess",
    "JointRuin",
    "LampertiStable",
    "LastPassage",
    "LatticeBailOut",
    "LatticeBands",
    "LatticeClimb",
    "LatticeDividends",
    "LatticeExit",
    "LatticeExtremes",
    "LatticePayout",
    "LatticeRuin",
    "LatticeScale",
    "LevyChain",
    "LimitedInjectionPolicy",
    "Lognormal",
    "MarkovDrawdown",
    "MarkovExit",
    "Mixture",
    "Pareto",
    "ParisianPolicy",
    "Payout",
    "PeriodResult",
    "Perpetuity",
    "PhaseType",
    "QuadraticHazard",
    "RandomIncome",
    "RandomWalk",
    "RefilledClimb",
    "ReflectedHitting",
    "Reinsured",
    "RenewalRuin",
    "Ruin",
    "RuinByClaim",
    "Scale",
    "Segerdahl",
    "Simulation",
    "SmallClaimsGerberShiu",
    "SparreAndersen",
    "SpectralRuin",
    "Spliced",
    "Stable",
    "StepIncome",
    "Subordinator",
    "Tax",
    "TemperedLadder",
    "TemperedStable",
    "ThresholdPolicy",
    "Truncated",
    "Weibull",
    "absolute_ruin",
    "approximation",
    "bail_out",
    "bail_out_budget",
    "best_drawdown",
    "de_finetti",
    "delayed_dividend_rate",
    "delayed_dividends",
    "dividend_moments",
    "dividend_plan",
    "drawdown_dividends",
    "drawdown_drawup",
    "drawdown_exit",
    "drawdown_gain",
    "extremes",
    "fit",
    "fit_tail",
    "gerber_shiu",
    "joint_ruin",
    "last_passage",
    "limited_injections",
    "lokka_zervos",
    "model_from_roots",
    "optimal_bands",
    "parisian",
    "period_result",
    "perpetuity",
    "read_claims",
    "reflected_hitting",
    "refraction",
    "reinsure",
    "ruin",
    "ruin_by_claim",
    "scale",
    "solve",
    "spectral_ruin",
    "sweep",
    "tax",
    "two_sided_exit",
]
