"""Why a request was left unserved. Each reason is checked against the day, never guessed."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import evolve

from ..model.driving.drive import Drive
from ..model.driving.slots import Slots
from ..model.geometry import Floats, shortest_from
from ..model.plan import Route, Stop
from ..model.result import Decision
from ..model.situation import OpenRequest
from .day import Day

_CELLS_AT_ONCE = 1_000_000
_BY_CHOICE = "left out by the policy"


def unserved_reasons(last: Day, finished: Day, decisions: Sequence[Decision]) -> dict[str, str]:
    """Say why each request is still open. `last` is the day just after its last decision."""
    reasons = _Reasons(last, finished, decisions)
    return {
        name: reasons.impossible(request) or reasons.left_out(request)
        for name, request in finished.open.items()
    }


class _Reasons:
    def __init__(self, last: Day, finished: Day, decisions: Sequence[Decision]) -> None:
        self._day, self._state, self._instance = finished, last.state(), last.instance
        self._is_planned = bool(decisions) or last.instance.initial_routes is None
        self._dropped = {name: d.time for d in decisions for name in d.dropped}
        self._has_idle = len(finished.vehicles) != last.instance.fleet.vehicles

    def impossible(self, request: OpenRequest) -> str | None:
        """Return why no plan could have served a request."""
        state = self._state
        size = max(request.delivery, request.pickup)
        if not state.rules.splits and size > state.fresh.capacity + state.tolerance:
            return "larger than a vehicle"
        if request.id in self._dropped:
            return None
        # The quickest ways take far longer to find, and seldom matter.
        if self._out_of_time(request, quickest=False):
            return self._out_of_time(request, quickest=True)
        return None

    def left_out(self, request: OpenRequest) -> str:
        """Return what kept a request out of the plans that were made."""
        state, penalty = self._state, request.penalty
        if not self._is_planned:
            return "left out of initial_routes"
        if request.id in self._dropped:
            when = self._instance.clock(self._dropped[request.id])
            return f"dropped from an earlier plan at {when}"
        alone, trips = self._alone(request)
        is_dear = penalty is not None and (alone.fault is not None or trips * alone.cost >= penalty)
        if (cheapest := self._cheapest.get(request.id, math.inf)) < math.inf:
            return "not worth its cost" if is_dear and cheapest >= (penalty or 0) else _BY_CHOICE
        if not self._has_idle:
            return "fleet used up"
        if len(self._day.vehicles) + trips > (self._instance.fleet.vehicles or math.inf):
            return "too large for the vehicles that are left"
        if self._out_of_time(request, quickest=False):
            limit = "in time" if state.is_timed else "within the duration limit"
            return f"{limit} only by way of other sites"
        if alone.fault and alone.fault.rule in ("window", "shift"):
            return "too late for a vehicle from the depot"
        if is_dear and not alone.fault:
            return "not worth its cost"
        if request.delivery or state.drive().slots.most_pickup()[0]:
            return _BY_CHOICE
        if any(other.delivery for other in state.requests):
            return "no room on a route that delivers"
        return "no delivery for its pickup to go with"

    def _out_of_time(self, request: OpenRequest, *, quickest: bool) -> str | None:
        """Return the limit that rules a request out: by direct legs, or by the quickest ways."""
        state, node = self._state, request.node
        direct = state.travel(0, node), state.travel(node, 0)
        out, home = self._quickest[:, node] if quickest else direct
        if out + request.service + home > state.fresh.time_left + 1e-9:
            return "beyond the duration limit"
        if not state.is_timed:
            return None
        start = max(self._soonest_arrival(request, out, quickest=quickest), request.earliest)
        if start > state.closes(request) + 1e-9:
            return "window out of reach"
        if start + request.service + home > state.fresh.latest + 1e-9:
            return "beyond the end of the shift"
        return None

    def _soonest_arrival(self, request: OpenRequest, out: float, *, quickest: bool) -> float:
        """Return when any vehicle could have been there, from where it was at the reveal."""
        state, since = self._state, request.revealed
        is_parcel = request.delivery > 0 and not state.rules.shared_goods
        shift = self._instance.fleet.earliest or 0.0
        soonest = max(since, shift, request.release * is_parcel) + out
        places = []
        for progress in () if is_parcel else self._day.vehicles:
            stop = next((s for s in progress.trip.stops if s.leave >= since), None)
            if stop is not None and progress.trip.depart < since:
                free = self._day.service_end(stop) if stop.start < since else stop.arrive
                places.append((self._day.revealed.nodes[stop.site], max(free, since)))
        has_matrix = self._instance.distances is not None or state.durations is not None
        if places and quickest and has_matrix:
            ways = shortest_from(self._times.T, request.node)
        else:
            ways = state.travel(slice(None), request.node)
        return float(min([soonest, *(free + ways[node] for node, free in places)]))

    def _alone(self, request: OpenRequest) -> tuple[Drive, int]:
        """Return a trip for this request alone, leaving at the reveal, and how many it needs."""
        fresh, ready = self._state.fresh, max(request.revealed, self._instance.fleet.earliest or 0)
        size = max(request.delivery, request.pickup) - self._state.tolerance
        trips = math.ceil(size / fresh.capacity)
        stop = Stop(request.id, request.delivery / trips, request.pickup / trips, request.site)
        state = evolve(self._state, fresh=evolve(fresh, free_at=ready), requests=(request,))
        return Drive(state, Route([stop], load=stop.deliver)).retimed(), trips

    @cached_property
    def _times(self) -> Floats:
        times: Floats = self._state.travel(slice(None), slice(None))
        return times

    @cached_property
    def _quickest(self) -> Floats:
        """The travel times from the depot and to it, through any sites."""
        return np.array([shortest_from(self._times, 0), shortest_from(self._times.T, 0)])

    @cached_property
    def _cheapest(self) -> dict[str, float]:
        """The cost of adding each request to the last plan; infinite if it fits nowhere."""
        state, left = self._state, self._state.unplanned
        drives = [Drive(state, route) for route in state.plan.routes]
        slots = Slots(state, [*drives, state.drive()] if self._has_idle else drives)
        step, costs = 1 + _CELLS_AT_ONCE // (1 + len(slots.before)), []
        for trial in (slots.trial(left[low : low + step]) for low in range(0, len(left), step)):
            costs += [*slots.cost(trial).min(axis=1, where=slots.fits(trial), initial=np.inf)]
        return {request.id: cost for request, cost in zip(left, costs, strict=True)}
