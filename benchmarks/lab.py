"""Hands benchmarks their measurements, by taking them or from the results file."""

import os
import platform
import re
import subprocess
import sys
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from benchmarks import measurement
from benchmarks.cases import ROOT
from benchmarks.measurement import BASELINE, OURS, Measurement
from benchmarks.runner import Runner


@dataclass
class Lab:
    """Measurements are None where a run is neither to be taken nor in the file.

    `solvers` says who is measured. A run that several benchmarks ask for is taken once.
    """

    results: Path
    runner: Runner | None = None
    solvers: tuple[str, ...] = ()
    rows: str = ""
    time_limit: float | None = None
    permute: int | None = None
    resume: bool = False
    # What the benchmark under way has been handed.
    handed: list[Measurement | None] = field(default_factory=list)

    def __post_init__(self):
        self._known = measurement.load(self.results)
        self._done = set()

    def ours(self, case, limit, *options, cold=False, installed=False, version=OURS):
        setup = " ".join([f"{limit} s", *options, *["cold"] * cold, *["installed"] * installed])
        how = options, cold, version, installed
        return self._get(version, str(case), setup, limit, lambda r, s: r.ours(case, s, *how))

    def baseline(self, case, limit, *options, **how):
        return self.ours(case, limit, *options, **how, version=BASELINE)

    def peer(self, name, case, limit):
        if name == BASELINE:
            return self.baseline(case, limit)
        return self._get(name, str(case), f"{limit} s", limit, lambda r, s: r.peer(name, case, s))

    def custom(self, row, take, version=OURS):
        """A measurement of the product by `take(runner)`."""
        return self._get(version, row, "", None, lambda runner, _: take(runner))

    def _get(self, solver, row, setup, asked, take):
        key = solver, row, setup, self.permute
        limit = asked and min(asked, self.time_limit or asked)
        if solver in self.solvers and re.search(self.rows, row) and not self._has(key, limit):
            taken = Measurement(
                solver=solver,
                row=row,
                setup=setup,
                limit=limit,
                shortened=limit != asked,
                permute=self.permute,
                taken=_machine() | {"at": datetime.now(UTC).isoformat(timespec="seconds")},
                **take(self.runner, limit),
            )
            measurement.append(self.results, taken)
            self._known[key] = taken
            self._done.add(key)
            outcome = taken.fault or (
                f"total {taken.total}, bound {taken.bound}" if setup else "ok"
            )
            print(f"{solver} {row} [{setup}]: {taken.seconds:.2f} s, {outcome}", file=sys.stderr)
        self.handed.append(self._known.get(key))
        return self.handed[-1]

    def _has(self, key, limit):
        """Resuming takes again a run that failed, or that had less time than it has now."""
        known = self._known.get(key) if self.resume else None
        sound = known and not known.fault and (known.proven or (known.limit or 0) >= (limit or 0))
        return key in self._done or sound


@cache
def _machine():
    try:
        model = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        describe = ["git", "describe", "--always", "--dirty"]
        commit = subprocess.run(describe, cwd=ROOT, capture_output=True, text=True).stdout.strip()
    except OSError:
        model, commit = [], None
    processor = model[0] if model else platform.machine()
    return {"processor": processor, "cores": os.cpu_count(), "commit": commit}
