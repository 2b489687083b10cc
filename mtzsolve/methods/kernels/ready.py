"""Gets a group of kernels compiled, in a child process that a stop can end at once.

A group is a module with a `warm_up()` that calls each of its kernels on a tiny problem. Each
kernel is cached as it compiles, so a run that is cut short still leaves less to do.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from mtzsolve.methods.kernels.cache import PACKAGE_PARENT, cache_root, module_folder
from mtzsolve.problem.errors import InternalError


def groups() -> list[str]:
    """Every module named warm_up or warm_up_*."""
    files = (PACKAGE_PARENT / "mtzsolve" / "methods").rglob("warm_up*.py")
    return sorted(".".join(f.relative_to(PACKAGE_PARENT).with_suffix("").parts) for f in files)


def stamp(group: str) -> Path:
    return module_folder(group) / "ready"


def is_ready(group: str) -> bool:
    return stamp(group).exists()


def child_environment() -> dict[str, str]:
    """The environment in which `python -P -m` finds this very copy of the package."""
    paths = [str(PACKAGE_PARENT), *filter(None, [os.environ.get("PYTHONPATH")])]
    cache = str(cache_root().parent)
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths), "MTZSOLVE_CACHE": cache}


def make_ready(group: str, check: Callable[[], None] = lambda: None) -> None:
    """Return once the group is compiled. `check` is called meanwhile, and raises to give up."""
    if is_ready(group):
        return
    check()
    command = [sys.executable, "-P", "-m", "mtzsolve.methods.kernels.compiler", group]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            env=child_environment(),
            start_new_session=True,
        ) as child,
    ):
        try:
            while not _ended(child):
                check()
        finally:
            child.kill()
        if not is_ready(group):
            log.seek(0)
            raise InternalError(f"{group} did not compile: {log.read().decode()[-3000:]}")


def _ended(child: subprocess.Popen[bytes]) -> bool:
    try:
        child.wait(0.05)
    except subprocess.TimeoutExpired:
        return False
    return True
