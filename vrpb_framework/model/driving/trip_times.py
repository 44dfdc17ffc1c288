"""The times of the legs of routes that reload, and of the new trips that they could make."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from ..situation import Situation
from .course import Course
from .leg_times import leg_times
from .trial import LaterTrip, LegTimes


def trip_times(state: Situation, drives: Sequence[Course]) -> LegTimes:
    """Return flat arrays over each drive's legs and then its `new_trips`.

    A new trip is a leg from the depot to itself. It follows a leg that ends there, and shares all
    that comes after with that leg. Only a new first trip comes before a leg instead.
    """
    travel = np.array([time for drive in drives for time in drive.timetable.travel])
    firsts = accumulate((len(drive.legs) for drive in drives), initial=0)
    columns = [column for d, first in zip(drives, firsts, strict=False) for column in _of(d, first)]
    source, is_after, is_first, reload, ready, *later = np.reshape(columns, (-1, 8)).T
    source = source.astype(np.intp)
    times = LegTimes(*(row[source] for row in leg_times(state, drives, travel) if row is not None))
    before, after = is_after * (travel[source] + reload), is_first * (travel[source] + reload)
    old_return = is_first * (times.leave + travel[source] + times.to_depot)
    return times._replace(
        ready=np.where(is_first * times.from_depot, ready, times.ready),
        leave=np.where(is_first, ready, times.leave + before),
        to_leg=times.to_leg + before,
        last_arrival=times.last_arrival - after,
        to_depot=times.to_depot + after,
        first_return=np.maximum(times.first_return, old_return),
        from_depot=times.from_depot * (1 - later[0]),
        later_trip=LaterTrip(*later),
    )


def _of(drive: Course, first: int) -> Iterator[tuple[float, ...]]:
    """Yield, for each column, its leg, how a new trip joins that, and its `LaterTrip`."""
    vehicle, table, stops = drive.vehicle, drive.timetable, drive.route.stops
    is_later = was_out = vehicle.home_at is not None
    to_leg, last = 0.0, math.inf
    for leg, time in enumerate(table.travel):
        yield first + leg, 0, 0, 0, 0, is_later, to_leg, last
        if leg < len(stops) and stops[leg].reload:
            is_later, to_leg, last = True, 0.0, math.inf
        elif leg < len(stops):
            last = min(last, table.closes[leg] - to_leg - time)
            to_leg += time + table.service[leg]
    ready, reload = max(vehicle.free_at, drive.route.depart or 0.0), vehicle.reload or 0.0
    for leg in drive.new_trips:
        is_after = leg >= 0
        yield (
            first + max(leg, 0),
            is_after,
            leg < 0,
            reload,
            ready,
            is_after or was_out,
            0,
            math.inf,
        )
