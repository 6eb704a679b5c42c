"""Short names for array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

Fixing = NDArray[np.int8]
"""One of CLOSED, OPEN or FREE for each warehouse."""

CLOSED = 0
OPEN = 1
FREE = -1
