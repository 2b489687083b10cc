"""Runs a job wherever a stop can reach it."""

from collections.abc import Callable

from mtzsolve.methods.mtz.solvers import child
from mtzsolve.methods.mtz.solvers.job import Job, Listener, solve_here

# Up to this many terms, a solver is never deaf to a stop for long, and runs in this process.
_PROMPT_TERMS = {"cp-sat": 50_000, "relaxation": 50_000, "gomory": 1_500}


def solve(job: Job, listen: Listener, stopping: Callable[[], bool]) -> None:
    """Pass the solver's reports to `listen`, until its end or until `stopping()`."""
    prompt = job.model.terms <= _PROMPT_TERMS.get(job.settings.solver, -1)
    (solve_here if prompt else child.solve)(job, listen, stopping)
