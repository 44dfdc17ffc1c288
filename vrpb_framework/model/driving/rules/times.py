"""When a vehicle must be where."""

import math
from collections.abc import Iterator

from ...errors import PlanError
from ...precision import tick
from ...situation import Situation
from ..course import Course
from ..trial import Trial, Values
from .base import Rule

_MARGIN = 1e-9


def is_after(time: float, limit: float) -> bool:
    """The margin covers the rounding that a long route's sum of legs collects."""
    return time - limit > 100 * _MARGIN + 2e-14 * time


def _is_within(time: Values, limit: Values, moment: Values) -> Values:
    """An insertion keeps well inside what the checker allows at such a moment."""
    return time - 2e-15 * moment <= limit + _MARGIN


class Windows(Rule):
    """Service starts within a request's window, and a vehicle is back by the end of its shift."""

    def applies(self, state: Situation) -> bool:
        return state.has_deadlines

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        times = zip(course.route.stops, course.clock.start, course.timetable.closes, strict=True)
        for index, (stop, start, closes) in enumerate(times, 1):
            if is_after(start, closes):
                yield PlanError(
                    f"{course.name} starts request {stop.request} (stop {index}) at "
                    f"{start:g}, {start - closes:g} after its window",
                    "window",
                )
        if course.is_driven and is_after(course.back, course.vehicle.latest):
            yield PlanError(
                f"{course.name} is back at {course.back:g}, "
                f"{course.back - course.vehicle.latest:g} after its shift",
                "shift",
            )

    def admits(self, trial: Trial) -> Values:
        times = trial.legs.times
        in_time = _is_within(trial.start, trial.requests.closes, trial.start)
        in_time &= _is_within(trial.onward, times.last_arrival, trial.onward)
        if trial.released is not None and times.later_trip:
            last = times.later_trip.last_departure
            in_time &= _is_within(trial.released, last, trial.released)
        return in_time & _is_within(trial.ready, times.last_departure, trial.ready)


class MaxDuration(Rule):
    def applies(self, state: Situation) -> bool:
        if state._types:
            return any(kind.vehicle.time_left < math.inf for kind in state._types)
        return state.fresh.time_left < math.inf

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        is_late = is_after(course.back, course.due)
        # Without other times, no other check has to agree, and the margin can be wider.
        if not course.state.is_timed:
            is_late = course.back - course.due > 100 * tick(course.back)
        if is_late and course.due < course.vehicle.latest and course.is_driven:
            yield PlanError(
                f"{course.name} is back at {course.back:g}, "
                f"{course.back - course.due:g} past its max_duration",
                "max_duration",
            )

    def admits(self, trial: Trial) -> Values:
        legs = trial.legs
        if legs.state.is_timed:
            return _is_within(trial.duration_if_limited, legs.times.allowed, trial.back)
        return trial.added / legs.state.speed + trial.requests.service <= legs.slack + _MARGIN
