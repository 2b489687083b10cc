"""Takes out strings of cities that lie near each other (Christiaens and Vanden Berghe, 2020)."""

from mtzsolve.methods.kernels.dice import below
from mtzsolve.methods.kernels.jit import hot, inner
from mtzsolve.methods.search.several.basics import uniform
from mtzsolve.methods.search.several.rings import take_out
from mtzsolve.methods.search.several.state import HELD, Draft, Terrain


@inner
def ruin(terrain: Terrain, draft: Draft, seed: int) -> None:
    """Fill `out` and `gaps`. A tour loses one string, unless it is long."""
    stops, dice, knobs = draft.stops, draft.dice, terrain.knobs
    draft.out[0] = draft.gaps[0] = 0
    longest = min(int(knobs[1]), -(-terrain.n // draft.tally[HELD].tours))
    strings = 1 + int(uniform(dice) * (4 * knobs[0] / (1 + longest) - 1))
    again = uniform(dice) < knobs[8]
    city, rank = seed, 0
    if draft.roomy[0, 0] and uniform(dice) < knobs[9]:
        # Spare room far away is of no use until a ruin spans both ends.
        head = draft.roomy[0, 1 + below(dice, draft.roomy[0, 0])]
        city, rank = stops[head].next if below(dice, 2) else stops[head].prev, -1
        strings += 1
    while strings:
        head = stops[city].head
        size = draft.held[head].size
        if head and (stops[head].size == size or (again and size > 2 * longest)):
            _take_string(terrain, draft, city, 1 + below(dice, min(longest, stops[head].size)))
            strings -= 1
        if rank == terrain.onward.shape[1]:
            break
        city = seed if rank < 0 else terrain.onward[seed, rank]
        rank += 1


@hot
def _take_string(terrain: Terrain, draft: Draft, city: int, length: int) -> None:
    """Take `length` cities from around `city`, at times sparing a run in their midst."""
    stops, dice = draft.stops, draft.dice
    others = stops[stops[city].head].size - length
    spared, first = 0, length
    if length > 1 and others and uniform(dice) < terrain.knobs[2]:
        spared, first = (
            1 + below(dice, min(others, int(terrain.knobs[3]))),
            1 + below(dice, length - 1),
        )
    for _ in range(below(dice, length + spared)):
        city = stops[city].prev
    # The string runs on past the base, and so may take both ends of a tour.
    while length:
        if city > terrain.n:
            city = stops[city].next
        count, after = 0, city
        while count < first and after <= terrain.n:
            count, after = count + 1, stops[after].next
        take_out(terrain, draft, city, count)
        length, first, city = length - count, first - count, after
        if first == 0:
            first = length
            for _ in range(spared if length else 0):
                city = stops[city].next
