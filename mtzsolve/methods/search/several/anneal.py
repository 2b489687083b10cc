"""Simulated annealing over ruin and recreate, with overfull tours at a fine."""

import math

import numpy as np

from mtzsolve.methods.kernels.jit import kernel
from mtzsolve.methods.search.several.basics import below, uniform
from mtzsolve.methods.search.several.recreate import recreate
from mtzsolve.methods.search.several.rings import keep, undo
from mtzsolve.methods.search.several.ruin import ruin
from mtzsolve.methods.search.several.splice import splice
from mtzsolve.methods.search.several.state import HELD, Draft, Terrain


@kernel
def anneal(
    terrain: Terrain, draft: Draft, seeds: np.ndarray, steps: int, heat: float, fine: float
) -> tuple[int, int]:
    """Ruin about cities drawn from `seeds`, at one temperature.

    Returns the operations done, and how many steps ended with no tour overfull.
    """
    held, dice, whole = draft.tally[HELD], draft.dice, int(fine)
    operations = within = 0
    for _ in range(steps):
        limit = held.total + whole * held.excess - int(heat * math.log(uniform(dice)))
        ruin(terrain, draft, seeds[below(dice, len(seeds))])
        if uniform(dice) < terrain.knobs[10]:
            operations += 4 * splice(terrain, draft)
        accepted, weighed = recreate(terrain, draft, whole, limit)
        operations += weighed + 30 * draft.out[0]
        if accepted:
            keep(terrain, draft)
        else:
            undo(draft)
        within += held.excess == 0
    return operations, within
