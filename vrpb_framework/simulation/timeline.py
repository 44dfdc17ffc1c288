"""Which of an instance's events come next."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from ..model.orders import Event
from ..model.precision import tick


def moments(
    events: Iterable[Event], fire_time: Callable[[Event], float]
) -> Iterator[tuple[Event, ...]]:
    """Yield the events of each moment in turn.

    The time of an `at_stop` event depends on the plan, so it is asked for anew after each yield.
    """
    pending = list(events)
    queues = (
        deque(sorted((e for e in pending if e.at_stop is None), key=lambda e: e.time or 0.0)),
        deque(sorted((e for e in pending if e.at_stop is not None), key=lambda e: e.at_stop or 0)),
    )
    while any(queues):
        now = min(fire_time(queue[0]) for queue in queues if queue)
        due = []
        for queue in queues:
            while queue and fire_time(queue[0]) <= now + tick(now):
                due.append(queue.popleft())
        yield tuple(due)
