"""Run a policy's job in a worker, with a time limit for each of its steps."""

import sys
import traceback
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from ..model.errors import InputError
from ..model.result import Run
from ..processes.worker import Worker
from ..simulation.asking import PREPARING, Watcher

T = TypeVar("T")

# Imports and compiling are not decisions, but must end too.
_SETUP_SECONDS = 900.0


def patience(time_limit: float | None) -> float | None:
    """Return how long a decision may run before it is stopped."""
    return None if time_limit is None else 2 * time_limit + 10


def run_apart(
    worker: Worker,
    label: str,
    job: Callable[[Watcher], T],
    seconds: float | None,
    watch: Watcher = lambda step: None,
) -> T | Run:
    """Return the job's result, or a failed run if it dies or a step takes more than `seconds`."""
    step = "starting"

    def begin(next_step: str) -> None:
        nonlocal step
        step = next_step
        watch(step)
        worker.allow(_SETUP_SECONDS if step == PREPARING else seconds)

    try:
        _start(worker)
        return worker.call(partial(_only_input_errors, job), _SETUP_SECONDS, begin)
    except Worker.LostError as error:
        return Run(policy=label, status="failed", message=f"{step}: {error}")


def _start(worker: Worker) -> None:
    try:
        is_ready = worker.start(seconds=_SETUP_SECONDS)
    except OSError as error:
        raise InputError(
            f"cannot start a process: {error.strerror or error}. "
            "Raise the limit on open files or processes (ulimit -n, ulimit -u)"
        ) from None
    if not is_ready:
        worker.close()
        raise Worker.LostError(f"stopped after {_SETUP_SECONDS:g} s without an answer", True)


def _only_input_errors(job: Callable[[Watcher], T], watch: Watcher) -> T:
    """Bad input ends the command. Any other error ends this process, and costs only its run."""
    try:
        return job(watch)
    except InputError as error:
        raise InputError(str(error)) from None
    except Exception:
        sys.exit(traceback.format_exc())
