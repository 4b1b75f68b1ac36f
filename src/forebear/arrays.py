"""Names for the array types used throughout."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Alleles = NDArray[np.int32]
Bases = NDArray[np.uint8]
Words = NDArray[np.uint64]
Flags = NDArray[np.bool_]


Columns = Mapping[str, NDArray[Any]]  # of a table, by name
