"""Turn the current plan into a feasible one after a disruption."""

import math
from collections.abc import Mapping

from attrs import evolve

from ..model.driving.drive import Drive
from ..model.driving.handovers import with_waits
from ..model.driving.rules.times import is_after
from ..model.errors import PlanError
from ..model.plan import Plan, Route
from ..model.state import State
from .cancellation import emptied


def with_overtime(state: State) -> State:
    """Return the state in which the vehicles in use may come home at any time."""
    vehicles = (evolve(v, latest=math.inf, time_left=math.inf) for v in state.vehicles)
    return evolve(state, vehicles=tuple(vehicles))


def in_time(shown: State, state: State, ends: Mapping[int | None, float], plan: Plan) -> Plan:
    """Return a plan without the stops that are too late, or raise if handovers fail by that.

    `state` is the one `shown`, with overtime. `ends` has the time by which each vehicle in use must
    be back from a trip that has not left. Every route is a new value, and so is timed anew.
    """
    drives = [Drive(state, _hurried(Drive(shown, route))) for route in shown.fill(plan).routes]
    while True:
        timed = with_waits(state, drives) if state.rules.handovers else drives
        places = [_too_late(drive, ends.get(drive.route.vehicle, math.inf)) for drive in timed]
        if all(place is None for place in places):
            return Plan(drive.route for drive in drives)
        drives = [
            d if k is None else _without(state, d, k) for d, k in zip(drives, places, strict=True)
        ]


def _hurried(drive: Drive) -> Route:
    """Take the holds out of a route that is late. They may be all that makes it so."""
    route = drive.route
    if not (drive.is_late or route.hands_over):
        return evolve(route)
    return evolve(route, stops=[evolve(s, hold_until=None) for s in route.stops], depart=None)


def _too_late(drive: Drive, ends: float) -> int | None:
    """Return the first stop that misses its window, or the last of a trip that may not leave."""
    for place, times in enumerate(zip(drive.clock.start, drive.timetable.closes, strict=True)):
        if is_after(*times):
            return place
    first = 0 if drive.vehicle.at_depot else len(drive.route.first_trip)
    if not drive.stops[first:] or not (drive.is_late or is_after(drive.back, ends)):
        return None
    free = (k for k, s in enumerate(drive.stops) if s.request is not None or not s.has_work)
    if (last := max(free, default=-1)) < first:
        raise PlanError(f"{drive.name} has no time left for its handover", "shift")
    return last


def _without(state: State, drive: Drive, place: int) -> Drive:
    mended = emptied(state, drive.route, {place})
    pairs = enumerate(zip(drive.stops, mended.stops, strict=True))
    # A stop that never had work is a short cut.
    stops = [new for k, (old, new) in pairs if new.has_work or not (old.has_work or k == place)]
    if drive.vehicle.at_depot and not any(stop.request or stop.hands_over for stop in stops):
        stops = []
    return state.drive(evolve(mended.route, stops=stops))
