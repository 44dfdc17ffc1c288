"""The last leg of a route that grows at its end."""

from ..geometry import Floats, Mask
from ..situation import OpenRequest, Situation, Vehicle
from .allowance import Allowance
from .request_arrays import RequestArrays
from .rules import rules_of


class RouteEnd(Allowance):
    """A single slot, with plain numbers for arrays. `then` adds a stop in constant time.

    A vehicle from the depot takes the goods that its stops need, unless `load` fixes them.
    """

    delivered_after, after = 0.0, 0

    def __init__(self, state: Situation, vehicle: Vehicle, load: float | None = None) -> None:
        self.state, self._rules = state, rules_of(state)
        self.before, self.leave = vehicle.node, vehicle.free_at
        self._due = vehicle.free_at + vehicle.time_left
        self.delivered_before, self.picked_up_before = vehicle.has_delivered, vehicle.has_picked_up
        self.relief = None if vehicle.number is None and load is None else 1.0
        on_board = vehicle.goods if load is None else load
        self.room = vehicle.capacity - vehicle.returns - on_board
        self.goods = self.room if self.relief is None else on_board

    def then(self, request: OpenRequest, deliver: float, pickup: float) -> "RouteEnd":
        """Return the end after one more stop."""
        state, end = self.state, object.__new__(RouteEnd)
        end.state, end._rules, end._due, end.relief = state, self._rules, self._due, self.relief
        end.before = request.node
        drive = state.distances.item(self.before, request.node) / state.speed
        end.leave = self.leave + drive + request.service
        end.delivered_before = self.delivered_before + deliver
        end.picked_up_before = self.picked_up_before + pickup
        if self.relief is None:
            end.room = self.room - pickup
            end.goods = min(self.goods - deliver, end.room)
        else:
            end.room = self.room + deliver - pickup
            end.goods = state.snap(self.goods - deliver)
        return end

    @property
    def length(self) -> float:
        return float(self.state.distances.item(self.before, 0))

    @property
    def slack(self) -> float:
        return float(self._due - self.leave - self.length / self.state.speed)

    def added(self, requests: RequestArrays) -> Floats:
        """Return the extra distance for each request."""
        there: Floats = self.state.distances[self.before].take(requests.nodes)
        return there + requests.home - self.length

    def admits(self, requests: RequestArrays) -> Mask | bool:
        """Return which requests the vehicle may call at, whatever the amounts; True for all."""
        admitted: Mask | bool = self._admitted(requests, lambda: self.added(requests))
        return admitted

    def fits(self, requests: RequestArrays) -> Mask:
        """Return which requests can be served whole."""
        return self._fitting(requests, lambda: self.added(requests))
