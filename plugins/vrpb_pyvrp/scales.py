"""Costs and times in PyVRP's whole numbers."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import NDArray

from vrpb_framework import State, Vehicle

from .jobs import Job

Matrix = Any
"""Of whole numbers. PyVRP's stubs give it a type that no NumPy array has."""


class DistanceScale:
    """For a day that costs its distance, and whose only limit on time is `max_duration`.

    Times are rounded up, so PyVRP's routes keep that limit.
    """

    _LONGEST_LEG = 1_000_000

    def __init__(self, state: State, nodes: Sequence[int]) -> None:
        distances = state.distances[np.ix_(nodes, nodes)]
        self._speed, self._scale = state.speed, self._LONGEST_LEG / (distances.max() or 1.0)
        self._is_limited = state.fresh.time_left < math.inf
        scaled = distances * self._scale
        self.costs: Matrix = np.rint(scaled).astype(np.int64)
        self.durations: Matrix = np.ceil(scaled * self._is_limited).astype(np.int64)
        self.homeward: Matrix = self.costs[:, :1].copy()
        self.forbidden = 100 * self._LONGEST_LEG

    def prize(self, job: Job, toll: int) -> int:
        return 10 * self._LONGEST_LEG

    def client(self, job: Job) -> dict[str, Any]:
        service = job.request.service * self._speed * self._scale
        return {"service_duration": math.ceil(service) if self._is_limited else 0}

    def vehicle(self, vehicle: Vehicle) -> dict[str, Any]:
        span = vehicle.time_left * self._speed * self._scale
        return {"shift_duration": max(0, math.floor(min(span, 1e15)))} if self._is_limited else {}

    def penalties(self, capacity: int, prize: int) -> pyvrp.PenaltyParams:
        # PyVRP starts halfway between these bounds, and a short search cannot move far from there.
        natural = self._LONGEST_LEG / capacity
        return pyvrp.PenaltyParams(min_penalty=natural / 100, max_penalty=natural * 1000)


class CostScale:
    """For a day with windows, parcels or prices.

    Times are rounded in the plan's favour, so a window that is exactly met stays open, and the
    current plan is a feasible start. What is late by less than the rounding is mended afterwards.
    """

    _LEG_COST, _LEG_TIME = 1e7, 1e5
    """What a leg of median length becomes."""
    # These keep a penalty times a violation within 64 bits.
    _MOST_COST, _MOST_TIME, _LAST_OPENING, _MOST_PENALTY = 1e11, 1e10, 1e8, 1e8

    def __init__(self, state: State, nodes: Sequence[int], jobs: Sequence[Job]) -> None:
        self._now, fleet, grid = state.time, state.fresh, np.ix_(nodes, nodes)
        costs, times = fleet.distance_cost * state.distances[grid], state.travel(*grid)
        times = times + _services(len(nodes), jobs)
        leg_time = _median(times)
        leg_cost = _median(costs) + fleet.time_cost * leg_time
        self._per_cost = self._LEG_COST / (max(leg_cost, fleet.fixed_cost / 1000) or 1.0)
        opens = [max(job.request.earliest, job.release, fleet.free_at) for job in jobs]
        span = max(opens, default=0.0) - state.time
        unit = max(leg_time / self._LEG_TIME, span / self._LAST_OPENING) or 1 / self._LEG_TIME
        # The cost of a unit of time must be whole, so the unit is fitted to it.
        rate = fleet.time_cost * self._per_cost
        self._time_cost = min(round(rate * unit), round(self._MOST_PENALTY))
        self._unit = self._time_cost / rate if self._time_cost else unit
        self.costs: Matrix = np.rint(self._cost(costs)).astype(np.int64)
        self.durations: Matrix = np.floor(self._time(times)).astype(np.int64)
        self.homeward: Matrix = self.costs[:, :1] + self._time_cost * self.durations[:, :1]
        self._fixed = round(self._cost(fleet.fixed_cost))
        trip = 2 * (self.costs + self._time_cost * self.durations).max() + self._fixed
        prices = [job.request.penalty or 0.0 for job in jobs]
        self._must = round(min(5 * trip + 2 * self._cost(max(prices, default=0)), self._MOST_COST))
        self.forbidden = 10 * self._must

    def _cost(self, cost: Any) -> Any:
        return np.minimum(cost * self._per_cost, self._MOST_COST)

    def _time(self, span: Any) -> Any:
        return np.clip(span / self._unit, 0, self._MOST_TIME)

    def _from(self, moment: float) -> int:
        return int(self._time(moment - self._now))

    def _within(self, key: str, span: float) -> dict[str, Any]:
        """Return a limit. The extra unit is for the floating-point residue of an exact fit."""
        return {key: math.ceil(units) + 1} if (units := self._time(span)) < self._MOST_TIME else {}

    def prize(self, job: Job, toll: int) -> int:
        """Return what a job is worth, where every leg into a client costs `toll` too much."""
        request = job.request
        if request.penalty is None:
            return int(self._must + toll)
        share = (job.deliver + job.pickup) / (request.delivery + request.pickup)
        return round(float(self._cost(share * request.penalty))) + toll

    def client(self, job: Job) -> dict[str, Any]:
        opens = {"tw_early": self._from(job.request.earliest)}
        closes = self._within("tw_late", job.request.latest - self._now)
        return opens | closes | {"release_time": self._from(job.release)}

    def vehicle(self, vehicle: Vehicle) -> dict[str, Any]:
        start = self._from(vehicle.free_at)
        keys = {"tw_early": start, "unit_duration_cost": self._time_cost}
        keys |= self._within("tw_late", max(vehicle.latest, vehicle.free_at) - self._now)
        keys |= self._within("shift_duration", vehicle.time_left)
        # A vehicle on the road is on duty already, and has paid its fixed cost.
        return keys | (
            {"fixed_cost": self._fixed} if vehicle.number is None else {"start_late": start}
        )

    def penalties(self, capacity: int, prize: int) -> pyvrp.PenaltyParams:
        """Breaking a rule a little must cost more than the vehicle or the prize that it gains."""
        natural = (self._LEG_COST + self._fixed + prize) / self._LEG_TIME
        return pyvrp.PenaltyParams(
            solutions_between_updates=100,  # By default a short search would hardly adapt them.
            min_penalty=self._LEG_COST / capacity / 100,
            max_penalty=min(100 * natural, self._MOST_PENALTY),
        )


def _services(size: int, jobs: Sequence[Job]) -> NDArray[np.float64]:
    """Count each service in the leg after it. Parts of one request in a row are a single stop."""
    first = size - len(jobs)
    services = np.array([0.0] * first + [job.request.service for job in jobs])
    names = np.unique([job.request.id for job in jobs], return_inverse=True)[1]
    stops = np.concatenate([-1 - np.arange(first), names])
    return np.where(stops[:, None] == stops, 0.0, services[:, None])


def _median(matrix: NDArray[np.float64]) -> float:
    """The longest leg is no measure: a matrix may mark closed roads by huge numbers."""
    positive = matrix[matrix > 0]
    return float(np.median(positive)) if len(positive) else 0.0
