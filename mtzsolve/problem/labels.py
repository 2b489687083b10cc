"""Cities' labels, which are always text."""

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from mtzsolve.problem.errors import InputError


def make_labels(cities: Iterable[object] | None, size: int) -> tuple[str, ...]:
    if cities is None:
        return tuple(map(str, range(size)))
    if isinstance(cities, str) or not isinstance(cities, Iterable):
        raise InputError("cities must be a list of names")
    labels = tuple(map(str, cities))
    if len(labels) != size:
        raise InputError(f"cities has {len(labels)} names, but the distances are for {size}")
    if len(set(labels)) < size:
        repeated = Counter(labels).most_common(1)[0][0]
        raise InputError(f"two cities are named {repeated!r}; give each its own name")
    return labels


def find_label(labels: Sequence[str], wanted: object, role: str) -> int:
    try:
        return labels.index(str(wanted))
    except ValueError:
        hint = suggestion(str(wanted), labels)
        raise InputError(f"{role} {str(wanted)!r} is not one of the cities{hint}") from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known word, or nothing if none is near."""
    folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), folded, n=1, cutoff=0.5)
    return f"; did you mean {folded[near[0]]!r}?" if near else ""
