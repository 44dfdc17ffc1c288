"""One run of a study, and its row."""

import copy
from typing import Any

from attrs import asdict, frozen

from ...model.result import Run
from ...policies.resolving import PolicyLike
from ...simulation.asking import Watcher
from ..dynamism import dynamism
from ..running import run_here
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
