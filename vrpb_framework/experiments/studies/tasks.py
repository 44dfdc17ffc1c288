"""One run of a study, played in a child of whichever process is asked."""

import copy
import threading
from collections import defaultdict
from functools import partial
from typing import Any

from attrs import asdict, frozen

from ...model.result import Run
from ...policies.resolving import PolicyLike
from ...simulation.asking import Watcher
from ..dynamism import dynamism
from ..running import lost_run, run_here
from ..worker import Worker, WorkerLostError
from .days import Recipe

Row = dict[str, Any]

COLUMNS = (
    "status",
    "distance",
    "unserved",
    "vehicles",
    "mean_response",
    "worst_response",
    "finish",
    "goods_home",
    "moved",
    "seconds",
    "decisions",
    "optimal",
    "gap",
    "degree_of_dynamism",
    "effective_dynamism",
    "message",
)


@frozen
class Task:
    """`session` tells apart the studies that share a process, as on a cluster."""

    session: str
    recipe: Recipe
    index: int
    label: str
    policy: PolicyLike
    time_limit: float | None
    timeout: float


def row_of(run: Run) -> Row:
    row: Row = {"status": run.status, "message": run.message, "traceback": run.traceback}
    if run.metrics is not None:
        row |= asdict(run.metrics)
        row |= {"distance": run.distance, "seconds": run.seconds, "decisions": len(run.decisions)}
        row |= {"optimal": int(run.optimal), "gap": run.gap}
    return row


def play(task: Task, watch: Watcher = lambda step: None) -> Row:
    """Play a task in this process. A policy object is copied, so that no day affects another."""
    day = task.recipe.make()
    run = run_here(day, copy.deepcopy(task.policy), task.recipe.seed, task.time_limit, watch)
    measured = dynamism(day)
    return row_of(run) | {
        "degree_of_dynamism": round(measured.degree, 12),
        "effective_dynamism": measured.effective,
    }


class _Pool:
    """Workers kept between runs. Each serves one policy, so none can disturb another's runs."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: dict[tuple[str, int], list[Worker]] = defaultdict(list)
        self._all: dict[str, list[Worker]] = defaultdict(list)
        self._ended: set[str] = set()

    def play(self, task: Task) -> Row:
        key = (task.session, task.index)
        with self._lock:
            if task.session in self._ended:
                raise InterruptedError("the study has ended")
            if not self._idle[key]:
                self._idle[key].append(Worker())
                self._all[task.session] += self._idle[key]
            worker = self._idle[key].pop()
            worker.start()
        try:
            return worker.call(partial(play, task), task.timeout)
        except WorkerLostError as error:
            return row_of(lost_run(task.label, error))
        finally:
            with self._lock:
                if task.session in self._ended:
                    worker.close()
                else:
                    self._idle[key].append(worker)

    def end(self, session: str) -> None:
        with self._lock:
            self._ended.add(session)
            for worker in self._all.pop(session, ()):
                worker.close()


_POOL = _Pool()


def play_apart(task: Task) -> Row:
    return _POOL.play(task)


def end_session(session: str) -> None:
    """Stop this process's workers for a study, busy or not."""
    _POOL.end(session)
