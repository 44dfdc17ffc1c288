"""What a stop may be for, other than a request."""

from collections.abc import Iterator

from ...errors import PlanError
from ...situation import Situation
from ..course import Course
from .base import Rule


class NoHandovers(Rule):
    def applies(self, state: Situation) -> bool:
        return not state.rules.handovers

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        for index, stop in enumerate(course.route.stops, 1):
            if stop.leave_goods or stop.leave_returns:
                yield PlanError(
                    f"{course.name} hands load over at site {stop.site} (stop {index}), "
                    "and the rules allow no handovers",
                    "handovers",
                )


class NoPassThrough(Rule):
    """Every stop has work, apart from one where the vehicle already is."""

    excused_by_force = True

    def applies(self, state: Situation) -> bool:
        return not state.rules.pass_through

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        route = course.route
        for index, stop in enumerate(route.stops, 1):
            is_there = index == 1 and route.load is None and stop.site == course.vehicle.site
            if stop.has_work or is_there:
                continue
            # A cancelled stop stays where the duration limit needs the way through it.
            current = (old for old in course.state.plan.routes if old.vehicle == route.vehicle)
            if not any(s.site == stop.site and not s.has_work for r in current for s in r.stops):
                yield PlanError(
                    f"{course.name} has no work at site {stop.site} (stop {index}), "
                    "and the rules allow no pass_through",
                    "pass_through",
                )
