"""What a rule can say, and what it is shown."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from ...errors import PlanError
from ...plan import Route, Stop
from ...situation import Situation
from ..course import Course
from ..request_arrays import RequestArrays

Values = Any
"""An array with an entry for each leg, or a plain number where there is one leg."""


class Legs:
    """What is known about the legs on which a stop could be inserted.

    A delivery from the depot weighs on every leg before its stop, and a pickup on every leg after
    it. Once the goods are loaded a delivery can use only spare ones, and lightens the later legs.
    """

    state: Situation
    before: Values  # The node at each end.
    after: Values
    length: Values
    leave: Values  # When the leg begins.
    slack: Values  # How much later its vehicle may be back.
    goods: Values  # The goods that a new stop can have.
    room: Values  # The least free space from the leg to the depot.
    relief: (
        Values  # 1 where the goods are on board, so that delivering makes room; None if nowhere.
    )
    delivered_before: Values  # Each of these is zero if there is none.
    picked_up_before: Values
    delivered_after: Values


class Rule:
    """One rule, for whole routes and for insertions. It overrides only what concerns it."""

    excused_by_force: ClassVar[bool] = False
    """Whether a plan may break it where a cancellation leaves no other way."""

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

    def limit_pickup(self, legs: Legs, deliver: Values, most: Values) -> Values:
        """Lower the most that a new stop may pick up, if it delivers this much."""
        return most

    def admits(self, legs: Legs, requests: RequestArrays, added: Values) -> Values:
        """Return where a call is allowed, whatever its amounts. `added()` gives the detours."""
        return True

    def mend(self, course: Course) -> Sequence[Stop]:
        """Return the stops without the work that breaks the rule. A stop may be left empty."""
        return course.route.stops
