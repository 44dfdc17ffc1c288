"""Run what a study's folder still lacks, then write its tables."""

import json
import math
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from itertools import islice, product
from pathlib import Path
from typing import Any

from ...formats.files import FilePath, write_atomically
from ...formats.tables.writing import write_csv
from ...model.errors import InputError
from ...model.validation import check_number
from ..apart import patience
from ..running import check_spec
from .cluster import Cluster, connected
from .days import Days
from .fingerprint import fingerprint
from .local import Local, on_this_machine
from .pool import play_apart
from .store import Store, opened
from .study import Study
from .summary import StudyResult
from .tasks import COLUMNS, Row, Task, factor_titles, play, with_cost

DEFAULT_TIMEOUT = 600.0
_IN_A_ROW = 50


def run_study(
    study: Study | FilePath,
    out: FilePath,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> StudyResult:
    """Run a study, or the rest of it, in the folder `out`.

    It uses `jobs` local processes, by default one for each core, or the Dask `scheduler`. Policies
    given as objects run in this process. `retry` plays failed and skipped runs again. `progress`
    is told how many runs are done, and of how many.
    """
    study = study if isinstance(study, Study) else Study.load(study)
    folder, session, days = Path(out), uuid.uuid4().hex, Days(study)
    total = study.days * len(study.policies)
    pool = _pool(study, jobs, scheduler, session)
    with opened(folder, fingerprint(study)) as store:
        if retry:
            store.forget_unfinished()
        done, report = store.count(), progress or (lambda done, total: None)
        report(done, total)
        if done < total:
            with pool as workers:
                found = [*(store.fact("versions") or []), *workers.versions]
                store.set_fact("versions", [v for k, v in enumerate(found) if v not in found[:k]])
                tasks = _tasks(study, days, store, session, workers.policies_at_once)
                for count, (task, row) in enumerate(_outcomes(workers, tasks), done + 1):
                    store.add(task.recipe.number, task.index, row)
                    report(count, total)
        _write_runs(study, days, store, folder / "runs.csv")
        write_atomically(folder / "versions.json", json.dumps(store.fact("versions"), indent=1))
        result = StudyResult(study, store.rows(), store.fact("versions"))
    result.write_csv(folder / "summary.csv")
    return result


def _pool(
    study: Study, jobs: int | None, scheduler: str | None, session: str
) -> AbstractContextManager[Local | Cluster]:
    specs = [policy for policy in study.policies if isinstance(policy, str)]
    if scheduler is not None:
        if jobs is not None:
            raise InputError("--jobs is for local runs; with --scheduler, its workers decide")
        return connected(scheduler, specs, session)
    if jobs is not None:
        check_number("--jobs", jobs, low=1, high=4096, whole=True)
    for spec in specs:
        check_spec(spec)
    return on_this_machine(jobs, session)


def _tasks(study: Study, days: Days, store: Store, session: str, at_once: int) -> Iterator[Task]:
    """Yield the missing runs, for as many policies at a time as can keep their processes.

    They play a replication at a time, so that the pace so far tells the time left. In a long
    study each plays several days in a row, as short runs are slower in a process that has rested.
    """
    timeout = study.timeout or patience(study.time_limit) or DEFAULT_TIMEOUT
    policies = list(enumerate(zip(study.labels, study.policies, strict=True)))
    groups, total, step = math.ceil(len(policies) / at_once), study.days, study.replications
    for group in range(groups):
        numbers = (n for first in range(step) for n in range(first + 1, total + 1, step))
        while recipes := [*map(days.recipe, islice(numbers, min(1 + total // 100, _IN_A_ROW)))]:
            for (index, (label, policy)), recipe in product(policies[group::groups], recipes):
                if not store.has(recipe.number, index):
                    yield Task(session, recipe, index, label, policy, study.time_limit, timeout)


def _outcomes(workers: Local | Cluster, tasks: Iterator[Task]) -> Iterator[tuple[Task, Row]]:
    """Keep the workers busy with few tasks in hand, and yield each as it ends."""
    running: dict[Future[Row], Task] = {}
    while True:
        batch = list(islice(tasks, max(0, 2 * workers.slots - len(running))))
        if not batch and not running:
            return
        for task in batch:
            if isinstance(task.policy, str):
                running[workers.executor.submit(play_apart, task)] = task
            else:
                yield task, play(task)
        # On Windows, Ctrl-C is noticed only between waits.
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            task = running.pop(future)
            yield task, workers.result(task, future)


def _write_runs(study: Study, days: Days, store: Store, path: Path) -> None:
    labels = study.labels

    def lines() -> Iterator[list[Any]]:
        for number, index, row in store.rows():
            day, figures = days.recipe(number), with_cost(row)
            place = [number, *day.cell.values(), day.replication, day.seed, labels[index]]
            yield place + [figures.get(column) for column in COLUMNS]

    factors = factor_titles(study.factors, COLUMNS)
    write_csv(path, ["day", *factors, "replication", "seed", "policy", *COLUMNS], lines())
