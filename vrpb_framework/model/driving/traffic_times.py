"""The times of legs on which a stop could be inserted, where speeds change during the day."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from ..lazy import lazy
from .course import Course
from .curves import Curve, Curves
from .traffic_timetable import TrafficTimetable
from .trial import LaterTrip, LegTimes


def in_traffic(times: LegTimes, drives: Sequence[Course]) -> LegTimes:
    """Return the times of these drives' slots with all that rules read put right.

    `to_leg`, `to_depot` and `first_return` stay as at the normal speed: `curves` stands for them.
    """
    columns = [column for drive in drives for column in _columns(drive)]
    leave, last_departure, last_arrival, last_of_trip = np.reshape(columns, (-1, 4)).T
    return times._replace(
        leave=leave,
        last_departure=last_departure,
        last_arrival=last_arrival,
        later_trip=times.later_trip and times.later_trip._replace(last_departure=last_of_trip),
        curves=_SlotCurves(drives),
    )


def _table(drive: Course) -> TrafficTimetable:
    return cast(TrafficTimetable, drive.timetable)


def _columns(drive: Course) -> Iterator[tuple[float, float, float, float]]:
    table, vehicle = _table(drive), drive.vehicle
    arrivals = table.last_arrivals(vehicle.latest, table.closes)
    leaves, first = table.last_leaves(vehicle.latest, table.closes), 0
    last, reload = max(leaves[0], drive.ready), vehicle.reload or 0.0
    for leg, leave in enumerate(table.soonest.leave):
        first = leg if leg and drive.route.stops[leg - 1].reload else first
        yield leave, last, arrivals[leg], leaves[first]
    for leg in drive.new_trips:
        if leg < 0:
            ready = max(vehicle.free_at, drive.route.depart or 0.0)
            yield ready, math.inf, leaves[0] - reload, math.inf
        else:
            yield table.soonest.arrive[leg] + reload, last, arrivals[leg], math.inf


class _SlotCurves:
    """Each is found on first use, since windows alone need none of them."""

    def __init__(self, drives: Sequence[Course]) -> None:
        self._drives = drives

    @lazy
    def from_departure(self) -> list[Curve]:
        curves = []
        for drive in self._drives:
            table = _table(drive)
            reload = table.curves.staying(drive.vehicle.reload or 0.0)
            curves += table.from_departure + [
                table.from_departure[leg].then(table.legs[leg]).then(reload)
                if leg >= 0
                else table.curves.same
                for leg in drive.new_trips
            ]
        return curves

    @lazy
    def from_trip(self) -> list[Curve]:
        curves = []
        for drive in self._drives:
            table = _table(drive)
            for reload, last in pairwise([-1, *drive.reloads, len(drive.route.stops)]):
                curves += table.from_leg(reload + 1, last)
            curves += [table.curves.same] * len(drive.new_trips)
        return curves

    @lazy
    def to_return(self) -> list[Curve]:
        curves = []
        for drive in self._drives:
            table = _table(drive)
            reload = table.curves.staying(drive.vehicle.reload or 0.0, hold=drive.ready)
            curves += table.to_return + [
                table.to_return[leg]
                if leg >= 0
                else reload.then(table.legs[0]).then(table.to_return[0])
                for leg in drive.new_trips
            ]
        return curves


class EndCurves(NamedTuple):
    """Those of the last leg of a route that grows."""

    maker: Curves
    from_departure: Curve
    from_trip: Curve
    to_return: Curve

    @classmethod
    def of(cls, maker: Curves) -> "EndCurves":
        return cls(maker, maker.same, maker.same, maker.same)


def after_stop(
    times: LegTimes, leg: float, release: float, stay: tuple[float, float], closes: float
) -> LegTimes:
    """Return a route end's times after one more stop. `stay` is its service, and when it opens."""
    curves, later = cast(EndCurves, times.curves), times.later_trip
    driving, staying = curves.maker.driving(leg), curves.maker.staying(*stay)
    ready = max(times.ready, release * times.from_depot)
    leave = max(times.leave, curves.from_departure.at(ready))
    to_stop, in_trip = curves.from_departure.then(driving), curves.from_trip
    if later is not None:
        leave, in_trip = max(leave, in_trip.at(release)), in_trip.then(driving)
        last = min(later.last_departure, in_trip.last(closes))
        later, in_trip = LaterTrip(1.0, 0.0, last), in_trip.then(staying)
    arrive = driving.at(leave)
    return times._replace(
        ready=ready,
        leave=float(staying.at(arrive)),
        to_leg=times.to_leg + arrive - leave + stay[0],
        last_departure=max(ready, min(times.last_departure, to_stop.last(closes))),
        later_trip=later,
        curves=curves._replace(from_departure=to_stop.then(staying), from_trip=in_trip),
    )


def after_reload(times: LegTimes, leg: float, reload: float) -> LegTimes:
    times = after_stop(times, leg, 0.0, (reload, 0.0), math.inf)
    curves = cast(EndCurves, times.curves)
    return times._replace(curves=curves._replace(from_trip=curves.maker.same))
