"""What a delay or an overrun does to a vehicle, before its route is timed anew."""

from attrs import evolve

from ..model.disruptions import Delay
from ..model.precision import tick
from ..model.saved_day import Held, Progress
from .day import Day
from .overruns import Due


def with_overrun(day: Day, due: Due) -> Day:
    day = day.through(due.shift, due.trip, due.place)
    progress = next(progress for progress in day.vehicles if progress.shift == due.shift)
    free_at = max(due.time, progress.free_at) + due.overrun.by
    return _replaced(day, evolve(progress, free_at=free_at))


def with_delay(day: Day, delay: Delay) -> Day:
    """Make a vehicle next free later. One that is in no plan, or is done, has nothing to miss."""
    if delay.vehicle not in day.types or not delay.by:
        return day
    begun = [p for p in day.vehicles if p.trip.vehicle == delay.vehicle and p.reached]
    if begun and (begun[-1].trip.back > day.time + tick(day.time) or day.is_active(begun[-1])):
        return _replaced(day, _later(day, begun[-1], delay.by))
    kind, first = day.types[delay.vehicle], begun[-1].day + 1 if begun else 0
    coming = (
        shift
        for shift in day.roster.shifts.values()
        if shift.kind.name == kind and shift.number in (None, delay.vehicle)
        if shift.vehicle.day >= first and not shift.is_over(day.time)
    )
    shift = min(coming, key=lambda s: (s.vehicle.day, -s.vehicle.free_at), default=None)
    if shift is None:
        return day
    until = max(day.time, shift.vehicle.free_at) + delay.by
    return day.holding([Held(delay.vehicle, kind, shift.vehicle.day, until)])


def _later(day: Day, progress: Progress, by: float) -> Progress:
    trip, now = progress.trip, day.time + tick(day.time)
    if progress.homebound and trip.back > now:
        return evolve(progress, trip=evolve(trip, back=trip.back + by))
    if progress.reached > progress.served and (stop := trip.stops[progress.served]).arrive > now:
        stops = list(trip.stops)
        stops[progress.served] = evolve(stop, arrive=stop.arrive + by)
        return evolve(progress, trip=evolve(trip, stops=tuple(stops)))
    return evolve(progress, free_at=day.shown(progress).free_at + by)


def _replaced(day: Day, new: Progress) -> Day:
    return evolve(day, vehicles=tuple(new if p.shift == new.shift else p for p in day.vehicles))


def overtime_holds(day: Day) -> list[Held]:
    """Return the further shifts that must begin late, since their vehicle is not free yet."""
    known = {(held.vehicle, held.day): held.until for held in day.roster.held}
    holds = []
    for progress in day.vehicles if day.instance.days else ():
        number, kind = progress.trip.vehicle, progress.trip.type
        free_at = max(progress.back, progress.free_at)
        for later in range(progress.day + 1, day.instance.day_count if progress.reached else 0):
            start = day.instance.shift(kind, later)[0]
            if free_at <= start + 100 * tick(start):
                break
            if free_at > known.get((number, later), 0.0):
                holds.append(Held(number, kind, later, free_at))
    return holds


def without_vehicle_1(day: Day) -> Day:
    """Renumber it if it is held with no route, since the events at its stops come without it."""
    new = max(day.types) + 1
    held = (evolve(each, vehicle=new) if each.vehicle == 1 else each for each in day.roster.held)
    return evolve(day, roster=evolve(day.roster, held=tuple(held)))
