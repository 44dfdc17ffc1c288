"""Check the events that a live day is handed, before anything is done about them."""

from collections.abc import Iterator, Sequence

from ..model.disruptions import Delay, Jam
from ..model.errors import InputError
from ..model.orders import Disrupted, Event
from ..model.precision import tick
from .day import Day


def checked(day: Day, given: Sequence[Event]) -> list[Event]:
    """Return the events to record, or raise an `InputError`. An overrun needs none."""
    if not given or not all(isinstance(event, Event) for event in given):
        raise InputError("handle takes one Event, or several of the same moment")
    moment_of(day, given)
    events = [part for event in given for part in _parts(event)]
    revealed = {request.id for event in events for request in event.requests}
    for name in (name for event in events for name in event.cancel):
        if name in day.cancelled:
            raise InputError(f"request {name!r} is already cancelled")
        # Between a timed event and an `at_stop` one, the policy decides which comes first.
        scheduled = (request.id for request in day.instance.all_requests)
        if name not in day.known and name not in revealed and name not in scheduled:
            raise InputError(f"cannot cancel the unknown request {name!r}")
    for event in events:
        if event.jam:
            day.instance.check_jam(event.jam)
        if event.delay:
            _check_vehicle(day, event, event.delay.vehicle)
    return events


def moment_of(day: Day, events: Sequence[Event]) -> float:
    times = [day.fire_time(event) for event in events]
    first, last = min(times), max(times)
    if first < day.time - tick(day.time):
        raise InputError(f"an event at {first:g} is in the past: the day is at {day.time:g}")
    if last > first + tick(first):
        raise InputError(f"events at {first:g} and at {last:g} are not of the same moment")
    return max(day.time, last)


def _parts(event: Event) -> Iterator[Event]:
    """Take apart what a policy or `upcoming` was given for a whole moment."""
    if not isinstance(event, Disrupted):
        yield event
        return
    if event.requests or event.cancel:
        yield Event(event.time, requests=event.requests, cancel=event.cancel)
    for each in event.disruptions:
        if isinstance(each, Jam):
            yield Event(event.time, jam=each)
        elif isinstance(each, Delay):
            yield Event(event.time, delay=each)


def _check_vehicle(day: Day, event: Event, number: int) -> None:
    numbers = sorted(day.types)
    # The instance's own delays are for every policy, however few vehicles it sends.
    if number not in numbers and event not in day.instance.events:
        known = ", ".join(map(str, numbers[:20])) + ", ..." * (len(numbers) > 20)
        raise InputError(
            f"a delay names the unknown vehicle {number}; the day has {known or 'none'} so far"
        )
