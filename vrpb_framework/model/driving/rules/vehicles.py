"""What only some vehicles can do."""

from collections.abc import Iterator

from ...errors import PlanError
from ...situation import Situation
from ..course import Course
from ..trial import Trial, Values
from .base import Rule


class Skills(Rule):
    """A vehicle has every skill of a request that it serves."""

    def applies(self, state: Situation) -> bool:
        return "skills" in state.features

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        for index, request in enumerate(course.requests, 1):
            if request and (lacking := request.skills - course.vehicle.skills):
                yield PlanError(
                    f"{course.name} lacks the skill {min(lacking)!r} for request {request.id} "
                    f"(stop {index})",
                    "skills",
                )

    def admits(self, trial: Trial) -> Values:
        return trial.legs._skilled(trial.requests)


class OneTrip(Rule):
    """Only a vehicle with a `reload` time makes a further trip."""

    def applies(self, state: Situation) -> bool:
        return state.reloads

    def route_faults(self, course: Course) -> Iterator[PlanError]:
        if course.vehicle.reload is None and course.reloads:
            yield PlanError(
                f"{course.name} reloads (stop {course.reloads[0] + 1}), but its type "
                f"{course.vehicle.type!r} makes one trip",
                "reload",
            )
