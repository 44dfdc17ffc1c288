"""Why a request was left unserved. Each reason is checked against the day, never guessed."""

from collections.abc import Sequence

import numpy as np

from ..model.driving.drive import Drive
from ..model.driving.request_arrays import RequestArrays
from ..model.driving.slots import Slots
from ..model.geometry import Mask, shortest_from
from ..model.situation import OpenRequest
from ..model.state import State

_CELLS_AT_ONCE = 1_000_000


def unserved_reasons(state: State, left: Sequence[OpenRequest], *, planned: bool) -> dict[str, str]:
    """Say why each of these requests is missing from the last plan, which is `state.plan`.

    `planned` is false while that is still the instance's `initial_routes`.
    """
    alone, arrays = state.drive().slots, RequestArrays.of(state, left)
    is_near = is_reachable = alone.admits(arrays)[:, 0]
    if not is_near.all():
        round_trips = shortest_from(state.distances, 0) + shortest_from(state.distances.T, 0)
        is_reachable = alone.admits(arrays, round_trips[arrays.nodes, None])[:, 0]
    has_idle = state.idle != len(state.plan.routes) - len(state.vehicles)
    has_deliveries = any(request.delivery for request in state.requests)
    fitting = _fitting(state, left, has_idle=has_idle)

    def reason(row: int, request: OpenRequest) -> str:
        size = max(request.delivery, request.pickup)
        if not state.rules.splits and size > state.fresh.capacity + state.tolerance:
            return "larger than a vehicle"
        if not is_reachable[row]:
            return "beyond the duration limit"
        if not planned:
            return "left out of initial_routes"
        if fitting[row]:
            return "left out by the policy"
        if not has_idle:
            return "fleet used up"
        if not is_near[row]:
            return "within the duration limit only by way of other sites"
        if request.delivery or alone.most_pickup()[0]:
            return "left out by the policy"
        if has_deliveries:
            return "no room on a route that delivers"
        return "no delivery for its pickup to go with"

    return {request.id: reason(row, request) for row, request in enumerate(left)}


def _fitting(state: State, left: Sequence[OpenRequest], *, has_idle: bool) -> Mask:
    """Return which requests the last plan could take as it is, each by itself."""
    drives = [Drive(state, route) for route in state.plan.routes]
    slots = Slots(state, [*drives, state.drive()] if has_idle else drives)
    step = 1 + _CELLS_AT_ONCE // (1 + len(slots.before))
    blocks = (slots.fits(left[low : low + step]) for low in range(0, len(left), step))
    return np.concatenate([block.any(axis=1) for block in blocks])
