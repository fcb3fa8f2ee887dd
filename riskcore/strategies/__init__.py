"""The one table of dividend strategies.

Scenarios, Compare, Simulation, What-if, named scenarios, lessons and reports all read it. Each
module named below declares its own strategies, in the order in which they are listed.
"""

from riskcore.strategies.table import STRATEGIES, Strategy, Summary, declare, strategy_named

# isort: off
from riskcore.strategies import closing, injecting, restrained, plan  # noqa: F401

__all__ = ["STRATEGIES", "Strategy", "Summary", "declare", "strategy_named"]
