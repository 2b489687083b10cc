"""Runs the command line, in this process or in its own."""

import contextlib
import io
import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from mtzsolve.cli.main import run

ROOT = Path(__file__).parents[1]
INPUTS = ROOT / "tests" / "formats" / "inputs"
INSTANCES = ROOT / "instances"


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cli(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = run([str(argument) for argument in arguments])
    return Ran(code, out.getvalue(), err.getvalue())


def spawn(*arguments, **streams):
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    command = [sys.executable, "-m", "mtzsolve", *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, **streams)
