"""The colour of each thing, the same in every chart.

They build on Okabe and Ito's, for colour-blind readers, and are legible on white and on black.
"""

CLASSICAL = "#2589d0"  # de Finetti's policy, W, ruin
PARISIAN = "#cc79a7"
BAIL_OUT = "#009e73"
INJECTIONS = "#e69f00"  # and their price
DIVIDENDS = "#56b4e9"
BANDS = "#8e6bd8"
THRESHOLD = "#2a9d9d"
TAX = "#b8860b"
DRAWDOWN = "#c8553d"
VARIANT = "#8e6bd8"  # another surplus model, beside the plain one
RED = "#e5484d"  # deficits and ruin
OPTIMUM = "#e0600b"
NEUTRAL = "#8a8f98"  # references, and the user's own point
