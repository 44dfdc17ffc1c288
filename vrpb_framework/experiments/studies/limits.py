"""How many worker processes a study may keep."""

import os
import sys
from contextlib import suppress

_IDLE_FOR_EACH_JOB = 3
_MOST_IDLE = 24
_DESCRIPTORS_EACH = 3
_SPARE_DESCRIPTORS = 7
"""For starting a process, and for imports."""


def most_workers(jobs: int, room: int) -> int:
    """Beside the busy workers, some wait for their policy's next run."""
    return min(room, jobs + min(_IDLE_FOR_EACH_JOB * jobs, _MOST_IDLE))


def policies_at_once(jobs: int, room: int) -> int:
    """Return how many policies can take turns without a process being started again."""
    # The pool measures the room again, and may find one more file open.
    return max(1, most_workers(jobs, room - 1) // jobs)


def room_for_workers() -> int:
    """Return how many workers the limit on open files leaves room for. One is always tried."""
    with suppress(ImportError, OSError):  # Windows has no such limit.
        import resource

        limit = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
        if limit != resource.RLIM_INFINITY:
            free = limit - len(os.listdir("/dev/fd")) - _SPARE_DESCRIPTORS  # noqa: PTH208
            return max(1, free // _DESCRIPTORS_EACH)
    return sys.maxsize
