"""Runs the command as a user does, and sees that it leaves nothing behind."""

import json
import os
import random
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[1]
# No test asserts speed. This only tells "ends" from "hangs", on the slowest of machines.
PATIENCE = 120


class Command(subprocess.Popen):
    """A Python process whose descendants can be found even after they are orphaned."""

    def __init__(self, *arguments, env=None, **options):
        self._mark = uuid.uuid4().hex
        env = os.environ | {"PYTHONPATH": str(ROOT), "MTZSOLVE_TEST": self._mark} | (env or {})
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        command = [sys.executable, *map(str, arguments)]
        super().__init__(command, env=env, text=True, start_new_session=True, **options)

    def descendants(self, named=""):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                ours = process.environ().get("MTZSOLVE_TEST") == self._mark
                if ours and process.pid != self.pid and named in " ".join(process.cmdline()):
                    found.append(process)
        return found

    def finish(self):
        """Wait for it and its descendants to end. Gives its JSON lines and its standard error."""
        out, err = self.communicate(timeout=PATIENCE)
        wait_until(lambda: not self.descendants())
        assert "Traceback" not in (err or ""), err
        return [json.loads(line) for line in (out or "").splitlines()], err


@contextmanager
def python(*arguments, **options):
    with Command(*arguments, **options) as command:
        try:
            yield command
        finally:
            command.kill()
            for process in command.descendants():
                with suppress(psutil.Error):
                    process.kill()


def mtzsolve(*arguments, **options):
    return python("-m", "mtzsolve", *arguments, **options)


def wait_until(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def solving(process):
    """Whether a process has a solve under way, going by its lanes. Needs one BLAS thread."""
    with suppress(psutil.Error):
        return process.num_threads() > (2 if "batch.child" in " ".join(process.cmdline()) else 1)
    return False


def write_points(path, cities, seed=0, **keys):
    """Write an instance of random points. At 400, a proof with a cap is far out of reach."""
    dice = random.Random(seed)
    points = [[dice.randrange(1000), dice.randrange(1000)] for _ in range(cities + 1)]
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"coordinates": points, "metric": "manhattan", **keys}))
    return path
