"""How one vehicle moves along its trip, and how a new route joins what it has driven."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve

from ..model.plan import Route
from ..model.precision import Precision, tick
from ..model.result import Trip, Visit
from ..model.saved_day import Progress


def advance(
    progress: Progress, time: float, at_stop: int = 0, *, reloads: bool, through: int = 0
) -> Progress:
    """Fix what a vehicle has begun before `time`, and in any case its way to stop `at_stop`.

    It serves at least so many stops as `through`. On a day that `reloads`, the route of a vehicle
    on its way home begins at the depot.
    """
    if progress.homebound:
        return progress
    trip, route, served = progress.trip, progress.route, max(progress.served, through)
    before = time - tick(time)
    while served < len(trip.stops) and (trip.stops[served].start < before or served + 1 < at_stop):
        served += 1
    set_off = trip.stops[served - 1].leave if served else trip.depart
    driving = set_off < before or served < at_stop
    homebound = driving and served == len(trip.stops)
    reached = max(progress.reached, served + (driving and not homebound))
    if (served, reached, homebound) == (progress.served, progress.reached, False):
        return progress
    done = served - progress.served
    hold = route.stops[done - 1].hold_until if done else route.depart
    load = 0.0 if homebound and reloads else None
    if homebound and progress.later:
        hold, done, load = route.stops[done].hold_until, done + 1, progress.later[0].load
    rest = Route(route.stops[done:], trip.vehicle, load, hold if hold and hold > time else None)
    unchanged = progress.parcels, progress.later, progress.day, progress.free_at
    return Progress(trip, rest, served, reached, homebound, *unchanged)


def has_left_again(progress: Progress, time: float) -> bool:
    """Whether a vehicle has begun its next trip before `time`."""
    return bool(progress.homebound and progress.later) and (
        progress.later[0].depart < time - tick(time)
    )


def reroute(progress: Progress, route: Route, trips: Sequence[Trip]) -> Progress:
    """Replace all that is not fixed. `trips` are the route's, from where it starts."""
    if progress.homebound:
        return evolve(progress, route=route, later=tuple(trips) if route.stops else ())
    trip, onward = progress.trip, trips[0]
    *past, here = trip.stops[: progress.reached]
    if progress.reached > progress.served:
        here = Visit(here.site, None, here.arrive, here.arrive, here.arrive)
    only_passing = here.request is None and not (here.leave_goods or here.leave_returns)
    if only_passing and onward.stops and onward.stops[0].site == here.site:
        ahead = (evolve(onward.stops[0], arrive=here.arrive), *onward.stops[1:])
    else:
        past.append(evolve(here, leave=onward.depart))
        ahead = onward.stops
    joined = evolve(trip, stops=(*past, *ahead), back=onward.back)
    others = progress.parcels, tuple(trips[1:]), progress.day, progress.free_at
    return Progress(joined, route, len(past), progress.reached, False, *others)


def arrival(trip: Trip, at_stop: int) -> float:
    """Return when a trip reaches its stop of this number, or the depot if it has fewer."""
    return trip.stops[at_stop - 1].arrive if at_stop <= len(trip.stops) else trip.back


def parcels_loaded(progress: Progress) -> Mapping[str, float]:
    """Return the parcels that a vehicle left the depot with."""
    return _deliveries(progress.trip.stops) if progress.parcels is None else progress.parcels


def parcels_left(progress: Progress, precision: Precision) -> dict[str, float]:
    """Return those of them that it has not delivered."""
    delivered = _deliveries(progress.trip.stops[: progress.served])
    sizes = {name: size - delivered[name] for name, size in parcels_loaded(progress).items()}
    return {
        name: precision.snap(size) for name, size in sizes.items() if size > precision.tolerance
    }


def _deliveries(stops: Iterable[Visit]) -> dict[str, float]:
    amounts: dict[str, float] = defaultdict(float)
    for stop in stops:
        if stop.deliver:
            amounts[stop.request or ""] += stop.deliver
    return amounts
