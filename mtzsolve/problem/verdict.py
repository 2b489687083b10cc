"""What `check` finds of an itinerary from outside."""

from dataclasses import dataclass

from mtzsolve.problem import verify
from mtzsolve.problem.instance import Instance
from mtzsolve.problem.itinerary import Tours
from mtzsolve.problem.result import Number, Statement, Tour
from mtzsolve.problem.violations import violations


@dataclass(frozen=True)
class Verdict:
    """`total` is None, and `tours` empty, if some leg has no distance."""

    valid: bool
    total: Number | None
    violations: list[str]
    tours: list[Tour]
    problem: Statement
    warnings: list[str]


def judge(instance: Instance, tours: Tours, faults: list[str], claimed: str | None) -> Verdict:
    """`faults` were found in the file itself, and `claimed` is the total that it states."""
    broken, warnings = faults + violations(instance, tours), list(instance.warnings)
    tours = [tour for tour in tours if tour]
    lengths = [verify.exact_sum(legs) for legs in verify.leg_distances(instance, tours)]
    total, costed = None, []
    if tours and not faults and all(length.is_finite() for length in lengths):
        total = verify.as_number(instance, verify.exact_sum(lengths))
        costed = [
            Tour([instance.cities[row] for row in tour], tour, verify.as_number(instance, length))
            for tour, length in zip(tours, lengths, strict=True)
        ]
        if claimed is not None and not _agrees(claimed, total):
            warnings.append(f"the itinerary states a total of {claimed}, but its legs make {total}")
    return Verdict(not broken, total, broken, costed, verify.statement(instance), warnings)


def _agrees(claimed: str, total: Number) -> bool:
    """To as many decimal places as are claimed."""
    try:
        return float(claimed) == round(float(total), len(claimed.partition(".")[2]))
    except (ValueError, OverflowError):
        return False
