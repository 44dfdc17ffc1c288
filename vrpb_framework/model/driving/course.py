"""Where a vehicle goes on a route, when, and with what on board. No rule is judged here."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from attrs import field, frozen

from ..geometry import Floats
from ..plan import Route
from ..result import Trip, Visit, leg_loads
from ..situation import Situation, Vehicle


class Clock(NamedTuple):
    """For each leg, when it begins and when it ends; for each stop, when its work starts."""

    leave: list[float]
    arrive: list[float]
    start: list[float]


@frozen(slots=False, eq=False)
class Course:
    """A filled route, from where its vehicle is next free. Each figure is found on first use."""

    state: Situation = field(repr=False)
    route: Route
    _number: int | None = field(default=None, repr=False)
    # When the load of a handover is there, by the index of the stop that takes it.
    _ready: Mapping[int, float] = field(factory=dict, repr=False)

    @property
    def vehicle(self) -> Vehicle:
        return self.state.vehicle(self.route.vehicle)

    @property
    def number(self) -> int:
        """The vehicle's number. One from the depot is counted after those on the road."""
        on_road = (vehicle.number or 0 for vehicle in self.state.vehicles)
        return self._number or self.route.vehicle or max(on_road, default=0) + 1

    @cached_property
    def nodes(self) -> tuple[int, ...]:
        """Where the vehicle starts, its stops, and the depot."""
        return tuple(self.state.path(self.route))

    @cached_property
    def legs(self) -> Floats:
        """The length of each leg, the drive home included."""
        legs: Floats = self.state.distances[self.nodes[:-1], self.nodes[1:]]
        legs.setflags(write=False)
        return legs

    @property
    def distance(self) -> float:
        return float(self.legs.sum())

    @property
    def cost(self) -> float:
        """What plans are ranked by, after the requests that they serve."""
        return self.distance

    @property
    def load(self) -> float:
        """The goods on board at the start."""
        return self.vehicle.goods if self.route.load is None else self.route.load

    @cached_property
    def loads(self) -> tuple[tuple[float, float], ...]:
        """The goods and the returns on each leg."""
        return tuple(leg_loads(self.load, self.vehicle.returns, self.route.stops))

    @property
    def surplus(self) -> float:
        """The goods that come home."""
        return self.load - sum([(s.deliver or 0.0) + s.leave_goods for s in self.route.stops])

    @property
    def depart(self) -> float:
        return max(self.vehicle.free_at, self.route.depart or 0.0)

    @property
    def back(self) -> float:
        return self._clock.arrive[-1]

    @property
    def due(self) -> float:
        """When the vehicle must be back."""
        vehicle = self.vehicle
        return (self.depart if vehicle.number is None else vehicle.free_at) + vehicle.time_left

    @cached_property
    def trip(self) -> Trip:
        """Every stop with its times."""
        clock = self._clock
        times = zip(self.route.stops, clock.arrive, clock.start, clock.leave[1:], strict=False)
        visits = [
            Visit(
                *(stop.site or "", stop.request, arrive, start, leave),
                *(stop.deliver or 0.0, stop.pickup or 0.0, stop.leave_goods, stop.leave_returns),
            )
            for stop, arrive, start, leave in times
        ]
        return Trip(self.number, self.depart, self.load, tuple(visits), self.back)

    @cached_property
    def _clock(self) -> Clock:
        request_of, ready = self.state.request, self._ready
        *legs, home = (self.legs / self.state.speed).tolist()
        now = self.depart
        leave, arrive, start = clock = Clock([now], [], [])
        for index, stop in enumerate(self.route.stops):
            arrive.append(now := now + legs[index])
            start.append(now := max(now, ready[index]) if index in ready else now)
            if stop.request is not None:
                now += request_of(stop.request).service
            leave.append(now := max(now, stop.hold_until) if stop.hold_until else now)
        arrive.append(now + home)
        return clock
