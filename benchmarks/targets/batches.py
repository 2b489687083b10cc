"""Many instances in one command."""

import json
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.report import benchmark, seconds
from benchmarks.runner import MTZSOLVE, find_fault

# The model as printed is a fixed piece of work, where a time limit would only measure the clock.
_STEADY = ("--formulation", "paper", "--workers", "1")


@benchmark
def batch_small(lab, report):
    """A batch of 200 instances of 8 cities"""
    instances = [cases.random_points(8 + 1, seed) for seed in range(200)]
    runs = []
    for p, t in (None, 1), (3, None):
        row = f"200 instances, p={p or 'none'}"
        runs.append(lab.custom(row, partial(_batch, instances, Case(9, p, t), ())))
        report.row({"Batch": row, "Time": seconds(runs[-1])}, runs[-1])
    report.each("within 10 s", runs, lambda run: run.seconds <= 10)


@benchmark
def batch_jobs(lab, report):
    """A batch of 12 instances of about a second each, with --workers 1"""
    instances = [cases.random_points(22)] * 12
    runs = []
    for jobs in "1", "2":
        take = partial(_batch, instances, Case(22), (*_STEADY, "--jobs", jobs))
        runs.append(lab.custom(f"--jobs {jobs}", take))
        report.row({"Jobs": jobs, "Time": seconds(runs[-1])}, runs[-1])
    if all(runs):
        ratio = runs[0].seconds / runs[1].seconds
        report.target("two jobs at least 1.7 times as fast", ratio >= 1.7, f"{ratio:.2f} times")


def _batch(instances, case, options, runner):
    folder = Path(tempfile.mkdtemp(dir=runner.scratch))
    files = {str(cases.write(folder / f"{k}.json", each)): each for k, each in enumerate(instances)}
    done = runner.timed([*MTZSOLVE, "batch", folder, *case.options(), *options, "--json"])
    if done.code:
        return done.figures()
    results = [json.loads(line) for line in done.stdout.splitlines()]
    if sorted(result["file"] for result in results if result["status"] == "optimal") != sorted(
        files
    ):
        return done.figures("not every instance was proven exactly once")
    faults = (find_fault(result, files[result["file"]], case) for result in results)
    return done.figures(next(filter(None, faults), None))
