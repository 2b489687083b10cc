"""The answer, in the user's terms. Its attributes are the JSON fields."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

FORMAT_VERSION = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown", "error"]
Number = int | float


@dataclass(frozen=True)
class Tour:
    """Labels and matrix rows in travel order, without the base."""

    cities: list[str]
    indices: list[int]
    distance: Number


@dataclass(frozen=True)
class Statement:
    """Every option that states the problem."""

    n: int
    base: str
    p: int | None
    min_tours: int | None
    max_tours: int | None
    open: bool
    no_arc: list[Number] = field(default_factory=list)
    symmetric: bool | None = None
    weights: str | None = None
    ignore_demands: bool = False
    input_format: str | None = None
    decimal: str | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
    """A verified itinerary with its bound, or the reason that there is none."""

    format_version: int = FORMAT_VERSION
    name: str | None = None
    status: Status
    total: Number | None = None
    bound: Number | None = None
    gap: float | None = None
    tours: list[Tour] = field(default_factory=list)
    potentials: list[int] | None = None
    problem: Statement | None = None
    method: str | None = None
    formulation: str | None = None
    solver: str | None = None
    pivots: int | None = None
    stopped: str | None = None
    message: str | None = None
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        # asdict would take its time over each city of each tour.
        tours = [
            {"cities": [*tour.cities], "indices": [*tour.indices], "distance": tour.distance}
            for tour in self.tours
        ]
        potentials = self.potentials and [*self.potentials]
        rest = asdict(replace(self, tours=[], potentials=None))
        return rest | {"tours": tours, "potentials": potentials}
