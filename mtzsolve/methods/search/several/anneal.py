"""Simulated annealing over ruin and recreate, with p as a rule that bends until late."""

import math

import numpy as np

from mtzsolve.methods.kernels.dice import below
from mtzsolve.methods.kernels.jit import hot, kernel
from mtzsolve.methods.search.several.basics import uniform
from mtzsolve.methods.search.several.prices import LATE, reprice, set_dials
from mtzsolve.methods.search.several.recreate import recreate
from mtzsolve.methods.search.several.rings import keep, undo
from mtzsolve.methods.search.several.ruin import ruin
from mtzsolve.methods.search.several.splice import splice
from mtzsolve.methods.search.several.state import Cooling, Draft, Terrain


@kernel
def anneal(
    terrain: Terrain,
    draft: Draft,
    seeds: np.ndarray,
    cooling: Cooling,
    since: float,
    until: float,
    steps: int,
) -> int:
    """Take a run's progress from `since` to `until`, and return the operations done.

    The ruins are about each of `seeds` in turn. Listed in travel order, they keep the cache warm.
    """
    dials, period = draft.dials[0], max(8, int(len(seeds) * terrain.knobs[19]))
    operations = 0
    for step in range(steps):
        accepted = dials.step % period == 0
        if accepted:
            set_dials(terrain, draft, cooling, since + (until - since) * step / steps)
            reprice(terrain, draft, (until - since) * period / steps)
            operations += 2 * terrain.n
        else:
            ruin(terrain, draft, _seed(terrain, draft, seeds))
            walked = splice(terrain, draft)
            limit = -dials.heat * math.log(uniform(draft.dice))
            accepted, weighed = recreate(terrain, draft, limit)
            operations += weighed + 4 * walked + 30 * draft.out[0]
        if accepted:
            keep(terrain, draft)
        else:
            undo(draft)
        dials.step += 1
    return operations


@hot
def _seed(terrain: Terrain, draft: Draft, seeds: np.ndarray) -> int:
    faults, dials = draft.faults, draft.dials
    if faults[0] and uniform(draft.dice) < terrain.knobs[20 if dials[0].progress > LATE else 21]:
        return faults[1 + below(draft.dice, faults[0])]
    return seeds[dials[0].step % len(seeds)]
