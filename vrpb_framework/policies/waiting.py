"""The waiting strategy that dynamic routing takes as its baseline, for any policy."""

from collections.abc import Generator

from attrs import evolve

from ..model.driving.drive import Drive
from ..model.plan import Plan
from ..model.state import State
from .base import Wrapper
from .hookspecs import hookimpl


class Wait(Wrapper):
    """Leave each place as late as windows allow without raising the cost."""

    name = "wait"

    def shown(self, state: State) -> State:
        """Take the waits out again, so that the policy can use the time that they hold."""
        if not state.has_deadlines:
            return state
        drives = (Drive(state, route) for route in state.plan.routes)
        return evolve(state, plan=Plan(drive.hurried().route for drive in drives))

    # It goes outside all other wrappers, so that none undoes its waits or is stopped by them.
    @hookimpl(wrapper=True, tryfirst=True)
    def plan_initial(self, state: State) -> Generator[None, Plan, Plan]:
        return _delayed(state, (yield))

    @hookimpl(wrapper=True, tryfirst=True)
    def replan_on_event(self, state: State) -> Generator[None, Plan, Plan]:
        return _delayed(state, (yield))


def _delayed(state: State, plan: Plan) -> Plan:
    if not isinstance(plan, Plan) or not state.has_deadlines:
        return plan
    # Routes with handovers wait for each other, so none of them may be late.
    drives = (Drive(state, route) for route in state.fill(state.rescheduled(plan)).routes)
    routes = [d.route if d.route.hands_over else d.delayed().route for d in drives]
    delayed = Plan(routes)
    is_same = plan.bound is None or state.score(delayed)[1] >= plan.bound * (1 - 1e-9)
    return evolve(plan, routes=routes) if is_same else delayed
