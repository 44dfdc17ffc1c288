"""What happens when a vehicle drives some stops."""

from collections.abc import Iterable
from functools import cached_property

from attrs import evolve, frozen

from ..errors import PlanError
from ..filling import fill_route
from ..plan import Named, Route, Stop
from .course import Course
from .rules import faults, rules_of
from .slots import Slots


@frozen(slots=False, eq=False)
class Drive(Course):
    """A route with its times, loads and cost, and all that the day's rules say to it."""

    @cached_property
    def fault(self) -> PlanError | None:
        """The first rule that the route breaks by itself, as the checker would raise it."""
        return next(faults(self.state, [self], [self.route]), None)

    @cached_property
    def slots(self) -> Slots:
        """What could still be inserted on each leg."""
        return Slots(self.state, [self])

    @property
    def most_goods(self) -> float:
        """A limit, quicker to find than `slots`, on what any new stop can deliver."""
        return self.surplus if self.route.load is None else self.vehicle.capacity - self.load

    @property
    def stops(self) -> tuple[Stop, ...]:
        return self.route.stops

    def with_stops(self, stops: Iterable[Stop | Named | str]) -> "Drive":
        """Return the same vehicle with other stops. From the depot, it keeps its spare goods."""
        route = fill_route(self.state, Route(stops, self.route.vehicle, None, self.route.depart))
        if route.load is not None and (spare := self.state.snap(self.surplus)) > 0:
            route = evolve(route, load=self.state.snap(route.load + spare))
        return Drive(self.state, route)

    def inserted(self, slot: int, stop: Stop | Named | str) -> "Drive":
        """Return the drive with a new stop on this leg. From the depot, its goods are loaded."""
        old, new = self.route, fill_route(self.state, Route([stop]))
        load = None if old.load is None else self.state.snap(old.load + (new.load or 0.0))
        stops = old.stops[:slot] + new.stops + old.stops[slot:]
        return Drive(self.state, Route(stops, old.vehicle, load, old.depart))

    def mended(self) -> "Drive":
        """Return the drive without the pickups that it may not make. Their stops stay, empty."""
        drive = self
        for rule in rules_of(self.state):
            drive = Drive(self.state, evolve(drive.route, stops=rule.mend(drive)))
        return drive
