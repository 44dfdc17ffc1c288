"""One vehicle's route, grown a stop at a time from the demand that is left."""

import math

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from vrpb_framework import OpenRequest, Route, State, Stop, Vehicle

Floats = NDArray[np.float64]


class Demand:
    """The open requests as arrays, drawn down by the tours."""

    def __init__(self, state: State) -> None:
        requests = state.requests
        self.index = np.arange(len(requests))
        self.node = np.array([r.node for r in requests], dtype=np.intp)
        self.delivery = np.array([r.delivery for r in requests], dtype=np.float64)
        self.pickup = np.array([r.pickup for r in requests], dtype=np.float64)
        # From the start of the service to the arrival at the depot.
        self.way_home = np.array([r.service for r in requests], dtype=np.float64)
        self.way_home += state.distances[self.node, 0] / state.speed
        self._finished = 0

    def draw(self, row: int, delivery: float, pickup: float) -> None:
        """Set what is left of a request. This may renumber the rows."""
        self.delivery[row], self.pickup[row] = delivery, pickup
        self._finished += not (delivery or pickup)
        if self._finished > 32 + len(self.index) // 16:
            keep = (self.delivery > 0) | (self.pickup > 0)
            self.index, self.node = self.index[keep], self.node[keep]
            self.delivery, self.pickup = self.delivery[keep], self.pickup[keep]
            self.way_home, self._finished = self.way_home[keep], 0


@frozen(eq=False)
class Candidates:
    """The requests that a vehicle can serve next, at least in part, in the order of their sites.

    The vehicle stands at `node` with `room` to spare. `distance` is how far each request is from
    there, and `delivery` and `pickup` are what is left of each.
    """

    node: int
    room: float
    distance: Floats
    _state: State
    _demand: Demand
    _rows: NDArray[np.intp]

    @property
    def delivery(self) -> Floats:
        return self._demand.delivery[self._rows]

    @property
    def pickup(self) -> Floats:
        return self._demand.pickup[self._rows]

    @property
    def requests(self) -> list[OpenRequest]:
        return [self._state.requests[index] for index in self._demand.index[self._rows]]


class Tour:
    """A route in the making.

    With splits, a fresh vehicle loads first, as in the paper, and hands its goods out as it goes.
    Without, it cannot know which requests its goods will suit, so its load is left open and grows
    with each delivery while all earlier legs still have room.
    """

    def __init__(self, state: State, demand: Demand, vehicle: Vehicle, load: float = 0.0) -> None:
        self.vehicle = vehicle
        self.stops: list[Stop] = []
        self.node = vehicle.node
        self.elapsed = 0.0
        self.returns = vehicle.returns
        self.goods = vehicle.goods if vehicle.number is not None else load
        self._state, self._demand = state, demand
        self._open_load = vehicle.number is None and not state.rules.splits
        self._headroom = vehicle.capacity - self.goods  # Least free space on any leg so far.
        self._delivered, self._picked_up = vehicle.has_delivered, vehicle.has_picked_up
        self._rows = np.empty(0, dtype=np.intp)

    @property
    def room(self) -> float:
        return self.vehicle.capacity - self.returns - (0.0 if self._open_load else self.goods)

    def candidates(self, *, here_only: bool = False) -> Candidates | None:
        state, demand = self._state, self._demand
        allowed = demand.node == self.node if here_only else demand.node > 0
        if self.vehicle.time_left < math.inf:
            there = state.distances[self.node][demand.node] / state.speed
            allowed &= self.elapsed + there + demand.way_home <= self.vehicle.time_left + 1e-9
        self._rows = (self._partial if state.rules.splits else self._whole)(allowed).nonzero()[0]
        if not len(self._rows):
            return None
        distance = state.distances[self.node].take(demand.node.take(self._rows))
        return Candidates(self.node, self.room, distance, state, demand, self._rows)

    def serve(self, choice: int) -> None:
        """Drive to one of the latest candidates, and deliver and pick up all that is possible."""
        state, demand, row = self._state, self._demand, int(self._rows[choice])
        request = state.requests[demand.index.item(row)]
        wanted, waiting = demand.delivery.item(row), demand.pickup.item(row)
        deliver, pickup = wanted, waiting
        if state.rules.splits:
            deliver = min(wanted, self.goods) if self._may_deliver else 0.0
            pickup = min(waiting, max(0.0, state.snap(self.room + deliver)))
            if state.rules.linehaul_first and deliver and self._has_more_to_deliver(deliver):
                pickup = 0.0
        self.goods = state.snap(self.goods - deliver)
        self.returns += pickup
        self._headroom = min(self._headroom - deliver, self.room)
        self._delivered |= deliver > 0
        self._picked_up |= pickup > 0
        self.elapsed += (
            state.distances.item(self.node, request.node) / state.speed + request.service
        )
        self.node = request.node
        self.stops.append(Stop(request.id, deliver, pickup))
        demand.draw(row, state.snap(wanted - deliver), state.snap(waiting - pickup))

    def route(self) -> Route:
        return Route(self.stops, self.vehicle.number)

    def is_legal(self) -> bool:
        """Whether a vehicle on the road may go home from here."""
        state, vehicle = self._state, self.vehicle
        home = self.elapsed + state.distances[self.node, 0] / state.speed
        return (
            home <= vehicle.time_left + 1e-9
            and (state.rules.surplus or self.goods <= vehicle.surplus + state.tolerance)
            and (state.rules.pickup_only_routes or self._delivered or not self._picked_up)
        )

    @property
    def _may_deliver(self) -> bool:
        return not (self._state.rules.linehaul_first and self._picked_up)

    @property
    def _may_pick_up(self) -> bool:
        return self._state.rules.pickup_only_routes or self._delivered

    def _has_more_to_deliver(self, deliver: float) -> bool:
        return min(self.goods, float(self._demand.delivery.sum())) - deliver > self._state.tolerance

    def _partial(self, allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Line 4 of the pseudo-code: goods are wanted, or returns wait and there is room."""
        demand = self._demand
        wanted = allowed & (demand.delivery > 0) if self.goods and self._may_deliver else None
        if wanted is not None and self._state.rules.linehaul_first and wanted.any():
            return wanted
        if not self._may_pick_up or self.room <= self._state.tolerance:
            return np.zeros_like(allowed) if wanted is None else wanted
        waiting = allowed & (demand.pickup > 0)
        return waiting if wanted is None else wanted | waiting

    def _whole(self, allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        delivery, pickup = self._demand.delivery, self._demand.pickup
        tolerance = self._state.tolerance
        goods = (self._headroom if self._open_load else self.goods) if self._may_deliver else 0.0
        gain = pickup if self._open_load else pickup - delivery
        fits = allowed & (delivery <= goods + tolerance) & (gain <= self.room + tolerance)
        delivers = fits & (delivery > 0)
        if self._state.rules.linehaul_first:
            for group in (delivers & (pickup == 0), delivers):
                if group.any():
                    return group
        return fits & (delivers | (pickup > 0)) if self._may_pick_up else delivers
