"""The present, as a policy sees it."""

from collections.abc import Iterable
from functools import cached_property

from attrs import evolve, frozen

from .driving.drive import Drive
from .filling import claims, fill, fill_route
from .plan import Named, Plan, Route, Stop
from .situation import OpenRequest, Situation


@frozen(kw_only=True, eq=False)
class State(Situation):
    """All that a policy may know at one decision: a `Situation`, and ways to try plans on it."""

    def drive(self, route: Route | Iterable[Stop | Named | str] = ()) -> Drive:
        """Return what happens on a route. Bare stops are for a vehicle from the depot."""
        return Drive(self, fill_route(self, route if isinstance(route, Route) else Route(route)))

    def fill(self, plan: Plan) -> Plan:
        """Return the plan with every site, quantity and load given, ordered like `plan`."""
        # A plan is often filled, scored and then returned, each of which comes here.
        if not any(plan is last for last in self._last_filled):
            plan = fill(self, plan)
            self._last_filled[:] = [plan]
        return plan

    @cached_property
    def _last_filled(self) -> list[Plan]:
        return []

    def score(self, plan: Plan) -> tuple[int, float]:
        """Return a plan's unserved requests and distance. The lower pair is the better plan."""
        routes = self.fill(plan).routes
        distance = sum(Drive(self, route).distance for route in routes)
        return len(self._left_by(routes)), float(distance)

    @cached_property
    def unplanned(self) -> tuple[OpenRequest, ...]:
        """The open requests, or the parts of them, that the current plan leaves out."""
        return self._left_by(self.plan.routes)

    def keeping(self, routes: Iterable[Route]) -> "State":
        """Return the decision that is left when these routes of `plan` stay as they are.

        Routes with handovers depend on each other: keep all of them or none.
        """
        kept = tuple(routes)
        identities = {id(route) for route in kept}
        busy = {route.vehicle for route in kept}
        leaving = sum(route.vehicle is None for route in kept)
        return evolve(
            self,
            requests=self._left_by(kept),
            vehicles=tuple(vehicle for vehicle in self.vehicles if vehicle.number not in busy),
            idle=None if self.idle is None else self.idle - leaving,
            stock=() if self.stock and any(route.hands_over for route in kept) else self.stock,
            plan=Plan(route for route in self.plan.routes if id(route) not in identities),
        )

    def _left_by(self, routes: Iterable[Route]) -> tuple[OpenRequest, ...]:
        taken = claims(routes)
        left = []
        for request in self.requests:
            claim = taken.get(request.id)
            if claim is None:
                left.append(request)
            elif claim != (request.delivery, request.pickup):
                delivery = max(0.0, self.snap(request.delivery - claim[0]))
                pickup = max(0.0, self.snap(request.pickup - claim[1]))
                if delivery or pickup:
                    left.append(evolve(request, delivery=delivery, pickup=pickup))
        return tuple(left)
