"""Who can deliver what, where goods are not shared."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import PlanError
from ...filling import claims
from ...plan import Route
from ...situation import Situation
from ..course import Course
from ..request_arrays import RequestArrays
from ..trial import Legs, Values
from .base import Rule


class Parcels(Rule):
    """Only the trip that loads a parcel can deliver it, and nothing spare is loaded."""

    def applies(self, state: Situation) -> bool:
        return not state.rules.shared_goods

    def faults(self, courses: Sequence[Course], plan: Sequence[Route]) -> Iterator[PlanError]:
        loaded = claims(route for route in plan if route.vehicle is None)
        for course in courses:
            state, vehicle = course.state, course.vehicle
            for name, (deliver, _) in claims([course.route]).items():
                request = state.request(name)
                if vehicle.number is not None:
                    lacking, why = deliver - vehicle.parcels.get(name, 0.0), "it does not carry"
                else:
                    lacking = loaded[name][0] - (request.delivery - request.on_road)
                    why = "has left on another trip"
                if deliver and lacking > state.tolerance:
                    yield PlanError(
                        f"vehicle {course.number} delivers a parcel for request {name} that {why}",
                        "shared_goods",
                    )
            if vehicle.number is None and course.surplus > state.tolerance:
                yield PlanError(
                    f"vehicle {course.number} loads {course.surplus:.10g} goods that are nobody's "
                    "parcel",
                    "shared_goods",
                )

    def limit_delivery_to(self, legs: Legs, requests: RequestArrays, most: Values) -> Values:
        return np.minimum(most, legs._parcels(requests))
