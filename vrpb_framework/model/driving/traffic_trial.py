"""What would happen if a request were inserted on a leg, where speeds change during the day."""

from collections.abc import Callable, Sequence
from typing import cast

import numpy as np

from ..lazy import lazy
from ..traffic import Pace
from .curves import FAR, Curve
from .trial import Trial, Values

_RUSH_HOURS_TRIED = 4


class TrafficTrial(Trial):
    """`duration` is the shortest over a few departures, so a better one may exist."""

    @property
    def _pace(self) -> Pace:
        return cast(Pace, self.legs.state._pace)

    @lazy
    def _away(self) -> Values:
        return self.legs.state.travel(self.requests.nodes, self.legs.after)

    def arrival(self, depart: Values) -> Values:
        times = self.legs.times
        leave = self._leave
        if np.any(depart > times.ready):
            leave = np.maximum(leave, _each(Curve.at, times.curves.from_departure, depart))
        return self._pace.arrivals(leave, self.there)

    @lazy
    def _leave(self) -> Values:
        """When the leg begins at the soonest, now that a later trip may wait for the parcel."""
        times, released = self.legs.times, self.released
        if released is None or not np.any(released > self.legs.state.time):
            return times.leave
        return np.maximum(times.leave, _each(Curve.at, times.curves.from_trip, released))

    @lazy
    def onward(self) -> Values:
        return self._pace.arrivals(self.start + self.requests.service, self._away)

    @lazy
    def back(self) -> Values:
        return _each(Curve.at, self.legs.times.curves.to_return, self.onward)

    @property
    def duration_if_limited(self) -> Values:
        times, at_once = self.legs.times, self.back - self.ready
        is_open = (self.start <= self.requests.closes + 1) & (self.onward <= times.last_arrival + 1)
        return self.duration if (is_open & (at_once > times.allowed)).any() else at_once

    @lazy
    def duration(self) -> Values:
        times, requests, pace = self.legs.times, self.requests, self._pace
        if not np.any(times.chooses_departure):
            return self.back - self.ready
        last = np.minimum(self._departure_for(times.last_arrival), times.last_departure)
        last = np.where(times.chooses_departure, np.maximum(last, self.ready), self.ready)
        as_soon = _each(Curve.last, times.curves.to_return, self.back)
        tried = [
            self.ready,
            self._departure_for(np.maximum(as_soon, self.onward)),
            self.back - times.allowed,
            np.where(last < FAR / 2, last, self.ready),
            *self._ends_of_rush_hours(),
        ]
        departs = np.array([np.clip(depart, self.ready, last) for depart in tried])
        start = np.maximum(self.arrival(departs), requests.earliest)
        onward = pace.arrivals(start + requests.service, self._away)
        return (_each(Curve.at, times.curves.to_return, onward) - departs).min(axis=0)

    def _departure_for(self, onward: Values) -> Values:
        """Return the last departure that keeps the new window, and is at the next stop by then."""
        requests, pace = self.requests, self._pace
        start = np.minimum(requests.closes, pace.arrivals(onward, -self._away) - requests.service)
        leave = np.maximum(pace.arrivals(start, -self.there), self._leave)
        return _each(Curve.last, self.legs.times.curves.from_departure, leave)

    def _ends_of_rush_hours(self) -> list[Values]:
        pace = self._pace
        ends = np.append(pace.times[1:][np.diff(pace.factors) > 0], 0.0)
        first = ends[:-1].searchsorted(self.ready)
        count = min(_RUSH_HOURS_TRIED, len(ends) - 1)
        return [ends.take(first + k, mode="clip") for k in range(count)]


def _each(
    read: Callable[[Curve, Values], Values], curves: Curve | Sequence[Curve], times: Values
) -> Values:
    """Read each leg's curve at that leg's times, which are along the last axis."""
    if isinstance(curves, Curve):
        return read(curves, times)
    found = np.empty(np.shape(times))
    for leg, curve in enumerate(curves):
        found[..., leg] = read(curve, times[..., leg])
    return found
