"""The choice of proof follows the tables in docs/methods.md."""

import numpy as np
import pytest

from mtzsolve import Instance
from mtzsolve.engine.plan import proofs
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.encoding import encode


@pytest.mark.parametrize(
    ("n", "options", "methods"),
    [
        (18, {"p": 5}, ["mtz"]),
        (100, {"p": 20}, ["routes"]),
        (100, {"p": 25}, ["cuts"]),
        (240, {"p": 10}, ["brief-bound", "routes"]),
        (240, {"p": 40}, ["bound", "cuts"]),
        (240, {"p": 48}, ["cuts"]),
        (200, {"capacity": 30}, ["bound", "routes"]),
        (200, {"capacity": 80}, ["cuts"]),
        (600, {"p": 150}, ["brief-bound", "cuts"]),
        (1300, {"p": 10}, ["bound"]),
    ],
)
def test_what_auto_runs(n, options, methods):
    matrix = np.random.default_rng(n).integers(1, 100, (n + 1, n + 1))
    demands = {"demands": [0, *[1, 2] * (n // 2)]} if "capacity" in options else {}
    instance = Instance(matrix, t="free", **options, **demands)
    assert proofs(encode(instance).problem, Settings()) == methods
