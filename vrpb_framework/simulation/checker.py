"""Hold a plan against every rule of the day."""

from collections.abc import Sequence
from itertools import count

from ..model.driving.drive import Drive
from ..model.driving.handovers import with_waits
from ..model.driving.rules import faults
from ..model.errors import PlanError
from ..model.plan import Plan, Route
from ..model.state import State


def check_plan(state: State, plan: Plan) -> Plan:
    """Return the plan filled in, or raise the `PlanError` that the simulator would."""
    filled = state.fill(plan)
    numbers = count(max((vehicle.number or 0 for vehicle in state.vehicles), default=0) + 1)
    checked_drives(state, filled, [(r.vehicle or next(numbers), r) for r in filled.routes])
    return filled


def checked_drives(
    state: State, plan: Plan, changed: Sequence[tuple[int, Route]], *, forced: bool = False
) -> list[Drive]:
    """Check a filled plan and return the drives of its `changed` routes, given with their numbers.

    The other routes must be routes of `state.plan` without handovers, which were checked when they
    were planned. `forced` excuses what a cancellation makes unavoidable.
    """
    leaving = len(plan.routes) - len(state.vehicles)
    if state.idle is not None and leaving > state.idle:
        raise PlanError(
            f"the plan sends {leaving} vehicles out, and the fleet has {state.idle} left", "fleet"
        )
    drives = [Drive(state, route, number) for number, route in changed]
    if state.rules.handovers:
        drives = with_waits(state, drives)
    for fault in faults(state, drives, plan.routes, forced=forced):
        raise fault
    if state.rules.promises and not forced:
        for request in state._left_by(plan.routes):
            if request.promised:
                raise PlanError(f"request {request.id} was promised, and is left out", "promises")
    return drives
