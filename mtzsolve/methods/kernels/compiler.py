"""The child process that compiles one group of kernels."""

import os
import sys
import threading
from importlib import import_module

from mtzsolve.methods.kernels.ready import is_ready, stamp


def main(group: str) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    stamp(group).parent.mkdir(parents=True, exist_ok=True)
    with open(stamp(group).with_name("lock"), "w") as lock:
        if sys.platform != "win32":
            import fcntl

            # Workers of one batch wait for the first of them, and do not all compile.
            fcntl.flock(lock, fcntl.LOCK_EX)
        if not is_ready(group):
            import_module(group).warm_up()
            stamp(group).touch()


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    main(sys.argv[1])
    os._exit(0)
