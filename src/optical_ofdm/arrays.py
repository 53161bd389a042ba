"""Array types shared by the link, the receivers and the simulations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Bits = NDArray[np.uint8]
Labels = NDArray[np.uint8]
