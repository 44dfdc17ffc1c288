"""Which of an instance's events come next."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import takewhile

from ..model.orders import Event
from ..model.precision import tick


def moments(
    events: Iterable[Event],
    fire_time: Callable[[Event], float],
    ahead: Callable[[Sequence[Event]], Event | None],
) -> Iterator[tuple[Event, ...]]:
    """Yield the events of each moment in turn. `ahead` finds overruns that come before some.

    The times of those and of `at_stop` events depend on the plan, so they are asked for anew after
    each yield.
    """
    pending = list(events)
    queues = (
        deque(sorted((e for e in pending if e.at_stop is None), key=lambda e: e.time or 0.0)),
        deque(sorted((e for e in pending if e.at_stop is not None), key=lambda e: e.at_stop or 0)),
    )
    last = None
    while True:
        now = min((fire_time(queue[0]) for queue in queues if queue), default=0.0)
        due = [_due(queue, fire_time, now + tick(now)) for queue in queues]
        # If it is the last one again, the caller only lists the events.
        if (overruns := ahead(due[0] + due[1])) and overruns != last:
            last = overruns
            yield (last,)
        elif any(due):
            yield tuple(q.popleft() for q, own in zip(queues, due, strict=True) for _ in own)
        else:
            return


def _due(queue: Iterable[Event], fire_time: Callable[[Event], float], last: float) -> list[Event]:
    return [*takewhile(lambda event: fire_time(event) <= last, queue)]
