"""One vehicle's route, grown a stop at a time from the demand that is left."""

import copy
import math
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from vrpb_framework import OpenRequest, RequestArrays, Route, RouteEnd, State, Stop, Vehicle

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Demand:
    """What is `left` of the open requests, drawn down by the tours.

    With `scarce_first`, `able` counts the types that could serve each of the state's requests.
    """

    def __init__(self, state: State, *, scarce_first: bool = False) -> None:
        self.index = np.arange(len(state.requests))
        self.left = RequestArrays.of(state, state.requests)
        self._finished = 0
        self.changes = 0  # To the open rows, other than finishing them.
        self.rations = not state.rules.pickup_only_routes  # Goods, for the trips that returns need.
        self.able: Any = None
        if scarce_first:
            ends = (RouteEnd(state, kind.vehicle) for kind in state.unused)
            self.able = sum(end.fits(self.left) for end in ends)

    @property
    def is_met(self) -> bool:
        return self._finished == len(self.index)

    def copy(self) -> "Demand":
        other = copy.copy(self)
        other.left = self.left[np.arange(len(self.index))]
        return other

    def draw(self, row: int, delivery: float, pickup: float) -> None:
        """Set what is left of a request. This may renumber the rows."""
        left = self.left
        left.delivery[row], left.pickup[row] = delivery, pickup
        self._finished += not (delivery or pickup)
        self.changes += bool(delivery or pickup)
        if self._finished > 32 + len(self.index) // 16:
            keep = np.flatnonzero(left.delivery + left.pickup)
            self.index, self.left, self._finished = self.index[keep], left[keep], 0
            self.changes += 1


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
    _end: RouteEnd

    @property
    def start(self) -> Floats:
        """When each request's service could start."""
        return self._end.start(self._demand.left[self._rows])

    @property
    def delivery(self) -> Floats:
        return self._demand.left.delivery[self._rows]

    @property
    def pickup(self) -> Floats:
        return self._demand.left.pickup[self._rows]

    @property
    def requests(self) -> list[OpenRequest]:
        return [self._state.requests[index] for index in self._demand.index[self._rows]]


class Tour:
    """A route in the making."""

    def __init__(
        self, state: State, demand: Demand, vehicle: Vehicle, end: RouteEnd | None = None
    ) -> None:
        self.vehicle, self.end = vehicle, end or RouteEnd(state, vehicle)
        self.stops: list[Stop] = []
        self._has_parcels = bool(vehicle.parcels)
        self.defer_to([])
        self._state, self._demand = state, demand
        self._rows = np.empty(0, dtype=np.intp)
        self._most_goods: Any = 0.0  # For each request, where deliveries are parcels.

    def defer_to(self, rivals: list[RouteEnd]) -> None:
        """Pass over what one of these trips from a depot would serve more cheaply."""
        self._rivals = rivals
        self._rival_costs: Floats | None = None

    def next_trip(self, demand: Demand, *, loads_first: bool = False) -> "Tour":
        """Return the route at the start of a new trip from the depot."""
        state, vehicle = self._state, self.vehicle
        load, reloads = self._load() if loads_first else None, self.stops or not vehicle.at_depot
        end = self.end.reloaded(load) if reloads else RouteEnd(state, vehicle, load)
        tour = Tour(state, demand, vehicle, end)
        tour.stops = [*self.stops, Stop(reload=True)] if reloads else []
        tour._has_parcels = False
        return tour

    def _load(self) -> float | None:
        """Return the goods that a trip sets off with.

        With splits it loads first, as in the paper. Without, it cannot know which requests its
        goods would suit, so its load is left open. So it is with parcels.
        """
        state, left, capacity = self._state, self._demand.left, self.vehicle.capacity
        if not (state.rules.splits and state.rules.shared_goods):
            return None
        goods = float(left.delivery.sum())
        if self._demand.rations:
            # Every vehicle that the returns need must have something to deliver.
            goods /= max(1, math.ceil((left.pickup.sum() - state.tolerance) / capacity))
        return state.snap(min(capacity, goods))

    def adopt(self, demand: Demand) -> None:
        """Make what was tried on a copy of the demand count."""
        vars(demand).update(vars(self._demand))
        self._demand = demand

    def candidates(self, *, here_only: bool = False) -> Candidates | None:
        if self._demand.is_met:
            return None
        state, left, end = self._state, self._demand.left, self.end
        allowed = end.admits(left) if state.rules.splits else end.fits(left)
        if self._rivals:
            allowed = allowed & (end.cost(left) <= self._cheapest_rival())
        if here_only:
            allowed = allowed & (left.nodes == end.before)
        self._rows = (self._partial if state.rules.splits else self._whole)(allowed).nonzero()[0]
        if not len(self._rows):
            return None
        if self._demand.able is not None:
            able = self._demand.able[self._demand.index[self._rows]]
            self._rows = self._rows[able == able.min()]
        distance = state.distances[end.before].take(left.nodes.take(self._rows))
        return Candidates(end.before, end.room, distance, state, self._demand, self._rows, end)

    def serve(self, choice: int) -> None:
        """Drive to one of the latest candidates, and deliver and pick up all that is possible."""
        state, demand, row = self._state, self._demand, int(self._rows[choice])
        request = state.requests[demand.index.item(row)]
        wanted, waiting = demand.left.delivery.item(row), demand.left.pickup.item(row)
        deliver, pickup = wanted, waiting
        if state.rules.splits:
            most = self._most_goods
            deliver = min(wanted, most if state.rules.shared_goods else state.snap(most[row]))
            pickup = min(waiting, max(0.0, state.snap(self.end.most_pickup(deliver))))
            if state.rules.linehaul_first and deliver and self._has_more_to_deliver(deliver):
                pickup = 0.0
        self.end = self.end.then(request, deliver, pickup)
        self.stops.append(Stop(request.id, deliver, pickup, request.site))
        if self._has_parcels:
            demand.left.on_road[row] -= deliver
        wanted, waiting = wanted - deliver, waiting - pickup
        demand.draw(row, wanted and state.snap(wanted), waiting and state.snap(waiting))

    def route(self) -> Route:
        return Route(self.stops, self.vehicle.number, type=self.vehicle.type)

    def _cheapest_rival(self) -> Floats:
        demand, costs = self._demand, self._rival_costs
        if costs is None or self._rivals_saw != demand.changes:
            left = demand.left
            each = [np.where(end.fits(left), end.cost(left), np.inf) for end in self._rivals]
            self._rival_costs = costs = np.min(each, axis=0)
            self._rivals_saw: int = demand.changes
        return costs

    def _has_more_to_deliver(self, deliver: float) -> bool:
        goods = min(self.end.goods, float(self._demand.left.delivery.sum()))
        return bool(goods - deliver > self._state.tolerance)

    # Where a pickup ends a route's deliveries, both of these put pickups off while they can.

    def _partial(self, allowed: Mask | bool) -> Mask:
        """Line 4 of the pseudo-code: goods are wanted, or returns wait and there is room."""
        state, left = self._state, self._demand.left
        self._most_goods = most = self.end.most_delivery(left)
        if state.rules.shared_goods:
            useful = left.delivery > 0 if most else np.zeros(len(left.nodes), bool)
        else:
            useful = np.minimum(left.delivery, most) > state.tolerance
        delivers = state.rules.linehaul_first and (useful & allowed).any()
        if not delivers and self.end.most_pickup() > state.tolerance:
            useful |= left.pickup > 0
        return useful if allowed is True else useful & allowed

    def _whole(self, fits: Mask | bool) -> Mask:
        left = self._demand.left
        delivers = fits & (left.delivery > 0)
        if self._state.rules.linehaul_first:
            for group in (delivers & (left.pickup == 0), delivers):
                if group.any():
                    return group
        return delivers | (fits & (left.pickup > 0))
