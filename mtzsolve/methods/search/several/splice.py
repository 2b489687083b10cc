"""Joins the loose ends of a ruin crosswise, which moves tails too long for any string.

The cities that are out then even up the sizes, so this works between full tours too.
"""

from mtzsolve.methods.kernels.dice import below
from mtzsolve.methods.kernels.jit import hot, inner
from mtzsolve.methods.search.several.basics import arc, push, uniform
from mtzsolve.methods.search.several.rings import link, resize
from mtzsolve.methods.search.several.state import Draft, Terrain


@inner
def splice(terrain: Terrain, draft: Draft) -> int:
    """Try two gaps, or one and an empty tour. Returns the number of stops walked."""
    stops, gaps, dice = draft.stops, draft.gaps, draft.dice
    a, b = gaps[1 + below(dice, gaps[0])], gaps[1 + below(dice, gaps[0])]
    if a == b and draft.spare[0, 0]:
        b = draft.spare[0, draft.spare[0, 0]]
    one, other = stops[a].head, stops[b].head
    if a == b or one == 0 or other == 0:
        return 0
    # The cost is in step with the tours' sizes, so long ones are tried less often.
    if (
        uniform(dice) * max(stops[one].size + stops[other].size, terrain.knobs[23])
        > terrain.knobs[10] * terrain.knobs[23]
    ):
        return 0
    if one == other and not (terrain.reversible and below(dice, 2)):
        return _swap_stretches(terrain, draft, a, b, gaps[1 + below(dice, gaps[0])])
    turn = one == other or (terrain.reversible and below(dice, 2) == 0)
    a_next, b_next = stops[a].next, stops[b].next
    added = _leg(terrain, draft, a, b if turn else b_next)
    added += _leg(terrain, draft, a_next if turn else b, b_next if turn else a_next)
    if added > stops[a].leg + stops[b].leg + terrain.grain * terrain.knobs[11]:
        return 0
    end = _read(draft, one, 0)
    i = _position(draft, a, 0, end)
    if one == other:
        j = _position(draft, b, 0, end)
        _reverse(draft, min(i, j), max(i, j))
        _write(terrain, draft, one, 0, end)
        return end
    last = _read(draft, other, end)
    j = _position(draft, b, end, last)
    # The buffer holds A1 A2 B1 B2, and the first new tour ends at `cut`.
    cut = i + (j - end if turn else last - j)
    if max(cut, last - cut) > terrain.p + terrain.knobs[12]:
        return last // 4
    if turn:
        _reverse(draft, i, j)
    else:
        _reverse(draft, i, last)
        _reverse(draft, i, cut)
        _reverse(draft, cut, cut + j - end)
        _reverse(draft, cut + j - end, last)
    _write(terrain, draft, one, 0, cut)
    _write(terrain, draft, other, cut, last)
    push(gaps, b)
    push(gaps, a_next if turn else other)
    return last


@hot
def _swap_stretches(terrain: Terrain, draft: Draft, a: int, b: int, c: int) -> int:
    """Exchange the two stretches between three gaps of one tour, which reverses nothing."""
    head = draft.stops[a].head
    if c in (a, b) or draft.stops[c].head != head:
        return 0
    end = _read(draft, head, 0)
    x, y, z = _position(draft, a, 0, end), _position(draft, b, 0, end), _position(draft, c, 0, end)
    i, k = min(x, y, z), max(x, y, z)
    j = x + y + z - i - k
    _reverse(draft, i, j)
    _reverse(draft, j, k)
    _reverse(draft, i, k)
    _write(terrain, draft, head, 0, end)
    return end


@hot
def _leg(terrain: Terrain, draft: Draft, tail: int, head: int) -> int:
    start, end = draft.stops[tail].place, draft.stops[head].place
    return 0 if start == end else arc(terrain, start, end)


@hot
def _read(draft: Draft, head: int, start: int) -> int:
    """Copy a tour into the buffer from `start`, and return where it ends."""
    stop, end = head, start + draft.stops[head].size
    for index in range(start, end):
        stop = draft.buffer[index] = draft.stops[stop].next
    return end


@hot
def _position(draft: Draft, stop: int, start: int, end: int) -> int:
    """Where the gap after `stop` is in the buffer."""
    for index in range(start, end):
        if draft.buffer[index] == stop:
            return index + 1
    return start


@hot
def _reverse(draft: Draft, start: int, end: int) -> None:
    buffer = draft.buffer
    for step in range((end - start) // 2):
        buffer[start + step], buffer[end - 1 - step] = buffer[end - 1 - step], buffer[start + step]


@hot
def _write(terrain: Terrain, draft: Draft, head: int, start: int, end: int) -> None:
    """Make part of the buffer the tour of `head`."""
    stops, last, price = draft.stops, head, 0.0
    for index in range(start, end + 1):
        stop = draft.buffer[index] if index < end else head
        if stops[last].next != stop or stops[stop].prev != last or stops[stop].head != head:
            stops[stop].head = head
            link(terrain, draft, last, stop)
        last = stop
        price += stops[stop].price if index < end else 0.0
    resize(terrain, draft, head, end - start, price, price / max(1, end - start))
