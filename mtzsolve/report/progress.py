"""Best, bound, gap and time during a solve: a live line on a terminal, or a log."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from mtzsolve.engine.solve import Progress
from mtzsolve.problem.instance import Instance
from mtzsolve.report.streams import is_lively, say
from mtzsolve.report.wording import distance_text, gap_text

_ERASE = "\r\x1b[K"


class _AboveTheLine(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _draw("")
        say(record.getMessage())


@contextmanager
def live_line(instance: Instance, wanted: bool) -> Iterator[Callable[[Progress], None] | None]:
    """Gives what to call with each Progress, or None if standard error is no place for it."""
    if not (wanted and is_lively(sys.stderr)):
        yield None
        return
    logger, handler = logging.getLogger("mtzsolve"), _AboveTheLine()
    logger.addHandler(handler)
    try:
        yield lambda progress: _draw(_describe(instance, progress))
    finally:
        logger.removeHandler(handler)
        _draw("")


def improvement_log(instance: Instance) -> Callable[[Progress], None]:
    """What to call with each Progress, for a line whenever the best or the bound has moved."""
    last = Progress(None, None, None, 0.0)

    def log(progress: Progress) -> None:
        nonlocal last
        if (progress.total, progress.bound) != (last.total, last.bound):
            last = progress
            say(_describe(instance, progress))

    return log


def _describe(instance: Instance, progress: Progress) -> str:
    best, bound = (
        "-" if value is None else distance_text(instance, value)
        for value in (progress.total, progress.bound)
    )
    gap = "-" if progress.gap is None else gap_text(progress.gap)
    return f"best {best}   bound {bound}   gap {gap}   {progress.seconds:.1f} s"


def _draw(line: str) -> None:
    with suppress(OSError):
        # A line that wraps could not be erased.
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        print(_ERASE + line[: width - 1], end="", file=sys.stderr, flush=True)
