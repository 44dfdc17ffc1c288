"""Rush hours: speeds that change at known times."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from attrs import field, frozen

from .errors import InputError
from .limits import MAX_TRAFFIC_CHANGES
from .validation import number, speed_factor


@frozen
class Traffic:
    """From `time` on, vehicles move at `factor` times their normal speed."""

    time: float = field(validator=number())
    factor: float = field(validator=speed_factor)


def check_traffic(changes: Sequence[Traffic]) -> None:
    if len(changes) > MAX_TRAFFIC_CHANGES:
        raise InputError(
            f"{len(changes):,} changes of traffic are more than the limit of "
            f"{MAX_TRAFFIC_CHANGES:,}"
        )
    for index, (before, change) in enumerate(pairwise(changes), 1):
        if change.time <= before.time:
            raise InputError(
                f"traffic[{index}] is out of order: its time {change.time:g} must come after "
                f"{before.time:g}"
            )


class Pace:
    """When a leg ends. It is driven partly at each speed, so leaving later never arrives sooner.

    A `leg` is its time at the normal speed. The methods for arrays are quick, and those for plain
    numbers lose no digits on a long day.
    """

    def __init__(self, changes: Sequence[Traffic]) -> None:
        steps = {0.0: 1.0} | {float(change.time): float(change.factor) for change in changes}
        self._starts, self._factors = [*steps], [*steps.values()]
        self._ends = [*self._starts[1:], math.inf]
        self.times, self.factors = np.array(self._starts), np.array(self._factors)
        self._driven = np.cumsum([0.0, *np.diff(self.times) * self.factors[:-1]])

    def arrival(self, leave: float, leg: float) -> float:
        period = max(0, bisect_right(self._starts, leave) - 1)
        while (end := leave + leg / self._factors[period]) > self._ends[period]:
            leg -= (self._ends[period] - leave) * self._factors[period]
            leave, period = self._ends[period], period + 1
        return end

    def departure(self, arrive: float, leg: float) -> float:
        period = max(0, bisect_left(self._starts, arrive) - 1)
        while (start := arrive - leg / self._factors[period]) < self._starts[period] and period:
            leg -= (arrive - self._starts[period]) * self._factors[period]
            arrive, period = self._starts[period], period - 1
        return start

    def arrivals(self, leave: Any, legs: Any) -> Any:
        """With negative legs, it returns the departures for these arrivals."""
        period = self.times[1:].searchsorted(leave, side="right")
        driven = self._driven[period] + (leave - self.times[period]) * self.factors[period] + legs
        period = self._driven[1:].searchsorted(driven, side="right")
        return self.times[period] + (driven - self._driven[period]) / self.factors[period]
