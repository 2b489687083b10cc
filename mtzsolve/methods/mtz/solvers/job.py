"""What a solver is given, and what it reports."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.mtz.model import Model
from mtzsolve.problem.itinerary import Tours


class Job(NamedTuple):
    """Minimise `constant` + Σ `coefficients` · x over the model, until `deadline` or `gap`.

    The deadline is by time.time, which every process shares.
    """

    model: Model
    coefficients: np.ndarray
    constant: int
    hint: Tours | None
    solver: str
    deadline: float
    gap: float
    seed: int
    verbose: bool


class Report(NamedTuple):
    """News from a solver. The bound is safe as it is, and inf if the model is infeasible."""

    tours: Tours | None = None
    bound: float = -np.inf


Listener = Callable[[Report], None]
