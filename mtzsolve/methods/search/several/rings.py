"""Changes to a draft's tours, each of which is undone or kept in time proportional to its size."""

import numpy as np

from mtzsolve.methods.kernels.jit import hot, kernel
from mtzsolve.methods.search.several.basics import arc, push, set_member
from mtzsolve.methods.search.several.state import BEST, HELD, TRIED, UNFOUND, Draft, Terrain


@hot
def link(terrain: Terrain, draft: Draft, tail: int, head: int) -> None:
    """Make `head` follow `tail`."""
    before, after, tally = draft.stops[tail], draft.stops[head], draft.tally[TRIED]
    leg = 0 if tail == head else arc(terrain, before.place, after.place)
    tally.total += leg - before.leg
    tally.holes += (leg == terrain.hole) - (before.leg == terrain.hole)
    before.next, before.leg, after.prev = head, leg, tail
    push(draft.touched, tail)
    push(draft.touched, head)


@hot
def resize(terrain: Terrain, draft: Draft, head: int, size: int) -> None:
    tour, tally = draft.stops[head], draft.tally[TRIED]
    tally.excess += max(0, size - terrain.p) - max(0, tour.size - terrain.p)
    tally.tours += (size > 0) - (tour.size > 0)
    tour.size = size
    push(draft.touched, head)


@hot
def take_out(terrain: Terrain, draft: Draft, city: int, count: int) -> None:
    """Move `count` cities from `city` onwards to the list `out`, and note the gap."""
    stops, tally = draft.stops, draft.tally[TRIED]
    before, head = stops[city].prev, stops[city].head
    for _ in range(count):
        stop = stops[city]
        tally.total -= stop.leg
        tally.holes -= stop.leg == terrain.hole
        stop.head, stop.leg = 0, 0
        push(draft.out, city)
        push(draft.touched, city)
        city = stop.next
    link(terrain, draft, before, city)
    resize(terrain, draft, head, stops[head].size - count)
    push(draft.gaps, before)


@hot
def put_after(terrain: Terrain, draft: Draft, city: int, before: int) -> None:
    head = draft.stops[city].head = draft.stops[before].head
    link(terrain, draft, city, draft.stops[before].next)
    link(terrain, draft, before, city)
    resize(terrain, draft, head, draft.stops[head].size + 1)


@hot
def undo(draft: Draft) -> None:
    for index in range(1, draft.touched[0] + 1):
        stop = draft.touched[index]
        draft.stops[stop] = draft.held[stop]
    draft.touched[0] = 0
    draft.tally[TRIED] = draft.tally[HELD]


@hot
def keep(terrain: Terrain, draft: Draft) -> None:
    """Accept what was tried, and save it if it is valid and the best so far."""
    for index in range(1, draft.touched[0] + 1):
        stop = draft.touched[index]
        draft.held[stop] = draft.stops[stop]
        set_member(draft.unsaved, stop, True)
        if stop > terrain.n:
            size = draft.stops[stop].size
            set_member(draft.roomy, stop, 0 < size < terrain.p)
            set_member(draft.spare, stop, size == 0)
    draft.touched[0] = 0
    draft.tally[HELD] = draft.tally[TRIED]
    tally, unsaved = draft.tally[HELD], draft.unsaved
    if tally.total < draft.tally[BEST].total and tally.excess == 0 and tally.holes == 0:
        for index in range(1, unsaved[0, 0] + 1):
            stop = unsaved[0, index]
            draft.best[stop] = draft.held[stop]
            unsaved[1, stop] = 0
        unsaved[0, 0] = 0
        draft.tally[BEST] = draft.tally[HELD]


@kernel
def load(terrain: Terrain, draft: Draft, walk: np.ndarray) -> None:
    """Start afresh from a walk with a 0 after each of an allowed number of tours."""
    stops, tally = draft.stops, draft.tally[TRIED]
    tally.total = tally.excess = tally.holes = tally.tours = 0
    draft.tally[BEST].total = UNFOUND
    for index in range(1, len(stops)):
        stop = stops[index]
        stop.next = stop.prev = stop.head = index
        stop.place = index if index <= terrain.n else 0
        stop.leg = stop.size = 0
        if index > terrain.n:
            push(draft.touched, index)
    head = last = terrain.n + 1
    size = 0
    for city in walk:
        link(terrain, draft, last, city if city else head)
        if city:
            stops[city].head = head
            last, size = city, size + 1
        else:
            resize(terrain, draft, head, size)
            head = last = head + 1
            size = 0
    keep(terrain, draft)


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
