"""What insertions add to the cost."""

from collections.abc import Sequence

import numpy as np

from ..geometry import Floats
from .course import Course
from .trial import Trial, Values

_CELLS_AT_ONCE = 250_000


def extra_cost(trial: Trial, drives: Sequence[Course], sizes: Sequence[int]) -> Floats:
    """Return the extra cost of each request (rows) in each slot of these drives (columns)."""
    costs, prices = trial.legs.state.costs, np.reshape([_prices(d) for d in drives], (-1, 3))
    cost = own_cost(trial, *prices.repeat(sizes, axis=0).T)
    first = 0
    for drive, size in zip(drives, sizes, strict=True) if costs.response or costs.lateness else ():
        legs = slice(first, first := first + size)
        _add_delays(drive, trial.onward[:, legs], cost[:, legs])
    return cost


def own_cost(trial: Trial, distance_cost: Values, time_cost: Values, constant: Values) -> Floats:
    """Return the extra cost but for the later stops' delays. The prices are as from `_prices`."""
    requests, costs = trial.requests, trial.legs.state.costs
    cost: Floats = distance_cost * trial.added + constant
    if np.any(time_cost):
        cost += time_cost * trial.duration
    if costs.response:
        cost += costs.response * (trial.start + requests.service - requests.revealed)
    if costs.lateness:
        cost += costs.lateness * (trial.start - requests.latest).clip(min=0)
    return cost


def _prices(drive: Course) -> tuple[float, float, float]:
    """Return the prices of distance and of time, and what any insertion adds besides."""
    vehicle = drive.vehicle
    if not drive.is_driven:
        return vehicle.distance_cost, vehicle.time_cost, vehicle.opening_cost
    paid = 0.0
    if vehicle.time_cost:
        duration = drive.back - drive._on_duty_from
        if drive.chooses_departure:
            duration = drive.timetable.least_duration(drive.depart)
        paid = vehicle.time_cost * duration
    return vehicle.distance_cost, vehicle.time_cost, -paid


def _add_delays(drive: Course, onward: Floats, cost: Floats) -> None:
    """Add what it costs the later stops of a drive that the vehicle reaches them later."""
    table = drive.timetable
    entries = table.delay_costs(table.clock(drive.ready).start)
    if not entries:
        return
    stops, limits, rates = np.array(entries).T
    legs = np.array([*range(len(table.travel)), *drive.new_trips])
    rates = rates * (legs[:, None] <= stops)
    like_leaving_at = onward - np.array([*table.to_arrival, -(drive.vehicle.reload or 0.0)])[legs]
    step = 1 + _CELLS_AT_ONCE // rates.size
    for low in range(0, len(cost), step):
        delays = (like_leaving_at[low : low + step, :, None] - limits).clip(min=0)
        cost[low : low + step] += np.einsum("rlk,lk->rl", delays, rates)
