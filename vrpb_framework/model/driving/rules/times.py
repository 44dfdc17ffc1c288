"""When a vehicle must be where."""

import math
from collections.abc import Iterator

from ...errors import PlanError
from ...precision import tick
from ...situation import Situation
from ..course import Course
from ..request_arrays import RequestArrays
from .base import Legs, Rule, Values


class MaxDuration(Rule):
    def applies(self, state: Situation) -> bool:
        return state.fresh.time_left < math.inf

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        late = course.back - course.due
        # The margin covers the rounding that a long route's sum of legs collects.
        if late > 100 * tick(course.back):
            yield PlanError(
                f"vehicle {course.number} is back at {course.back:g}, {late:g} past its "
                "max_duration",
                "max_duration",
            )

    def admits(self, legs: Legs, requests: RequestArrays, added: Values) -> Values:
        return added() / legs.state.speed + requests.service <= legs.slack + 1e-9
