"""How a later time on a route follows from an earlier one, where speeds change during the day."""

from typing import Any, NamedTuple

import numpy as np

from ..geometry import Floats
from ..traffic import Pace

FAR = 1e30
"""Where a curve ends if no shift does."""


class Curve(NamedTuple):
    """A line through these points, which never falls. Beyond its ends it is level."""

    xs: Floats
    ys: Floats

    def at(self, time: Any) -> Any:
        return np.interp(time, self.xs, self.ys)

    def last(self, time: Any) -> Any:
        """Return the last earlier time that leads to no more than this one."""
        return np.interp(time, self.ys, self.xs)

    def then(self, other: "Curve") -> "Curve":
        xs = np.unique(np.concatenate([self.xs, self.last(other.xs)]))
        return Curve(xs, np.maximum.accumulate(other.at(self.at(xs))))


class Curves:
    """Makes the curves of a vehicle that is free at `first`. Past its shift they only stay late."""

    def __init__(self, pace: Pace, first: float, latest: float) -> None:
        ends = np.array([first, min(max(first, latest) + 1, FAR)])
        self._pace, self.same = pace, Curve(ends, ends)

    def driving(self, leg: float) -> Curve:
        """From a leg's departure to its arrival."""
        pace = self._pace
        xs = self._within(np.concatenate([pace.times, pace.arrivals(pace.times, -leg)]))
        return Curve(xs, pace.arrivals(xs, leg))

    def staying(self, service: float, opens: float = 0.0, hold: float = 0.0) -> Curve:
        """From the arrival at a stop to the departure."""
        start = max(opens, hold - service)
        xs = self._within(np.array([start]))
        return Curve(xs, np.maximum(xs, start) + service)

    def _within(self, times: Floats) -> Floats:
        ends = self.same.xs
        return np.unique(np.concatenate([ends, times.clip(*ends)]))
