"""Puts the cities that are out back, one at a time, each where it costs least."""

from mtzsolve.methods.kernels.jit import hot
from mtzsolve.methods.search.several.basics import arc, below, push
from mtzsolve.methods.search.several.rings import put_after
from mtzsolve.methods.search.several.state import TRIED, UNFOUND, Draft, Terrain


@hot
def recreate(terrain: Terrain, draft: Draft, fine: int, limit: int) -> tuple[bool, int]:
    """Say whether the total, plus `fine` for each city past p, ends within `limit`.

    Also returns the number of legs weighed.
    """
    tally, out = draft.tally[TRIED], draft.out
    _list_spots(terrain, draft)
    _order(terrain, draft)
    weighed = 0
    for index in range(1, out[0] + 1):
        city = out[index]
        before = 0
        if terrain.min_tours - tally.tours > out[0] - index:
            before = _empty_tour(draft)
        if before == 0:
            before = _cheapest(terrain, draft, city, fine)
        put_after(terrain, draft, city, before)
        push(draft.spots, city)
        weighed += draft.spots[0]
        if terrain.metric and tally.total + fine * tally.excess > limit:
            return False, weighed
    return tally.tours >= terrain.min_tours and tally.total + fine * tally.excess <= limit, weighed


@hot
def _list_spots(terrain: Terrain, draft: Draft) -> None:
    """List, by their tails, the legs that suit a city though neither end is its neighbour.

    They are the legs about each gap, and the legs at the base of tours that have room.
    """
    stops, spots, roomy, knobs = draft.stops, draft.spots, draft.roomy, terrain.knobs
    spots[0] = 0
    for index in range(1, draft.gaps[0] + 1):
        gap = draft.gaps[index]
        head = stops[gap].head
        if head:
            _add_spot(draft, gap)
            _add_spot(draft, head)
            _add_spot(draft, stops[head].prev)
            back = ahead = gap
            for _ in range(int(knobs[4])):
                back, ahead = stops[back].prev, stops[ahead].next
                _add_spot(draft, back)
                _add_spot(draft, ahead)
    count = roomy[0, 0]
    index = below(draft.dice, count)
    for _ in range(min(count, int(knobs[6]))):
        index = index + 1 if index < count else 1
        _add_spot(draft, roomy[0, index])
        _add_spot(draft, stops[roomy[0, index]].prev)
    if draft.spare[0, 0]:
        _add_spot(draft, draft.spare[0, draft.spare[0, 0]])
    for index in range(1, spots[0] + 1):
        draft.listed[spots[index]] = 0


@hot
def _add_spot(draft: Draft, stop: int) -> None:
    count = draft.spots[0]
    draft.spots[count + 1] = stop
    draft.spots[0] = count + 1 - draft.listed[stop]
    draft.listed[stop] = 1


@hot
def _order(terrain: Terrain, draft: Draft) -> None:
    """Sort `out` at random, or by distance from the base either way."""
    out, keys = draft.out, draft.keys
    draw = below(draft.dice, 100)
    sign = 0 if draw < terrain.knobs[13] else -1 if draw < terrain.knobs[14] else 1
    for index in range(1, out[0] + 1):
        city = out[index]
        if sign == 0:
            slot = 1 + below(draft.dice, index)
            out[index] = out[slot]
        else:
            key, slot = sign * arc(terrain, 0, city), index
            while slot > 1 and keys[slot - 1] > key:
                keys[slot], out[slot] = keys[slot - 1], out[slot - 1]
                slot -= 1
            keys[slot] = key
        out[slot] = city


@hot
def _empty_tour(draft: Draft) -> int:
    for index in range(1, draft.spots[0] + 1):
        stop = draft.spots[index]
        if draft.stops[stop].next == stop:
            return stop
    return 0


@hot
def _cheapest(terrain: Terrain, draft: Draft, city: int, fine: int) -> int:
    """The stop to put the city after. About one leg in 64 is overlooked, for variety."""
    stops, spots = draft.stops, draft.spots
    blink = below(draft.dice, 64)
    least, chosen = UNFOUND, spots[1]
    for index in range(1, spots[0] + 1):
        stop = spots[index]
        price = _detour(terrain, draft, city, stop)
        price += fine * (stops[stops[stop].head].size >= terrain.p)
        price = UNFOUND if stop & 63 == blink else price
        chosen = stop if price < least else chosen
        least = min(least, price)
    for rank in range(min(int(terrain.knobs[5]), terrain.onward.shape[1])):
        for side in range(2):
            near = terrain.onward[city, rank] if side else terrain.inward[city, rank]
            head = stops[near].head
            charge = fine * (stops[head].size >= terrain.p)
            if head and (charge < least or not terrain.metric):
                stop = stops[near].prev if side else near
                price = charge + _detour(terrain, draft, city, stop)
                price = UNFOUND if stop & 63 == blink else price
                chosen = stop if price < least else chosen
                least = min(least, price)
    return chosen


@hot
def _detour(terrain: Terrain, draft: Draft, city: int, before: int) -> int:
    stop = draft.stops[before]
    after = draft.stops[stop.next].place
    return arc(terrain, stop.place, city) + arc(terrain, city, after) - stop.leg
