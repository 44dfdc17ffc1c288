"""Where a vehicle goes on a route, when, and with what on board. No rule is judged here."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from attrs import field, frozen

from ..geometry import Floats
from ..plan import Route
from ..result import Trip, Visit, leg_loads
from ..situation import OpenRequest, Situation, Vehicle
from .timetable import Clock, Timetable


@frozen(slots=False, eq=False)
class Course:
    """A filled route, from where its vehicle is next free. Each figure is found on first use."""

    state: Situation = field(repr=False)
    route: Route
    _number: int | None = field(default=None, repr=False)
    # When the load of a handover is there, by the index of the stop that takes it.
    _handed_over: Mapping[int, float] | None = field(default=None, repr=False)

    @property
    def vehicle(self) -> Vehicle:
        return self.state.vehicle(self.route.vehicle)

    @property
    def number(self) -> int:
        """The vehicle's number. One from the depot is counted after those on the road."""
        on_road = (vehicle.number or 0 for vehicle in self.state.vehicles)
        return self._number or self.route.vehicle or max(on_road, default=0) + 1

    @cached_property
    def requests(self) -> tuple[OpenRequest | None, ...]:
        """The request of each stop, if it has one."""
        known = self.state._requests
        return tuple([None if s.request is None else known[s.request] for s in self.route.stops])

    @cached_property
    def nodes(self) -> tuple[int, ...]:
        """Where the vehicle starts, its stops, and the depot."""
        pairs = zip(self.requests, self.route.stops, strict=True)
        nodes = [r.node if r else self.state.node(stop.site or "") for r, stop in pairs]
        return (self.vehicle.node, *nodes, 0)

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
        """The cost of the vehicle, and of the waiting of the customers that it serves."""
        if not self.state.features:
            return self.distance
        return self.driving_cost + waiting_cost(self.state, [self], ())

    @property
    def driving_cost(self) -> float:
        """The cost of the vehicle alone. One on the road has paid its fixed cost."""
        vehicle, cost = self.vehicle, self.vehicle.distance_cost * self.distance
        if vehicle.number is None and not self.route.stops:
            return 0.0
        if vehicle.time_cost:
            cost += vehicle.time_cost * (self.back - self._on_duty_from)
        return cost + vehicle.fixed_cost * (vehicle.number is None)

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
    def ready(self) -> float:
        """When the vehicle may leave: it is free, is held no longer, and has its parcels."""
        state, ready = self.state, max(self.vehicle.free_at, self.route.depart or 0.0)
        if state.rules.shared_goods or self.route.vehicle is not None:
            return ready
        parcels = (state.request(s.request or "") for s in self.route.stops if s.deliver)
        return max([ready, *(request.release for request in parcels)])

    @property
    def chooses_departure(self) -> bool:
        """Whether the vehicle stays at the depot for as long as `max_duration` needs."""
        route = self.route
        return route.vehicle is None and route.depart is None and "windows" in self.state.features

    @cached_property
    def depart(self) -> float:
        ready, limit = self.ready, self.vehicle.time_left
        if limit == math.inf or not self.chooses_departure:
            return ready
        back = self.timetable.clock(ready).arrive[-1]
        return max(ready, min(back - limit, self._last_useful_departure(back)))

    def _last_useful_departure(self, back: float) -> float:
        """Return the departure after which a window is missed, or the return is later."""
        return min(self.timetable.last_departure(), back - self.timetable.to_arrival[-1])

    @property
    def back(self) -> float:
        return self.clock.arrive[-1]

    @property
    def due(self) -> float:
        """When the vehicle must be back."""
        return min(self.vehicle.latest, self._on_duty_from + self.vehicle.time_left)

    @property
    def _on_duty_from(self) -> float:
        return self.depart if self.route.vehicle is None else self.vehicle.free_at

    @cached_property
    def trip(self) -> Trip:
        """Every stop with its times."""
        clock = self.clock
        times = zip(self.route.stops, clock.arrive, clock.start, clock.leave[1:], strict=False)
        visits = [
            Visit(
                s.site or "",
                s.request,
                arrive,
                start,
                leave,
                s.deliver or 0.0,
                s.pickup or 0.0,
                s.leave_goods,
                s.leave_returns,
            )
            for s, arrive, start, leave in times
        ]
        return Trip(self.number, self.depart, self.load, tuple(visits), self.back)

    @cached_property
    def timetable(self) -> Timetable:
        state, nodes = self.state, self.nodes
        is_by_speed = state.durations is None
        travel = self.legs / state.speed if is_by_speed else state.travel(nodes[:-1], nodes[1:])
        return Timetable(state, self.route.stops, self.requests, travel.tolist())

    @cached_property
    def clock(self) -> Clock:
        return self.timetable.clock(self.depart, self._handed_over)


def waiting_cost(state: Situation, courses: Sequence[Course], left: Iterable[OpenRequest]) -> float:
    """Return the cost of response times and lateness. What is `left` open has no response."""
    response, lateness = state.costs.response, state.costs.lateness or 0.0
    last: dict[str, float] = {}
    for course in courses if response or lateness else ():
        for stop, start in zip(course.route.stops, course.clock.start, strict=True):
            if stop.request is not None:
                last[stop.request] = max(start, last.get(stop.request, start))
    total, incomplete = 0.0, {request.id for request in left}
    for name, start in last.items():
        request = state.request(name)
        total += lateness * max(0.0, start - request.latest)
        total += response * (start + request.service - request.revealed) * (name not in incomplete)
    return total
