"""Lines of a sparse matrix. They stand apart from the LP, whose solver is slow to import."""

from typing import NamedTuple

import numpy as np


class Sparse(NamedTuple):
    """Rows or columns: line k has `values` at `indices`, over starts[k]:starts[k + 1]."""

    starts: np.ndarray
    indices: np.ndarray
    values: np.ndarray
