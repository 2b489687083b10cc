"""Itineraries into and out of a draft, as walks with a 0 after each tour."""

import numpy as np

from mtzsolve.methods.kernels.jit import hot, kernel
from mtzsolve.methods.search.several.basics import detour, push
from mtzsolve.methods.search.several.rings import keep, link, put_after, resize
from mtzsolve.methods.search.several.state import BEST, TRIED, UNFOUND, Draft, Terrain


@kernel
def load(terrain: Terrain, draft: Draft, walk: np.ndarray, absent: np.ndarray) -> None:
    """Start afresh from an allowed number of tours, and insert the cities that they lack."""
    _clear(terrain, draft)
    stops = draft.stops
    head = last = terrain.n + 1
    size, price = 0, 0.0
    for city in walk:
        link(terrain, draft, last, city if city else head)
        if city:
            stops[city].head = head
            last, size, price = city, size + 1, price + stops[city].price
        else:
            resize(terrain, draft, head, size, price, price / size)
            head = last = head + 1
            size, price = 0, 0.0
    for city in absent:
        put_after(terrain, draft, city, _best_anywhere(terrain, draft, city, head))
    keep(terrain, draft)


@hot
def _clear(terrain: Terrain, draft: Draft) -> None:
    tally, dials = draft.tally[TRIED], draft.dials[0]
    tally.total = tally.excess = tally.holes = tally.tours = 0
    draft.tally[BEST].total = UNFOUND
    dials.step, dials.strain, dials.progress = 0, 0.0, 0.0
    dials.stiffness, dials.give = terrain.grain, 0.25 / terrain.grain
    for index in range(1, len(draft.stops)):
        stop = draft.stops[index]
        stop.next = stop.prev = index
        stop.head = stop.place = stop.ahead = stop.leg = stop.size = 0
        if index <= terrain.n:
            stop.place = index
        else:
            stop.head = index
            stop.price = stop.dues = stop.charge = 0.0
            push(draft.touched, index)


@hot
def _best_anywhere(terrain: Terrain, draft: Draft, city: int, end: int) -> int:
    """The stop before `end` to put the city after."""
    least, chosen = np.inf, terrain.n + 1
    for index in range(1, end):
        price = detour(terrain, draft, city, index) + draft.stops[draft.stops[index].head].charge
        if price < least:
            least, chosen = price, index
    return chosen


@kernel
def write_walk(n: int, stops: np.ndarray, walk: np.ndarray) -> int:
    """Write one version of a draft as `load` reads it, and return the length."""
    length = 0
    for head in range(n + 1, len(stops)):
        if stops[head].size:
            stop = head
            for _ in range(stops[head].size + 1):
                stop = stops[stop].next
                walk[length] = stops[stop].place
                length += 1
    return length
