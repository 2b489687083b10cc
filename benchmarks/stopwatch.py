"""Runs a command and writes its wall time, peak memory and exit code to a file.

Usage: stopwatch.py FIGURES PATIENCE COMMAND...

A child's peak memory starts from its parent's, so the parent has to be a process this small.
"""

import json
import os
import signal
import sys
import time


def main(figures, patience, *command):
    began = time.monotonic()
    child = os.posix_spawnp(command[0], command, os.environ)
    for number in signal.SIGALRM, signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: os.kill(child, signal.SIGKILL))
    signal.alarm(int(patience))
    _, status, usage = os.wait4(child, 0)
    seconds = time.monotonic() - began
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    with open(figures, "w") as file:
        json.dump([round(seconds, 3), round(megabytes), os.waitstatus_to_exitcode(status)], file)


if __name__ == "__main__":
    main(*sys.argv[1:])
