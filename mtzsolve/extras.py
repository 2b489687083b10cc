"""The optional dependencies, and what to say when one is missing."""

from importlib.util import find_spec

from mtzsolve.problem.errors import InputError

# The advice names the package itself, since `mtzsolve` on a package index would not be ours.
_PACKAGES = {"plot": "matplotlib", "cluster": "distributed"}


def require_extra(extra: str, option: str) -> None:
    """Refuse `option` unless the extra that it needs is installed."""
    package = _PACKAGES[extra]
    if find_spec(package) is None:
        raise InputError(
            f"{option} needs the {extra} extra; run `pip install {package}`, "
            f"or `pip install '.[{extra}]'` in a checkout of mtzsolve"
        )
