"""Changes to a draft's tours, each of which is undone or kept in time proportional to its size."""

from mtzsolve.methods.kernels.jit import hot
from mtzsolve.methods.search.several.basics import arc, push, set_member
from mtzsolve.methods.search.several.state import BEST, HELD, TRIED, Draft, Terrain

# At 1 a tour's price would be the mean of its cities', and at 0 their sum. Some of the sum makes
# dear tours stiffer, without which the prices of short ones swing wildly.
_AVERAGING = 0.6


@hot
def link(terrain: Terrain, draft: Draft, tail: int, head: int) -> None:
    """Make `head` follow `tail`."""
    before, after, tally = draft.stops[tail], draft.stops[head], draft.tally[TRIED]
    leg = 0 if tail == head else arc(terrain, before.place, after.place)
    tally.total += leg - before.leg
    tally.holes += (leg == terrain.hole) - (before.leg == terrain.hole)
    before.next, before.ahead, before.leg, after.prev = head, after.place, leg, tail
    push(draft.touched, tail)
    push(draft.touched, head)


@hot
def resize(terrain: Terrain, draft: Draft, head: int, size: int, price: float, each: float) -> None:
    """Give a tour its new size and price. The next city to join is expected to bring `each`."""
    tour, tally = draft.stops[head], draft.tally[TRIED]
    dues = _dues(terrain, draft, size - terrain.p, price)
    tally.excess += max(0, size - terrain.p) - max(0, tour.size - terrain.p)
    tally.tours += (size > 0) - (tour.size > 0)
    tally.dues += dues - tour.dues
    tour.size, tour.price, tour.dues = size, price, dues
    tour.charge = _dues(terrain, draft, size + 1 - terrain.p, price + each) - dues
    push(draft.touched, head)


@hot
def _dues(terrain: Terrain, draft: Draft, over: int, price: float) -> float:
    """The augmented Lagrangian of size ≤ p: price · over + stiffness · over², flat past its least.

    Where the prices are right, a city passes between full tours for little more than its detour.
    The square keeps a far tour from growing without end, as it would at any fixed price.
    """
    dials = draft.dials[0]
    price *= terrain.p / (terrain.p + _AVERAGING * over)
    rate = max(0.0, price + 2 * dials.stiffness * over)
    return (rate * rate - price * price) * dials.give


@hot
def take_out(terrain: Terrain, draft: Draft, city: int, count: int) -> None:
    """Move `count` cities from `city` onwards to the list `out`, and note the gap."""
    stops, tally = draft.stops, draft.tally[TRIED]
    before, head = stops[city].prev, stops[city].head
    price, each = stops[head].price, stops[city].price
    for _ in range(count):
        stop = stops[city]
        tally.total -= stop.leg
        tally.holes -= stop.leg == terrain.hole
        price -= stop.price
        stop.head, stop.leg = 0, 0
        push(draft.out, city)
        push(draft.touched, city)
        city = stop.next
    link(terrain, draft, before, city)
    resize(terrain, draft, head, stops[head].size - count, price, each)
    push(draft.gaps, before)


@hot
def put_after(terrain: Terrain, draft: Draft, city: int, before: int) -> None:
    stops = draft.stops
    head = stops[city].head = stops[before].head
    link(terrain, draft, city, stops[before].next)
    link(terrain, draft, before, city)
    each = stops[city].price
    resize(terrain, draft, head, stops[head].size + 1, stops[head].price + each, each)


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
    # Only a step's change in the dues matters, and a running sum would gather rounding.
    draft.tally[TRIED].dues = 0.0
    draft.tally[HELD] = draft.tally[TRIED]
    tally, unsaved = draft.tally[HELD], draft.unsaved
    if tally.total < draft.tally[BEST].total and tally.excess == 0 and tally.holes == 0:
        for index in range(1, unsaved[0, 0] + 1):
            stop = unsaved[0, index]
            draft.best[stop] = draft.held[stop]
            unsaved[1, stop] = 0
        unsaved[0, 0] = 0
        draft.tally[BEST] = draft.tally[HELD]
