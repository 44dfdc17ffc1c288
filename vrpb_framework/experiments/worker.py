"""A child process that runs policies, so that a crash or a hang costs only one run."""

import contextlib
import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from types import TracebackType
from typing import IO, Any, TypeVar

from ..simulation.asking import PREPARING, Watcher

T = TypeVar("T")

STARTING = "starting"
# Imports and compiling are not decisions, but must end too.
_SETUP_SECONDS = 900.0
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop(1)); "
    "from vrpb_framework.experiments.worker_main import serve; serve()"
)


class WorkerLostError(RuntimeError):
    """The process died or was stopped. The message says how, and `step` says where."""

    def __init__(self, step: str, cause: str) -> None:
        super().__init__(cause)
        self.step = step


def patience(time_limit: float | None) -> float | None:
    """Return how long a decision may run before it is stopped."""
    return None if time_limit is None else 2 * time_limit + 10


class Worker:
    """One process at a time. Closing it ends whatever that process started, too."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._lifeline: int | None = None
        self._lock = threading.Lock()

    def __enter__(self) -> "Worker":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self.close()

    def call(
        self, job: Callable[[Watcher], T], seconds: float | None, watch: Watcher | None = None
    ) -> T:
        """Run a picklable job, stopping it if one of its decisions takes longer than `seconds`."""
        process = self._process
        if process is None:
            raise WorkerLostError(STARTING, "its process was stopped")
        _send(process, job)
        step = STARTING
        while True:
            limit = _SETUP_SECONDS if step in (STARTING, PREPARING) else seconds
            try:
                kind, content = self._messages.get(timeout=limit)
            except queue.Empty:
                self.close()
                raise WorkerLostError(
                    step, f"stopped after {limit:g} s without an answer"
                ) from None
            if kind == "result":
                result: T = content
                return result
            if kind == "error":
                raise content
            if kind == "closed":
                raise WorkerLostError(step, self._cause_of_death(process))
            step = content
            if watch is not None:
                watch(step)

    def close(self) -> None:
        with self._lock:
            process, self._process = self._process, None
            if process is None:
                return
            if self._lifeline is not None:
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)
                os.close(self._lifeline)
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()

    def start(self) -> None:
        """Start the process, unless it is running."""
        if self._process is not None and self._process.poll() is None:
            return
        self.close()
        # The child watches this pipe, and so learns of our death even when it is a sudden one.
        lifeline = os.pipe() if os.name == "posix" else ()
        path = json.dumps([str(entry) for entry in sys.path])
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, path, *map(str, lifeline[:1])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=lifeline[:1],
            start_new_session=True,
            env=_ONE_THREAD | dict(os.environ),
        )
        if lifeline:
            os.close(lifeline[0])
            self._lifeline = lifeline[1]
        self._process, self._messages = process, queue.SimpleQueue()
        threading.Thread(target=_listen, args=(process.stdout, self._messages), daemon=True).start()
        threading.Thread(target=_mourn, args=(process, self._messages), daemon=True).start()

    def _cause_of_death(self, process: "subprocess.Popen[bytes]") -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(timeout=2)
        code = process.returncode
        self.close()
        if code is None:
            return "its process stopped answering"
        if code >= 0:
            return f"its process exited with status {code}"
        return f"its process crashed: {signal.strsignal(-code)} (signal {-code})"


def _send(process: "subprocess.Popen[bytes]", value: object) -> None:
    assert process.stdin is not None
    with contextlib.suppress(OSError, ValueError):  # Its death is reported by `_mourn`.
        pickle.dump(value, process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()


def _listen(pipe: IO[bytes], messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with pipe, contextlib.suppress(Exception):
        while True:
            messages.put(pickle.load(pipe))
    messages.put(("closed", None))


def _mourn(process: "subprocess.Popen[bytes]", messages: "queue.SimpleQueue[Any]") -> None:
    """Report the child's end even if a process that it forked keeps the pipe open."""
    process.wait()
    threading.Event().wait(0.5)  # Its last messages go first.
    messages.put(("closed", None))
