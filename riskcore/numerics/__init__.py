"""Numerical tools that know nothing of insurance."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complex128]
Curve = Callable[[Array], Array]

EPSILON = float(np.finfo(float).eps)
TINY = 1e-300
