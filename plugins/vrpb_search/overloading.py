"""Let the search overload vehicles for a while, at a price.

Between two good solutions with full vehicles there is often no feasible way. Only a solution with
no overload can become the best one.
"""

import math

import numpy as np

from .kernel.layout import Work

_EXTRA_CAPACITY = 0.15  # Of the capacity.
_END = 0.95  # The rest of a cooling mends what is still overloaded.
_AIM = 0.25  # The share of iterations that the penalty tries to keep free of overload.
_PACE_PER_ITERATION = 0.0005
_PACE_PER_COOLING = 50


class Overloading:
    def __init__(self, work: Work) -> None:
        self._work, self._status = work, work.status[0]
        # Where large requests may be split, that fills vehicles better.
        self._pays = not (self._status["splits"] and self._status["split_rate"] > 0.5)
        self._is_on = False
        self._natural = self._point = 0.0
        self._done = 0

    def adjust(self, point: float, done: int) -> bool:
        """Follow the cooling, from 0 to 1, and the iterations. Return if capacities changed."""
        status, iterations, advance = self._status, done - self._done, point - self._point
        feasible, status["feasible"] = status["feasible"], 0
        self._done, self._point = done, point
        # While requests are unserved, overloading would serve them and never be given up.
        if self._pays and not self._is_on and not status["faults"] and point < _END:
            self._allow()
            return True
        if self._is_on and point >= _END:
            self._forbid()
            return True
        if self._is_on:
            pace = max(_PACE_PER_ITERATION * iterations, _PACE_PER_COOLING * advance)
            penalty = status["penalty"] * math.exp(pace * (_AIM - feasible / iterations))
            status["penalty"] = min(max(penalty, self._natural / 10), self._natural * 1000)
        return False

    def _allow(self) -> None:
        routes, status = self._work.routes, self._status
        self._is_on = True
        # The natural price of space is what a vehicle drives for all of it.
        self._natural = max(0.0, status["distance"]) / status["routes"] / routes["capacity"].max()
        status["penalty"] = 5 * self._natural
        routes["extra_capacity"] = np.where(
            routes["on_road"], 0, _EXTRA_CAPACITY * routes["capacity"]
        )
        routes["capacity"] += routes["extra_capacity"]

    def _forbid(self) -> None:
        routes = self._work.routes
        self._is_on = False
        routes["capacity"] -= routes["extra_capacity"]
        routes["extra_capacity"] = 0
