"""Spend a budget on the kernel, from hot to cold.

Where the routes lie is settled early, and by chance. So a large budget goes to several short runs
first, and the rest to warming up the best of them and cooling it slowly.
"""

import numpy as np

from .budget import Budget
from .kernel.entry import kernel_for
from .kernel.layout import Work, variant_of
from .relaxing import Relaxing

_HOT = 1.2  # Times the mean cost of a leg.
_COLD = 0.035  # Times that of a leg between two customers, which may be far shorter.
_MIXED_HEAT = 2.0  # Both are higher with several types: to change one costs more than a leg.
_WARM = 0.4  # How far from hot to cold the last cooling begins.
_TRIAL = 0.02  # The share of the budget after which its size in iterations is judged.
_SHORT_RUNS_SHARE = 0.6
_MOST_SHORT_RUNS = 8
_ITERATIONS_PER_TASK_AND_RUN = 130
_ITERATIONS_WITH_WINDOWS = 800  # Windows leave fewer ways out of a poor solution.


def cool(work: Work, budget: Budget, *, to_serve: bool = False) -> None:
    """Improve a solution that the kernel has taken up. `to_serve` is as for `Relaxing`."""
    cooling = _Cooling(work, budget, Relaxing(work, to_serve=to_serve))
    cooling.run(_TRIAL, 0.0, _TRIAL)
    per_task = (
        _ITERATIONS_WITH_WINDOWS if work.status[0]["has_windows"] else _ITERATIONS_PER_TASK_AND_RUN
    )
    short_run = per_task * len(work.tasks)
    runs = min(_MOST_SHORT_RUNS, int(budget.done / _TRIAL * _SHORT_RUNS_SHARE / short_run))
    if runs < 2:
        cooling.run(1.0, _TRIAL, 1.0)
        return
    copies = []
    for k in range(1, runs + 1):
        cooling.run(_SHORT_RUNS_SHARE * k / runs, 0.0, 1.0)
        copies.append(_Copy(work))
    min(copies, key=lambda copy: copy.rank).restore(work)
    cooling.run(1.0, _WARM, 1.0)


class _Copy:
    """The kernel's current solution."""

    def __init__(self, work: Work) -> None:
        status = work.status[0]
        self.rank = status["faults"], status["cost"]
        self._arrays = work.tasks.copy(), work.routes.copy()
        self._stops = work.stops[
            : status["routes"], : work.routes["size"].max(initial=0) + 1
        ].copy()
        self._taken = work.taken.copy()

    def restore(self, work: Work) -> None:
        used, width = self._stops.shape
        work.tasks[:], work.routes[:] = self._arrays
        work.stops[:used, :width] = self._stops
        work.taken[:], work.status["opened"] = self._taken, self._taken.sum()
        empty = work.stops[used : work.status[0]["routes"], 0]
        empty[:] = 0
        empty["task"], empty["node"] = -1, work.routes["start"][used : work.status[0]["routes"]]
        kernel_for(work)(work, 0, 1.0)


class _Cooling:
    def __init__(self, work: Work, budget: Budget, relaxing: Relaxing) -> None:
        self._work, self._budget, self._relaxing = work, budget, relaxing
        sizes = work.routes["size"][: work.status[0]["routes"]].tolist()
        legs = np.concatenate([[], *(work.stops["leg"][r, 1:n] for r, n in enumerate(sizes))])
        self._inner_leg = float(legs.mean()) if legs.size else 0.0
        self._is_rich = bool(variant_of(work))
        self._heat = _MIXED_HEAT if work.status[0]["kinds"] > 1 else 1.0
        if self._is_rich and any(sizes):
            self._inner_leg *= np.average(work.routes["distance_cost"][: len(sizes)], weights=sizes)

    def run(self, until: float, first: float, last: float) -> None:
        """Spend the budget up to a share, between two points on the way from hot, 0, to cold, 1."""
        kernel, start = kernel_for(self._work), self._budget.share
        while (share := self._budget.share) < until:
            point = first + (last - first) * (share - start) / (until - start)
            if self._relaxing.adjust(point, self._budget.done):
                kernel(self._work, 0, 1.0)
            leg = self._mean_leg()
            hot, cold = self._heat * _HOT * leg, self._heat * _COLD * (self._inner_leg or leg)
            kernel(self._work, self._budget.take(), hot ** (1 - point) * cold**point)
        if last == 1 and self._relaxing.adjust(1.0, self._budget.done):
            kernel(self._work, 0, 1.0)

    def _mean_leg(self) -> float:
        status = self._work.status[0]
        cost = status["cost"]
        if self._is_rich:
            routes = self._work.routes[: status["routes"]]
            cost -= status["lost"] + routes["fixed_cost"] @ (routes["size"] > 0)
        return float(max(0.0, cost) / max(1, status["stops"] + status["routes"] - status["kinds"]))
