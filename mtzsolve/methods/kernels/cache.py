"""Where compiled kernels are kept. It imports no numba, so asking what is ready costs little.

numba's own cache misses a change to a callee in another file. Ours keys each module by its
source and by the source of everything of ours that it imports.
"""

import functools
import getpass
import hashlib
import os
import platform
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

PACKAGE_PARENT = Path(__file__).resolve().parents[3]
_IMPORT = re.compile(rb"^\s*from (mtzsolve[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def cache_root() -> Path:
    """MTZSOLVE_CACHE, or else the user's cache folder, or else a private temporary one."""
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    usual = Path(home or os.path.expanduser("~/.cache")) / "mtzsolve"
    for folder in os.path.expanduser(os.environ.get("MTZSOLVE_CACHE", "")), usual:
        # expanduser leaves the tilde for a user who has no home.
        if folder and not str(folder).startswith("~") and _usable(Path(folder) / _toolchain()):
            return Path(folder).absolute() / _toolchain()
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    private = Path(tempfile.gettempdir()) / f"mtzsolve-{user}"
    # Whoever can write to the cache can run code as us.
    if not _usable(private) or (isinstance(user, int) and not _only_ours(private, user)):
        private = Path(tempfile.mkdtemp(prefix="mtzsolve-"))
    _usable(private / _toolchain())
    return private / _toolchain()


@functools.cache
def module_folder(module: str) -> Path:
    digest = hashlib.sha256(b"".join(map(_source, modules_under(module)))).hexdigest()
    return cache_root() / f"{module.removeprefix('mtzsolve.methods.')}-{digest[:16]}"


def modules_under(module: str) -> list[str]:
    """A module and all of ours that it imports, at first or second hand."""
    seen, pending = set(), [module]
    while pending:
        name = pending.pop()
        if name not in seen:
            seen.add(name)
            pending += _imports(name)
    return sorted(seen)


@contextmanager
def locked(file: Path) -> Iterator[None]:
    """Wait for the other processes that hold this lock, where the system has locks."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with open(file, "w") as lock:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@functools.cache
def _source(module: str) -> bytes:
    try:
        return (PACKAGE_PARENT / f"{module.replace('.', '/')}.py").read_bytes()
    except OSError:
        return b""


@functools.cache
def _imports(module: str) -> list[str]:
    found = []
    for origin, names in _IMPORT.findall(_source(module)):
        # A folder has no source of its own, so the names taken from it are modules.
        parts = [b""] if _source(origin.decode()) else re.findall(rb"\w+", names)
        found += [(origin + b"." + part).decode().rstrip(".") for part in parts]
    return found


@functools.cache
def _toolchain() -> str:
    spec = find_spec("numba")
    numba = Path(spec.origin).with_name("_version.py") if spec and spec.origin else None
    parts = [numba.read_text() if numba and numba.exists() else "", sys.version, _processor()]
    parts += [os.environ.get(f"NUMBA_{key}", "") for key in ("BOUNDSCHECK", "DISABLE_JIT", "OPT")]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _processor() -> str:
    try:
        with open("/proc/cpuinfo") as lines:
            features = (line for line in lines if line.startswith(("flags", "Features")))
            return next(features, platform.machine())
    except OSError:
        return platform.machine()


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _only_ours(folder: Path, user: int) -> bool:
    status = folder.lstat()
    return status.st_uid == user and not status.st_mode & 0o077
