"""Runs the product and the peers as whole commands, and checks what the product answers."""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from benchmarks import cases
from benchmarks.cases import ROOT
from benchmarks.measurement import OURS
from benchmarks.reference import objective, read_tsplib, stated_rules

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
    baseline: Path | None = None
    _installs: dict[str, tuple[str, Finished]] = field(default_factory=dict)

    def timed(self, command, limit=600, cold=False, version=OURS):
        """`cold` gives the command an empty kernel cache. With no `version` it sees no checkout."""
        figures = self.scratch / "figures"
        stopwatch = [sys.executable, "-S", "-P", ROOT / "benchmarks" / "stopwatch.py", figures]
        cache = {"MTZSOLVE_CACHE": tempfile.mkdtemp(dir=self.scratch)} if cold else {}
        done = subprocess.run(
            [*stopwatch, str(math.ceil(limit) + _PATIENCE), *command],
            cwd=self.scratch,
            env=os.environ
            | {"PYTHONPATH": str(self._checkout(version) if version else "")}
            | cache,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise OSError(f"cannot run {command[0]}: {done.stderr.strip().splitlines()[-1]}")
        return Finished(*json.loads(figures.read_text()), done.stdout, done.stderr)

    def install(self, version):
        """A plain `pip install` into a new venv, once. Returns its Python and how that went."""
        if version not in self._installs:
            folder = Path(tempfile.mkdtemp(dir=self.scratch))
            unwanted = shutil.ignore_patterns(".*", "build", "*.egg-info")
            source = shutil.copytree(self._checkout(version), folder / "source", ignore=unwanted)
            venv.create(folder / "venv", with_pip=True)
            python = str(folder / "venv" / "bin" / "python")
            done = self.timed([python, "-m", "pip", "install", source], cold=True, version=None)
            self._installs[version] = python, done
        return self._installs[version]

    def ours(self, case, limit, options, cold, version=OURS, installed=False):
        file = self._file(case)
        program = [self.install(version)[0], *MTZSOLVE[1:]] if installed else MTZSOLVE
        command = [*program, "solve", file, *case.options(), "--time-limit", str(limit), *options]
        done = self.timed([*command, "--json"], limit, cold, None if installed else version)
        if done.code:
            return done.figures()
        result = json.loads(done.stdout)
        fault = find_fault(result, read_tsplib(file), case)
        total = result["longest" if "longest" in case.rules else "total"]
        step = 1.02e-6 * (total or 0) if "--unrounded" in case.rules else 1
        return done.figures(fault) | {"total": total, "bound": result["bound"], "step": step}

    def peer(self, name, case, limit):
        python, cutoff = self.peer_python, []
        if name == "vrpsolver":
            # Its authors' benchmarks give it the optimum too.
            python, cutoff = (
                self.vrpsolver_python,
                ["--cutoff", case.reference + (10 * _slack(case) or 1)],
            )
        arguments = [name, self._file(case), limit, *cutoff, *case.options()]
        done = self.timed([python, "-m", "benchmarks.peers", *map(str, arguments)], limit)
        if done.code:
            return done.figures()
        answer = next(line for line in done.stdout.splitlines() if line.startswith('{"total"'))
        found = json.loads(answer)
        return done.figures(_peer_fault(found, case)) | found

    def _checkout(self, version):
        return ROOT if version == OURS else self.baseline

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
        if self.permute is None or case.rules or (file.suffix == ".vrp" and not case.p):
            return file
        cities = cases.permuted(read_tsplib(file), self.permute)
        return cases.write(self.scratch / "case.tsp", cities)


def _slack(case):
    """How far a reference may be from the true value. Unrounded ones have about six digits."""
    return max(0.01, 1e-5 * (case.reference or 0)) if "--unrounded" in case.rules else 0


def _peer_fault(found, case):
    """Peers give only their figures, so those are held against the known optimum."""
    total, bound, slack = found["total"], found["bound"], 5 * _slack(case)
    if case.proven and total is not None and total < case.reference - 0.01 - slack:
        return f"{total} is below the optimum, {case.reference}"
    if case.reference and bound is not None and bound > case.reference + 0.99 + slack:
        return f"{bound} is no true bound"
    return None


def find_fault(result, cities, case):
    """What is wrong with one of our results, if anything."""
    rules = stated_rules(cities, case.options())
    try:
        value = objective(cities, [tour["indices"] for tour in result["tours"]], rules)
    except ValueError as broken:
        return str(broken)
    claimed, bound = result["longest" if rules.longest else "total"], result["bound"]
    if abs(value - claimed) > 1e-9 * rules.unrounded * value:
        return f"the tours add up to {value}, not {claimed}"
    if bound is None or bound > min(claimed, (case.reference or claimed) + _slack(case)):
        return f"{bound} is no true bound"
    if (result["status"] == "optimal") != (claimed - bound <= 1e-6 * rules.unrounded * claimed):
        return f"called {result['status']} with {claimed} and bound {bound}"
    if case.proven and value < case.reference - _slack(case):
        return f"{value} is below the optimum, {case.reference}"
    return None
