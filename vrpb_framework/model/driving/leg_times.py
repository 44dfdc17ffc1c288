"""The times of many routes' legs, found together."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from ..geometry import Floats
from ..situation import Situation
from .course import Course
from .trial import LegTimes


def leg_times(state: Situation, drives: Sequence[Course], travel: Floats) -> LegTimes:
    """Return flat arrays over the legs of these drives. `travel` has each leg's time."""
    sizes = np.array([len(drive.route.stops) + 1 for drive in drives], dtype=np.intp)
    terms = np.reshape([_terms(drive) for drive in drives], (-1, 6)).T
    ready, latest = terms[:2, :, None]
    # A row for each drive and a column for each leg, with the stop that it leads to.
    is_leg = np.arange(sizes.max(initial=1)) < sizes[:, None]
    is_stop = np.arange(is_leg.shape[1]) < sizes[:, None] - 1
    legs, service, done = np.zeros((3, *is_leg.shape))
    closes = np.repeat(latest, is_leg.shape[1], axis=1)
    legs[is_leg] = travel
    service[is_stop], done[is_stop], closes[is_stop] = _stop_times(state, drives)
    to_next = np.cumsum(legs + service, axis=1)
    to_arrival, total = to_next - service, to_next[:, -1:]
    # Each stop's bounds, as the departures that would meet them without waiting.
    first, last = np.where(is_stop, done - to_next, -np.inf), closes - to_arrival
    to_leg = _shifted(to_next, 0.0)
    tables = (
        to_leg + np.maximum(ready, _shifted(np.maximum.accumulate(first, axis=1), -np.inf)),
        to_leg,
        _shifted(np.minimum.accumulate(last, axis=1), np.inf),
        to_arrival + np.minimum.accumulate(last[:, ::-1], axis=1)[:, ::-1],
        total - to_arrival,
        total + np.maximum.accumulate(first[:, ::-1], axis=1)[:, ::-1],
    )
    each = terms.repeat(sizes, axis=1)
    return LegTimes._make([each[2], *(table[is_leg] for table in tables), *each[3:], None, None])


def _terms(drive: Course) -> tuple[float, ...]:
    vehicle, ready = drive.vehicle, drive.ready
    is_unused = vehicle.number is None
    since = ready if is_unused else vehicle.free_at
    return ready, vehicle.latest, since, vehicle.time_left, is_unused, drive.chooses_departure


def _stop_times(state: Situation, drives: Sequence[Course]) -> tuple[Floats, Floats, Floats]:
    """Return each stop's service, the soonest that it can be left, and when it closes."""
    stops = [stop for drive in drives for stop in drive.route.stops]
    requests = [request for drive in drives for request in drive.requests]
    service = np.array([request.service if request else 0.0 for request in requests])
    if state.reloads:
        service = np.array([time for drive in drives for time in drive.timetable.service])
    done = service + [request.earliest if request else 0.0 for request in requests]
    if state.reloads or any(map(attrgetter("hold_until"), stops)):
        done = np.maximum(done, [time for drive in drives for time in drive.timetable.holds])
    if state.costs.lateness is not None:
        return service, done, np.full(len(stops), np.inf)
    return service, done, np.array([request.latest if request else np.inf for request in requests])


def _shifted(table: Floats, first: float) -> Floats:
    """Give each leg the value of the one before it."""
    shifted = np.empty_like(table)
    shifted[:, 0], shifted[:, 1:] = first, table[:, :-1]
    return shifted
