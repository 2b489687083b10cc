"""Shortest itineraries of t tours, each of at most p cities, with a proof or a bound."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mtzsolve.engine.solve import solve
    from mtzsolve.formats.read import read
    from mtzsolve.problem.errors import InputError
    from mtzsolve.problem.instance import Instance
    from mtzsolve.problem.result import Result

__version__ = "1.0.0"
__all__ = ["InputError", "Instance", "Result", "read", "solve"]

# Loaded on first use, so that `mtzsolve --help` does not pay for numpy.
_HOMES = {
    "InputError": "problem.errors",
    "Instance": "problem.instance",
    "Result": "problem.result",
    "read": "formats.read",
    "solve": "engine.solve",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'mtzsolve' has no attribute {name!r}")
    return getattr(import_module(f"mtzsolve.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
