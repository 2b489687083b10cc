"""The one way from an itinerary to a Result: checked against the paper's model, summed exactly."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np

from mtzsolve.problem.errors import InternalError
from mtzsolve.problem.instance import Instance
from mtzsolve.problem.itinerary import Tours, legs
from mtzsolve.problem.result import Number, Result, Statement, Tour

# The gap that counts as a proof where distances have no exact decimal form.
TOLERANCE = Fraction(1, 10**6)
# Enough digits to add any two floats exactly.
_UNROUNDED = Context(prec=1000)


def leg_distances(instance: Instance, tours: Tours) -> list[list[Decimal]]:
    """Each tour's legs in the user's own numbers. An open tour has no leg home."""
    flat = iter(instance.distances.exact(*legs(tours, instance.base_row)))
    closed = [[next(flat) for _ in range(len(tour) + 1)] for tour in tours]
    return [tour[:-1] for tour in closed] if instance.open else closed


def exact_sum(values: Iterable[Decimal]) -> Decimal:
    with localcontext(_UNROUNDED):
        return sum(values, Decimal(0))


def as_number(instance: Instance, value: Decimal | Fraction) -> Number:
    """An int if the user's distances are whole numbers or no float is large enough."""
    whole = instance.distances.places == 0 or abs(int(value)) > 1e308
    return int(value) if whole else float(value)


def statement(instance: Instance) -> Statement:
    read_as: dict[str, Any] = instance.read_as
    rules = instance.p, instance.min_tours, instance.max_tours, instance.open
    return Statement(instance.n, instance.base, *rules, list(instance.no_arc), **read_as)


def potentials(instance: Instance, tours: Tours) -> list[int]:
    """The model's u, after checking x and u against its constraints in linear time.

    The degrees, u[j] ≥ u[i] + 1 on each arc used and max u − min u ≤ p − 1 imply all n² rows.
    """
    size, base = instance.n + 1, instance.base_row
    tails, heads = legs(tours, base)
    u = np.zeros(size, np.int64)
    visited = [city for tour in tours for city in tour]
    u[visited] = [k for tour in tours for k in range(1, len(tour) + 1)]
    cities, inner = np.arange(size) != base, (tails != base) & (heads != base)
    travelled = heads != base if instance.open else slice(None)
    t = np.count_nonzero(heads == base)
    rules = {
        "one arc in": (np.bincount(heads, minlength=size)[cities] == 1).all(),
        "one arc out": (np.bincount(tails, minlength=size)[cities] == 1).all(),
        "the base only between tours": t == len(tours),
        "no loop": (tails != heads).all(),
        "rising potentials": (u[heads[inner]] >= u[tails[inner]] + 1).all(),
        "the cap p": np.ptp(u[cities]) <= (instance.p or instance.n) - 1,
        "the number of tours": (instance.min_tours or 1) <= t <= (instance.max_tours or size),
        "only arcs that exist": np.isfinite(
            instance.distances.between(tails[travelled], heads[travelled])
        ).all(),
    }
    for rule, kept in rules.items():
        if not kept:
            raise InternalError(f"an itinerary broke the rule of {rule}")
    return u.tolist()


def rounded_bound(instance: Instance, bound: Fraction) -> Fraction:
    """Raise a bound to the next total that the distances can add up to."""
    places = instance.distances.places
    return bound if places is None else Fraction(math.ceil(bound * 10**places), 10**places)


def proves(instance: Instance, total: Fraction, bound: Fraction) -> bool:
    slack = TOLERANCE * abs(total) if instance.distances.places is None else 0
    return total - rounded_bound(instance, bound) <= slack


def relative_gap(total: Fraction, bound: Fraction) -> float | None:
    if total == bound:
        return 0.0
    return float(min((total - bound) / abs(total), Fraction(10**300))) if total else None


def make_result(
    instance: Instance,
    tours: Tours | None,
    bound: Fraction | None,
    *,
    infeasible: bool = False,
    **facts: Any,
) -> Result:
    """Judge an itinerary, given in the instance's rows, against a bound. `facts` are fields."""
    facts |= {"name": instance.name, "problem": statement(instance)}
    facts["warnings"] = list(instance.warnings)
    if bound is not None:
        bound = rounded_bound(instance, bound)
    if infeasible:
        facts["stopped"] = None
        return Result(status="infeasible", **facts)
    if tours is None:
        shown = None if bound is None else as_number(instance, bound)
        return Result(status="unknown", bound=shown, **facts)
    assert bound is not None
    u = potentials(instance, tours)
    lengths = [exact_sum(tour) for tour in leg_distances(instance, tours)]
    total = Fraction(exact_sum(lengths))
    if bound > total + abs(total) / 10**14:
        raise InternalError(f"a bound of {float(bound)} is above a total of {float(total)}")
    bound = min(bound, total)
    optimal = proves(instance, total, bound)
    if optimal:
        facts |= {"stopped": None, "message": None}
    return Result(
        status="optimal" if optimal else "feasible",
        total=as_number(instance, total),
        bound=as_number(instance, bound),
        gap=relative_gap(total, bound),
        tours=[
            Tour([instance.cities[row] for row in tour], tour, as_number(instance, length))
            for tour, length in zip(tours, lengths, strict=True)
        ],
        potentials=u,
        **facts,
    )
