"""Reading a file within a size limit, and writing one whole or not at all."""

import errno
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..model.errors import InputError
from .messages import FileError

FilePath = str | os.PathLike[str]

MEGABYTE = 2**20
MAX_FILE_BYTES = 256 * MEGABYTE


def read_bytes(path: FilePath, limit: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content. The caller's `in_file` names it in errors."""
    try:
        with Path(path).open("rb") as file:
            check_size(os.fstat(file.fileno()).st_size, limit)
            # A pipe has no size beforehand, and `read(limit)` would reserve all of the limit.
            chunks = []
            while chunk := file.read(MEGABYTE):
                chunks.append(chunk)
                check_size(file.tell() if file.seekable() else sum(map(len, chunks)), limit)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_cause(error)}") from None
    if not chunks:
        raise InputError("the file is empty")
    return b"".join(chunks)


def check_size(size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        raise InputError(f"the content is larger than the limit of {limit // MEGABYTE} MB")


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Write a file, text as UTF-8. If that fails, an older file of that name is untouched."""
    with replacing(path) as file:
        file.write(data.encode(errors="backslashreplace") if isinstance(data, str) else data)


def check_writable(path: FilePath) -> None:
    """Raise the `InputError` that writing this file would, without changing anything."""
    with _explained(path):
        if (old := _existing(path)) is None or not _is_stream(old):
            tempfile.TemporaryFile(dir=_target(path).parent).close()


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    with _explained(path):
        old = _existing(path)
        if old is not None and _is_stream(old):
            with _opened_stream(path, old) as file:
                yield file
            return
        target = _target(path)
        draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                if old is not None:
                    draft.chmod(stat.S_IMODE(old.st_mode))
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def _target(path: FilePath) -> Path:
    """Follow symbolic links, so that a link stays a link."""
    return Path(os.path.realpath(path))


def _existing(path: FilePath) -> os.stat_result | None:
    name = os.fspath(path)
    if "\0" in name:
        raise OSError(errno.EINVAL, "that is not a file name")
    if name.endswith(("/", os.sep)) or Path(name).is_dir():
        raise IsADirectoryError
    try:
        status = Path(name).stat()
    except FileNotFoundError:
        return None
    # A rename would replace a read-only file without complaint.
    if _standard_descriptor(status) is None and not os.access(name, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return status


def _is_stream(status: os.stat_result) -> bool:
    return not stat.S_ISREG(status.st_mode) or _standard_descriptor(status) is not None


def _standard_descriptor(status: os.stat_result) -> int | None:
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _opened_stream(path: FilePath, status: os.stat_result) -> BinaryIO:
    descriptor = _standard_descriptor(status)
    if descriptor is None:
        return Path(path).open("wb")
    # Opening /dev/stdout anew would overwrite what a redirected output already holds.
    (sys.stdout if descriptor == 1 else sys.stderr).flush()
    return os.fdopen(os.dup(descriptor), "wb")


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        missing = isinstance(error, FileNotFoundError | NotADirectoryError)
        cause = f"there is no folder {Path(path).parent}" if missing else _cause(error)
        raise FileError(f"{path}: cannot be written: {cause}") from None


def _cause(error: OSError | ValueError) -> str:
    if isinstance(error, IsADirectoryError):
        return "it is a folder"
    return str(getattr(error, "strerror", None) or error).lower()
