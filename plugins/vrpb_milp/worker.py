"""Run the solver in a child process, which can be stopped on time and may crash or print."""

import ctypes
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import NoReturn

from vrpb_framework import Plan

from .record import Report

Job = Callable[[Report], None]

_GRACE = 0.3


def last_report(job: Job, deadline: float, *, isolate: bool) -> Plan | None:
    """Return the last plan that a job reports before it ends, dies or runs out of time."""
    if not (isolate and hasattr(os, "fork")):
        plans: list[Plan] = []
        with _silenced():
            job(plans.append)
        return plans[-1] if plans else None
    reader, writer = Pipe(duplex=False)
    parent = os.getpid()
    with reader, writer:
        child = os.fork()
        if child == 0:
            _work(job, writer, parent)
        try:
            writer.close()
            return _listen(reader, deadline + _GRACE)
        finally:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _listen(reader: Connection, until: float) -> Plan | None:
    plan = None
    while (seconds := until - time.monotonic()) > 0:
        if not reader.poll(min(seconds, 60)):
            continue
        try:
            message = reader.recv()
        except (EOFError, OSError):
            warnings.warn("the solver crashed; using its best plan so far", stacklevel=2)
            break
        if isinstance(message, BaseException):
            raise message
        if message is None:
            break
        plan = message
    return plan


def _work(job: Job, writer: Connection, parent: int) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
        job(writer.send)
        writer.send(None)
    except Exception as error:
        error.add_note(f"In the solver's process:\n{traceback.format_exc()}")
        try:
            writer.send(pickle.loads(pickle.dumps(error)))
        except Exception:
            writer.send(RuntimeError(traceback.format_exc()))
    finally:
        # The parent's exit handlers and unwritten output are not this process's to run or write.
        os._exit(0)


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


@contextmanager
def _silenced() -> Iterator[None]:
    """Keep CBC's prints off file descriptor 1, which `verbose = 0` does not."""
    sys.stdout.flush()
    saved, null = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, 1)
    try:
        yield
    finally:
        _flush_c_output()
        os.dup2(saved, 1)
        os.close(saved)
        os.close(null)


def _flush_c_output() -> None:
    with suppress(OSError):
        ctypes.CDLL("msvcrt" if os.name == "nt" else None).fflush(None)
