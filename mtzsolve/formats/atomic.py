"""Writes a file whole or not at all."""

import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mtzsolve.problem.errors import InputError

AnyPath = str | os.PathLike[str]


def check_writable(path: AnyPath) -> None:
    """Refuse, before any work is done, a path that `replacing` could not write."""
    with _explained(path):
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise InputError(f"{path} is a directory; name a file to write")
        if not target.parent.is_dir():
            raise InputError(f"{path} cannot be written: its folder does not exist; create it")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path} cannot be written: it is read-only")
        if not _is_stream(path):
            draft = _beside(target)
            draft.touch(exist_ok=False)
            draft.unlink()


@contextmanager
def replacing(path: AnyPath) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block ends well. A link is followed."""
    with _explained(path):
        if _is_stream(path):
            with open(path, "wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        draft = _beside(target)
        try:
            with open(draft, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


def _beside(target: Path) -> Path:
    return target.with_name(f".mtzsolve-{os.urandom(6).hex()}.tmp")


def _is_stream(path: AnyPath) -> bool:
    """A pipe or a device can be written to, but must not be replaced."""
    try:
        return not stat.S_ISREG(os.stat(path).st_mode)
    except FileNotFoundError:
        return False


@contextmanager
def _explained(path: AnyPath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}") from None
