"""Compiles the separation kernels."""

import numpy as np

from mtzsolve.methods.shared.separation.sets import violated_sets


def warm_up() -> None:
    violated_sets(3, 1, np.array([0, 1, 2]), np.array([1, 2, 0]), np.ones(3), 1)
