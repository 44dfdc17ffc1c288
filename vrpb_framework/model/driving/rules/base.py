"""What a rule can say, and what it is shown."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from ...errors import PlanError
from ...plan import Route, Stop
from ...situation import Situation
from ..course import Course
from ..request_arrays import RequestArrays
from ..trial import Legs, Trial, Values


class Rule:
    """One rule, for whole routes and for insertions. It overrides only what concerns it."""

    excused_by_force: ClassVar[bool] = False
    """Whether a plan may break it where a cancellation or a disruption leaves no other way."""

    is_by_trip: ClassVar[bool] = False
    """Whether it is shown each trip of a route as a course of its own. `mend` always is."""

    def applies(self, state: Situation) -> bool:
        return True

    def faults(self, courses: Sequence[Course], plan: Sequence[Route]) -> Iterator[PlanError]:
        """Yield how these routes of a plan break the rule. Most rules judge each by itself."""
        for course in courses:
            yield from self.route_faults(course)

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        return iter(())

    def limit_delivery(self, legs: Legs, most: Values) -> Values:
        """Lower the most that a new stop on each leg may deliver."""
        return most

    def limit_delivery_to(self, legs: Legs, requests: RequestArrays, most: Values) -> Values:
        """Lower it further for each of these requests."""
        return most

    def limit_pickup(self, legs: Legs, deliver: Values, most: Values) -> Values:
        """Lower the most that a new stop may pick up, if it delivers this much."""
        return most

    def admits(self, trial: Trial) -> Values:
        """Return where a call is allowed, whatever its amounts."""
        return True

    def mend(self, course: Course) -> Sequence[Stop]:
        """Return the stops without the work that breaks the rule. A stop may be left empty."""
        return course.route.stops
