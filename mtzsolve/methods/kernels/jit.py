"""The decorators that make a function a compiled kernel."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, config
from numba.core.runtime import rtsys

from mtzsolve.methods.kernels.cache import locked, module_folder

F = TypeVar("F", bound=Callable[..., Any])
_ALWAYS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_configuring = threading.Lock()


class Locator(caching.UserProvidedCacheLocator):
    """Files a kernel under its module's fingerprint, wherever the package is installed."""

    def __init__(self, py_func: Callable[..., Any], py_file: str) -> None:
        super().__init__(py_func, py_file)
        self._cache_path = str(module_folder(py_func.__module__))

    def get_source_stamp(self) -> int:
        return 0

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "Locator":
        return cls(py_func, py_file)


class Cache(caching.FunctionCache):
    """Saves in turn. Two compilers that save at once could file code under the wrong types."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first load all that it takes to compile, which doubles a short run's time.
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with locked(Path(self.cache_path) / "saving"):
            super().save_overload(sig, data)


def kernel(function: F) -> F:
    """Compile, cache, and run without the GIL. Division by zero does not raise."""
    return _compiled(function)


def inner(function: F) -> F:
    """A kernel that only other kernels call. It needs no Python wrapper, so compiles faster."""
    return _compiled(function, no_cpython_wrapper=True)


def hot(function: F) -> F:
    """An `inner` kernel that allocates nothing, and so is inlined and counts no references."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True, _nrt=False)


def vector(function: F) -> F:
    """A kernel that allocates nothing, and whose sums may be taken in any order, so in vectors."""
    return _compiled(
        function, no_cpython_wrapper=True, _nrt=False, fastmath={"reassoc", "contract"}
    )


def _compiled(function: F, **options: Any) -> F:
    compiled = numba.njit(**_ALWAYS, **options)(function)
    # The locator is a global setting, which a program's own numba code must not inherit.
    with _configuring:
        earlier = vars(config)["CACHE_LOCATOR_CLASSES"]
        vars(config)["CACHE_LOCATOR_CLASSES"] = f"{__name__}.Locator"
        try:
            # Even inlined kernels are cached, so that a short run always gets some way further.
            compiled._cache = Cache(function)
        finally:
            vars(config)["CACHE_LOCATOR_CLASSES"] = earlier
    return cast(F, compiled)
