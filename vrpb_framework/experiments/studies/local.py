"""Run a study's tasks on this machine."""

import os
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from ..versions import versions
from .tasks import Row, Task, end_session, play_apart


class Local:
    """Threads that each wait on one worker process at a time."""

    def __init__(self, threads: ThreadPoolExecutor, slots: int) -> None:
        self._threads = threads
        self.slots = slots
        self.versions = [versions()]

    def submit(self, task: Task) -> Future[Row]:
        return self._threads.submit(play_apart, task)

    def result(self, task: Task, future: Future[Row]) -> Row:
        return future.result()


@contextmanager
def on_this_machine(jobs: int | None, session: str) -> Iterator[Local]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    slots = jobs or cores or 1
    threads = ThreadPoolExecutor(slots)
    try:
        yield Local(threads, slots)
    finally:
        end_session(session)
        threads.shutdown(cancel_futures=True)
