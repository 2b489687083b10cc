"""Cities' labels, which are always text."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from unicodedata import combining, normalize

from mtzsolve.problem.errors import InputError


def make_labels(cities: Iterable[object] | None, size: int) -> tuple[str, ...]:
    if cities is None:
        return tuple(map(str, range(size)))
    if isinstance(cities, str) or not isinstance(cities, Iterable):
        raise InputError("cities must be a list of names")
    labels = tuple(map(str, cities))
    if len(labels) != size:
        raise InputError(f"cities has {len(labels)} names, but the distances are for {size}")
    if repeat := first_repeat(labels):
        raise InputError(f"two cities are named {labels[repeat[0]]!r}; give each its own name")
    return labels


def first_repeat(names: Sequence[str]) -> tuple[int, int] | None:
    """The two positions of the first name that comes again."""
    seen: dict[str, int] = {}
    for position, name in enumerate(names):
        if seen.setdefault(name, position) != position:
            return seen[name], position
    return None


def find_label(labels: Sequence[str], wanted: object, role: str) -> int:
    name = str(wanted)
    if name in labels:
        return labels.index(name)
    # An accent may be part of its letter in the file and apart from it on the command line.
    composed = [normalize("NFC", label) for label in labels]
    if normalize("NFC", name) in composed:
        return composed.index(normalize("NFC", name))
    hint = suggestion(name, labels) or f"; they run from {labels[0]!r} to {labels[-1]!r}"
    raise InputError(f"{role} {name!r} is not one of the cities{hint}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known word, or nothing if none is near."""
    folded = {_folded(name): name for name in known}
    near = get_close_matches(_folded(word), folded, n=1, cutoff=0.6)
    return f"; did you mean {folded[near[0]]!r}?" if near else ""


def _folded(name: str) -> str:
    return unaccented(name[:100].casefold())


def unaccented(text: str) -> str:
    return "".join(letter for letter in normalize("NFKD", text) if not combining(letter))
