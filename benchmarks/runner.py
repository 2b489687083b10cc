"""Runs the product and the peers as whole commands, and checks what the product answers."""

import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from benchmarks import cases
from benchmarks.cases import ROOT
from benchmarks.reference import itinerary_total, read_tsplib

MTZSOLVE = [sys.executable, "-m", "mtzsolve"]
# Seconds past its time limit after which a command is killed.
_PATIENCE = 120


class Finished(NamedTuple):
    seconds: float
    megabytes: float
    code: int
    stdout: str
    stderr: str

    def figures(self, fault=None):
        crash = f"exit {self.code}: {self.stderr.strip()[-200:]}" if self.code else None
        return {"seconds": self.seconds, "megabytes": self.megabytes, "fault": fault or crash}


@dataclass
class Runner:
    """Each method that runs something returns fields of a Measurement."""

    data: Path | None
    scratch: Path
    peer_python: str
    vrpsolver_python: str
    permute: int | None = None

    def timed(self, command, limit=600, cold=False):
        """`cold` gives the command an empty kernel cache, as on a first run."""
        figures = self.scratch / "figures"
        stopwatch = [sys.executable, "-S", "-P", ROOT / "benchmarks" / "stopwatch.py", figures]
        cache = {"MTZSOLVE_CACHE": tempfile.mkdtemp(dir=self.scratch)} if cold else {}
        done = subprocess.run(
            [*stopwatch, str(math.ceil(limit) + _PATIENCE), *command],
            cwd=self.scratch,
            env=os.environ | {"PYTHONPATH": str(ROOT)} | cache,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise OSError(f"cannot run {command[0]}: {done.stderr.strip().splitlines()[-1]}")
        return Finished(*json.loads(figures.read_text()), done.stdout, done.stderr)

    def ours(self, case, limit, options, cold):
        file = self._file(case)
        command = [*MTZSOLVE, "solve", file, *case.options(), "--time-limit", str(limit)]
        done = self.timed([*command, *options, "--json"], limit, cold)
        if done.code:
            return done.figures()
        result = json.loads(done.stdout)
        fault = find_fault(result, read_tsplib(file), case)
        return done.figures(fault) | {"total": result["total"], "bound": result["bound"]}

    def peer(self, name, case, limit):
        python, cutoff = self.peer_python, []
        if name == "vrpsolver":
            # Its authors' benchmarks give it the optimum too.
            python, cutoff = self.vrpsolver_python, [case.reference + 1]
        arguments = [name, self._file(case), case.p or 0, case.t or 0, limit, *cutoff]
        done = self.timed([python, "-m", "benchmarks.peers", *map(str, arguments)], limit)
        if done.code:
            return done.figures()
        answer = next(line for line in done.stdout.splitlines() if line.startswith('{"total"'))
        found = json.loads(answer)
        return done.figures(_peer_fault(found, case)) | found

    def _file(self, case):
        if isinstance(case.source, int):
            return cases.write(self.scratch / "case.tsp", cases.random_points(case.source))
        if case.source in cases.PAPER:
            return cases.write(self.scratch / "case.tsp", cases.paper_cities(case.source))
        if self.data is None:
            raise OSError(f"{case.source} is a public file; name its folder with --data")
        file = self.data / case.source
        file = file if file.exists() else self.data / file.name
        if not file.exists():
            raise OSError(f"{case.source} is not in {self.data}")
        if self.permute is None:
            return file
        cities = cases.permuted(read_tsplib(file), self.permute)
        return cases.write(self.scratch / "case.tsp", cities)


def _peer_fault(found, case):
    """Peers give only their figures, so those are held against the known optimum."""
    total, bound = found["total"], found["bound"]
    if case.proven and total is not None and total < case.reference - 0.01:
        return f"{total} is below the optimum, {case.reference}"
    if case.reference and bound is not None and bound > case.reference + 0.99:
        return f"{bound} is no true bound"
    return None


def find_fault(result, cities, case):
    """What is wrong with one of our results, if anything."""
    try:
        tours = [tour["indices"] for tour in result["tours"]]
        total = itinerary_total(cities, tours, case.p, case.t)
    except ValueError as broken:
        return str(broken)
    bound = result["bound"]
    if total != result["total"]:
        return f"the tours add up to {total}, not {result['total']}"
    if bound is None or bound > min(total, case.reference or total):
        return f"{bound} is no true bound"
    if (result["status"] == "optimal") != (bound == total):
        return f"called {result['status']} with total {total} and bound {bound}"
    if case.proven and total < case.reference:
        return f"{total} is below the optimum, {case.reference}"
    return None
