"""The choice of proof for a problem: what `--method auto` does."""

import math

from mtzsolve.methods import cuts, mtz, routes, subsets
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.integer import Problem
from mtzsolve.problem.rules import Rules

# Up to so many cities, with a cap and without, the model is proven before kernels could be loaded.
SMALL_CAPPED, SMALL = 18, 30
# Up to this many it needs no search either.
TINY = 12
# `routes` suits tours of up to so many cities, and `cuts` longer ones. The index is the number of
# tours, and the last entry is for any more. Under p alone the size is p, and else the mean.
ROUTES_CAP: tuple[int, ...] = (0, 0, 0, 0, 16, 20, 25)
ROUTES_MEAN: tuple[int, ...] = (0, 0, 8, 12, 12, 18, 18, 18, 25)
ROUTES_MEAN_LONGEST: tuple[int, ...] = (0, 0, 0, 25)
# Past so many cities a proof's root is slow, so a brief Lagrangian bound goes before it.
QUICK_ROOT = {"routes": 230, "cuts": 500}
# The whole Lagrangian bound, which is nearly as strong as the root, goes before it past so many
# cities under a capacity, and at such sizes under a cap above this one.
QUICK_ROOT_LOADS, QUICK_ROOT_CAP = 190, 20
# But not with so few tours, where the root of `cuts` is both stronger and sooner.
FEW_TOURS = 5
# Past so many, the Lagrangian bound is all there is time for.
LARGEST = {"routes": 1_200, "cuts": 2_499}
LARGEST_LONGEST = 150
# The pass that lowers the total once the longest tour is settled. It is no option of the user's.
SHORTEN = "shorten"
_HONOURED = {
    "mtz": mtz.HONOURED_RULES,
    "routes": routes.HONOURED_RULES,
    "cuts": cuts.HONOURED_RULES,
}
_MATRIX_CITIES = 2_500
# A model of up to so many cities gets so many seconds before the search is loaded.
_SMALL_MODEL, _HEAD_START = 100, 2.0


def refuse_oversized(size: int, settings: Settings) -> None:
    most = {"mtz": limits.MODEL_CITIES, "cuts": _MATRIX_CITIES, "routes": _MATRIX_CITIES}
    if size > most.get(settings.method, size):
        raise InputError(
            f"{size:,} cities are past the limit: --method {settings.method} takes at most "
            f"{most[settings.method]:,}; use --method auto"
        )


def proofs(problem: Problem, settings: Settings) -> list[str]:
    """The methods to run in turn, each until it ends the solve or has no more to give.

    Under `longest`, all but `mtz` and `subsets` are run on its decision problems.
    """
    rules = problem.rules
    if settings.method == SHORTEN:
        return ["subsets"] if problem.n <= subsets.MOST_CITIES else [SHORTEN]
    if settings.method == "search":
        return []
    if settings.method != "auto":
        _refuse_unhonoured(settings.method, rules)
        return [settings.method]
    if rules.length is not None and problem.n <= subsets.MOST_CITIES:
        return ["subsets"]
    if rules.length is None and problem.n <= (
        SMALL_CAPPED if rules.capped or rules.active else SMALL
    ):
        return ["mtz"]
    method = _proof_at_size(rules)
    if method is None or problem.n > (LARGEST_LONGEST if rules.longest else LARGEST[method]):
        return ["bound"]
    long_tours = rules.capped and rules.p > QUICK_ROOT_CAP and problem.n > QUICK_ROOT["routes"]
    many_loads = rules.load is not None and problem.n > QUICK_ROOT_LOADS
    if (long_tours or many_loads) and rules.min_tours > FEW_TOURS:
        return ["bound", method]
    return [method] if problem.n <= QUICK_ROOT[method] else ["brief-bound", method]


def _proof_at_size(rules: Rules) -> str | None:
    """`routes` for short tours and `cuts` for long ones, among those that honour the rules."""
    tours = rules.max_tours if rules.longest else rules.min_tours
    if rules.active:
        size, sizes = rules.n / tours, ROUTES_MEAN_LONGEST if rules.longest else ROUTES_MEAN
    else:
        size, sizes = rules.p if rules.capped else math.inf, ROUTES_CAP
    short = size <= sizes[min(tours, len(sizes) - 1)]
    preferred = ("routes", "cuts") if short else ("cuts", "routes")
    return next((method for method in preferred if not _unhonoured(method, rules)), None)


def _unhonoured(method: str, rules: Rules) -> frozenset[str]:
    # A decision problem states `longest` as a limit on length.
    decided = rules.longest and method != "mtz"
    asked = rules.active - {"longest"} | {"max_length"} if decided else rules.active
    return asked - _HONOURED[method]


def _refuse_unhonoured(method: str, rules: Rules) -> None:
    for rule in sorted(_unhonoured(method, rules)):
        option = (
            rule.replace("_", "-") if rule in rules.active - {"longest"} else "minimize longest"
        )
        raise InputError(f"--method {method} cannot honour --{option}; use --method auto")


def searches_beside(problem: Problem, settings: Settings) -> bool:
    """Whether the search runs beside the proof. Only `tight` models take its help."""
    if (methods := proofs(problem, settings)) != ["mtz"]:
        return methods != ["subsets"]
    return problem.n > TINY and settings.formulation == "tight" and settings.solver != "gomory"


def head_start(problem: Problem, settings: Settings) -> float:
    """Seconds for which spare workers hold back, since loading the search slows a small model."""
    small = proofs(problem, settings) == ["mtz"] and problem.n <= _SMALL_MODEL
    return _HEAD_START if small else 0.0
