"""Take up a saved day, which may have been damaged or edited."""

from itertools import pairwise

from attrs import evolve

from ..model.errors import InputError, PlanError
from ..model.plan import Plan, Stop
from ..model.result import Visit
from ..model.saved_day import Progress, SavedDay
from .checker import check_plan
from .day import Day


def resumed(saved: SavedDay) -> Day:
    """Return the day as it was saved, or raise an `InputError` that says what does not fit."""
    _check_moments(saved)
    day = Day.at_start(saved.instance)
    for moment in saved.moments:
        day = day.with_news(moment)
    try:
        numbers = [0, *(progress.trip.vehicle for progress in saved.vehicles)]
        if any(first >= second for first, second in pairwise(numbers)):
            raise PlanError("their numbers must rise from 1")
        for progress in saved.vehicles:
            _check_stops(day, progress)
            _check_progress(progress)
        at_depot = tuple(evolve(progress, served=0) for progress in saved.vehicles)
        day = evolve(day, vehicles=at_depot).moved(saved.vehicles)
        state = day.state()
        check_plan(state, Plan(evolve(route) for route in state.plan.routes))
    except PlanError as error:
        raise InputError(f"the saved vehicles do not fit the saved day: {error}") from None
    return day


def _check_moments(saved: SavedDay) -> None:
    times = [0.0, *(moment.time for moment in saved.moments)]
    if times != sorted(times) or not all(moment.events for moment in saved.moments):
        raise InputError("moments must be in order of time from 0, and each have an event")
    known = {request.id for request in saved.instance.all_requests}
    for event in (event for moment in saved.moments for event in moment.events):
        known.update(request.id for request in event.requests)
        for name in event.cancel:
            if name not in known:
                raise InputError(f"a moment cancels the unknown request {name!r}")


def _check_stops(day: Day, progress: Progress) -> None:
    for index, stop in enumerate(progress.trip.stops, 1):
        where = f"vehicle {progress.trip.vehicle}, stop {index}"
        if stop.site not in day.revealed.nodes:
            raise PlanError(f"{where}: no request has been revealed at site {stop.site!r}")
        request = day.known.get(stop.request or "")
        if stop.request is not None and (request is None or request.site != stop.site):
            raise PlanError(f"{where}: there is no request {stop.request!r} at site {stop.site!r}")


def _check_progress(progress: Progress) -> None:
    trip, route, served, reached = progress.trip, progress.route, progress.served, progress.reached
    count = len(trip.stops)
    is_possible = 0 <= served <= reached <= min(served + 1, count) and count > 0
    if not is_possible or (progress.homebound and served < count):
        raise PlanError(
            f"vehicle {trip.vehicle}'s served and reached do not suit its {count} stops"
        )
    owner = (trip.vehicle, None) if reached else (None, trip.load)
    is_rest = list(map(_work, route.stops)) == list(map(_work, trip.stops[served:]))
    if not is_rest or (route.vehicle, route.load) != owner:
        raise PlanError(f"vehicle {trip.vehicle}'s route is not its trip's rest")


def _work(stop: Stop | Visit) -> tuple[object, ...]:
    return stop.site, stop.request, stop.deliver, stop.pickup, stop.leave_goods, stop.leave_returns
