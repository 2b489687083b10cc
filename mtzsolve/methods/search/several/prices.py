"""Sets the heat, the stiffness of p and the price of a seat in each tour, as a run goes on."""

import math

from mtzsolve.methods.kernels.jit import hot
from mtzsolve.methods.search.several.basics import push
from mtzsolve.methods.search.several.rings import resize
from mtzsolve.methods.search.several.state import HELD, Cooling, Draft, Terrain

# From this far into a run, a broken rule is pressed harder and harder.
LATE = 0.7
# Pressed for a whole run, the stiffness would grow by e to this power.
_STRAINING = 20.0
# The most grains that a price moves by at once, for each city too many.
_FASTEST = 0.1


@hot
def set_dials(terrain: Terrain, draft: Draft, cooling: Cooling, progress: float) -> None:
    """`progress` runs from 0 to 1, and on past 1 while some tour is still overfull."""
    dials, share = draft.dials[0], min(1.0, progress)
    change = _STRAINING * (progress - dials.progress)
    pressed = progress > LATE and draft.tally[HELD].excess > 0
    dials.strain = min(30.0, max(0.0, dials.strain + (change if pressed else -change)))
    dials.progress = progress
    dials.heat = terrain.grain * cooling.hot * (cooling.cold / cooling.hot) ** share
    stiffness = cooling.soft * (cooling.stiff / cooling.soft) ** (share * share)
    dials.stiffness = terrain.grain * stiffness * math.exp(dials.strain)
    dials.give = 0.25 / dials.stiffness


@hot
def reprice(terrain: Terrain, draft: Draft, pace: float) -> None:
    """Raise the price of each overfull tour, lower it where there is room, and list the faults.

    The cities carry the price, so that it stays with a region however the tours are redrawn.
    """
    stops = draft.stops
    pace = min(pace, _FASTEST)
    rise = terrain.grain * math.exp(draft.dials[0].strain / 2) / terrain.p
    draft.faults[0] = 0
    for head in range(terrain.n + 1, len(stops)):
        size = stops[head].size
        if size:
            each, over = stops[head].price / size, max(-2, min(2, size - terrain.p))
            each = max(0.0, each + pace * (rise + each / 8) * over)
            city = stops[head].next
            for _ in range(size):
                stop = stops[city]
                stop.price = draft.held[city].price = each
                if over > 0 or max(stop.leg, stops[stop.prev].leg) == terrain.hole:
                    push(draft.faults, city)
                city = stop.next
            resize(terrain, draft, head, size, each * size, each)
