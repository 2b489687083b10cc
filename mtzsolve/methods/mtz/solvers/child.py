"""Runs a solver in a process of its own, which a stop can end whatever the solver is doing.

The job goes to the child's standard input and reports come back on its standard output, both
pickled. The child ends as soon as its input closes, so it never outlives its parent.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from mtzsolve.methods.kernels.ready import child_environment
from mtzsolve.methods.mtz.solvers.job import Job, Listener, Report
from mtzsolve.problem.errors import InternalError

# Seconds that an interrupted solver gets to hand over what it has.
_LAST_WORDS = 0.3


def solve(job: Job, listen: Listener, stopping: Callable[[], bool]) -> None:
    """Pass on the child's reports, until it ends or until `stopping()`."""
    reports: queue.SimpleQueue[Report | None] = queue.SimpleQueue()
    with tempfile.TemporaryFile() as log:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if job.verbose else log,
            env=child_environment(),
            start_new_session=True,
        )
        talk = threading.Thread(target=_talk, args=(child, job, reports), daemon=True)
        talk.start()
        try:
            if not _relay(reports, listen, stopping):
                child.send_signal(signal.SIGINT)
                patience = time.monotonic() + _LAST_WORDS
                _relay(reports, listen, lambda: time.monotonic() > patience)
                return
            code = child.wait()
        finally:
            child.kill()
            talk.join()
            with suppress(OSError):
                child.communicate()
        log.seek(0)
        complaint = log.read().decode(errors="replace")[-2000:]
    if code == -signal.SIGKILL or "MemoryError" in complaint or "bad_alloc" in complaint:
        raise MemoryError
    if code:
        raise InternalError(f"{job.solver} ended with code {code}: {complaint}")


def _talk(child: subprocess.Popen[bytes], job: Job, reports: queue.SimpleQueue) -> None:
    assert child.stdin is not None and child.stdout is not None
    try:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(job, child.stdin)
            child.stdin.flush()
            while True:
                reports.put(pickle.load(child.stdout))
    finally:
        reports.put(None)


def _relay(reports: queue.SimpleQueue, listen: Listener, stopping: Callable[[], bool]) -> bool:
    """Whether the reports came to an end before the stop."""
    while not stopping():
        with suppress(queue.Empty):
            report = reports.get(timeout=0.02)
            if report is None:
                return True
            listen(report)
    return False


def _serve() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    # Solvers write their logs to standard output.
    os.dup2(2, 1)
    job: Job = pickle.load(sys.stdin.buffer)
    interrupted = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def listen(report: Report) -> None:
        channel.write(pickle.dumps(report))
        channel.flush()

    name = "cp_sat" if job.solver == "cp-sat" else "mip"
    import_module(f"mtzsolve.methods.mtz.solvers.{name}").solve(job, listen, interrupted.is_set)
    os._exit(0)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
