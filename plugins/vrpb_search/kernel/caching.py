"""Compile once for all processes, and go on whatever the state of numba's cache."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from .jit import OPTIONS

_OPTIONS = {**OPTIONS, "nogil": True}
# Far longer than compiling takes. After that, the lock's holder is taken to be stuck.
_LOCK_SECONDS = 300
_COST = "Compiling the search kernel, which takes up to a minute."
_NOT_KEPT = (
    "It cannot be kept, so each process compiles it: set NUMBA_CACHE_DIR to a writable folder."
)


class _NotCachedError(Exception):
    pass


class _RefuseToCompile(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        raise _NotCachedError

    def on_end(self, _: Any) -> None:
        pass


def load_or_compile(function: Callable[..., Any], *example: Any) -> Any:
    """Return the function compiled for arguments like these."""
    signature = tuple(map(numba.typeof, example))
    kernel, is_temporary = _cached(function)
    if kernel is not None and _load(kernel, signature) is None:
        return kernel
    if kernel is not None:
        with (
            _locked(kernel.stats.cache_path, function.__qualname__.partition("_")[0]),
            suppress(OSError),
        ):
            _compile_into_cache(kernel, signature, is_temporary=is_temporary)
            return kernel
    if kernel is not None and kernel.signatures:
        _say(_NOT_KEPT)
        return kernel
    _say(f"{_COST} {_NOT_KEPT}")
    return numba.njit([signature], **_OPTIONS)(function)


def _compile_into_cache(kernel: Any, signature: Any, *, is_temporary: bool) -> None:
    failure = _load(kernel, signature)  # Another process may have compiled it meanwhile.
    if failure is None:
        return
    if not isinstance(failure, _NotCachedError):
        kernel.recompile()  # With nothing compiled yet, this only empties the index.
        _say(f"{_COST} Its copy in {kernel.stats.cache_path} is damaged, and is replaced.")
    elif is_temporary:
        _say(f"{_COST} No cache folder is writable, so it is kept in {kernel.stats.cache_path}.")
    else:
        _say(f"{_COST} This happens once.")
    kernel.compile(signature)


def _load(kernel: Any, signature: Any) -> Exception | None:
    """Load from the cache, or return what went wrong. A damaged pickle may raise anything."""
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            kernel.compile(signature)
    except Exception as error:
        return error
    return None


def _cached(function: Callable[..., Any]) -> tuple[Any, bool]:
    """Return the function with a cache, or None, and whether that is in a temporary folder."""
    with suppress(RuntimeError):  # numba has found no folder.
        return numba.njit(**_OPTIONS, cache=True)(function), False
    usual = numba.config.CACHE_DIR
    for folder in _private_folders():
        numba.config.CACHE_DIR = str(folder)
        try:
            with suppress(RuntimeError):
                return numba.njit(**_OPTIONS, cache=True)(function), True
        finally:
            numba.config.CACHE_DIR = usual
    return None, False


def _private_folders() -> Iterator[Path]:
    """Yield temporary folders that nobody else can write to, since a cache holds code."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    for root in _temporary_roots():
        with suppress(OSError):
            folder = Path(root, f"vrpb-cache-{user}")
            folder.mkdir(mode=0o700, exist_ok=True)
            found = folder.lstat()
            if os.name == "nt" or (found.st_uid == user and not found.st_mode & 0o022):
                yield folder


def _temporary_roots() -> Iterator[str]:
    with suppress(OSError):
        yield tempfile.gettempdir()
    yield "/dev/shm"  # Writable even in most read-only containers.


def _locked(folder: str, variant: str) -> ExitStack:
    """Keep other processes that want this variant waiting, where the file system has locks."""
    from filelock import FileLock

    held = ExitStack()
    with suppress(OSError, NotImplementedError):
        held.enter_context(FileLock(Path(folder, f"{variant}.lock"), timeout=_LOCK_SECONDS))
    return held


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
