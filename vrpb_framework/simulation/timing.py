"""Put times on a plan, with takers waiting until a handover's load is there."""

import heapq
from collections import defaultdict
from collections.abc import Sequence

from ..model.errors import PlanError
from ..model.plan import Route, Stop
from ..model.result import Trip, Visit
from ..model.state import State


def timetable(state: State, routes: Sequence[tuple[int, Route]]) -> list[Trip]:
    """Return a trip for each numbered route, from where its vehicle is next free."""
    drives = [_Drive(state, number, route) for number, route in routes]
    stock: dict[str, tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
    stock.update({left.site: (left.goods, left.returns) for left in state.stock})
    waiting: dict[str, list[int]] = defaultdict(list)
    arrivals = [(d.clock, index) for index, d in enumerate(drives) if d.drive_to_handover()]
    heapq.heapify(arrivals)
    while arrivals:
        now, index = heapq.heappop(arrivals)
        site = drives[index].stop.site or ""
        waiting[site].append(index)
        while group := _next_group(state, stock[site], drives, waiting[site]):
            stock[site] = _after(stock[site], [drives[member].stop for member in group])
            for member in group:
                waiting[site].remove(member)
                drives[member].serve(now)
                if drives[member].drive_to_handover():
                    heapq.heappush(arrivals, (drives[member].clock, member))
    for site, stuck in waiting.items():
        if stuck:
            drive = drives[stuck[0]]
            raise PlanError(
                f"vehicle {drive.number} waits for ever at stop {len(drive.visits) + 1} "
                f"(site {site}) to take load that is never left there in time",
                "handover_wait",
            )
    for site, (goods, returns) in stock.items():
        if max(goods, returns) > state.tolerance:
            raise PlanError(
                f"{state.snap(goods):g} goods and {state.snap(returns):g} returns "
                f"stay behind at site {site}",
                "left_behind",
            )
    return [drive.trip() for drive in drives]


def _after(stock: tuple[float, float], stops: list[Stop]) -> tuple[float, float]:
    return (
        stock[0] + sum(stop.leave_goods for stop in stops),
        stock[1] + sum(stop.leave_returns for stop in stops),
    )


def _next_group(
    state: State, stock: tuple[float, float], drives: list["_Drive"], waiting: list[int]
) -> list[int]:
    """Return a vehicle that can go on, or several that can by swapping load with each other."""
    pairs = ([a, b] for a in waiting for b in waiting if a < b)
    for group in (*([index] for index in waiting), *pairs, list(waiting)):
        if min(_after(stock, [drives[index].stop for index in group])) >= -state.tolerance:
            return group
    return []


class _Drive:
    """One vehicle working through its route."""

    def __init__(self, state: State, number: int, route: Route) -> None:
        path = state.path(route)
        vehicle = state.vehicle(route.vehicle)
        self.number = number
        self.visits: list[Visit] = []
        self.clock = max(vehicle.free_at, route.depart or 0.0)
        self._state = state
        self._stops = route.stops
        self._depart = self.clock
        self._load = vehicle.goods if route.load is None else route.load
        self._legs: list[float] = (state.distances[path[:-1], path[1:]] / state.speed).tolist()

    @property
    def stop(self) -> Stop:
        return self._stops[len(self.visits)]

    def drive_to_handover(self) -> bool:
        """Serve stops until one has a handover; return False if the vehicle gets home instead."""
        for index in range(len(self.visits), len(self._stops)):
            self.clock += self._legs[index]
            if self._stops[index].hands_over:
                return True
            self.serve(self.clock)
        return False

    def serve(self, start: float) -> None:
        stop = self.stop
        service = 0.0 if stop.request is None else self._state.request(stop.request).service
        leave = max(start + service, stop.hold_until or 0.0)
        self.visits.append(
            Visit(
                stop.site or "",
                stop.request,
                self.clock,
                start,
                leave,
                stop.deliver or 0.0,
                stop.pickup or 0.0,
                stop.leave_goods,
                stop.leave_returns,
            )
        )
        self.clock = leave

    def trip(self) -> Trip:
        back = self.clock + self._legs[-1]
        return Trip(self.number, self._depart, self._load, tuple(self.visits), back)
