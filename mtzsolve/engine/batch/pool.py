"""Where a batch runs: on this machine, unless a scheduler is named."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from mtzsolve.engine.batch.task import Outcome, Task
from mtzsolve.engine.batch.workers import Workers
from mtzsolve.engine.options import usable_cores
from mtzsolve.extras import require_extra

_MOST_JOBS = 4096
SCHEDULER_GONE = "the Dask scheduler went away; start it again, and resume with --results"


class Pool(Protocol):
    # The most cores that one solve may take without being told to.
    widest: int

    def cores(self) -> int:
        """How many there are now."""

    def submit(self, task: Task) -> Future[Outcome]: ...

    def stop(self) -> None:
        """Have every running solve end with its best answer."""

    def close(self) -> None: ...


def open_pool(scheduler: str | None) -> Pool:
    if scheduler is None:
        return LocalPool()
    require_extra("cluster", "--scheduler")
    from mtzsolve.engine.batch.cluster import ClusterPool

    return ClusterPool(scheduler)


class LocalPool:
    def __init__(self) -> None:
        self.widest = usable_cores()
        self._threads = ThreadPoolExecutor(_MOST_JOBS)
        self._workers = Workers()
        self._stop = threading.Event()

    def cores(self) -> int:
        return self.widest

    def submit(self, task: Task) -> Future[Outcome]:
        return self._threads.submit(self._workers.solve, task, self._stop.is_set)

    def stop(self) -> None:
        self._stop.set()

    def close(self) -> None:
        self.stop()
        self._threads.shutdown()
        self._workers.dismiss_idle()
