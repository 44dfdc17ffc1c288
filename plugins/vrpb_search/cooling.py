"""Spend a budget on the kernel, from hot to cold.

Where the routes lie is settled early, and by chance. So a large budget goes to several short runs
first, and the rest to warming up the best of them and cooling it slowly.
"""

import numpy as np

from .budget import Budget
from .kernel.entry import compiled
from .kernel.layout import Work
from .overloading import Overloading

_HOT = 1.2  # Times the mean leg.
_COLD = 0.035  # Times the mean leg between two customers, which may be far shorter.
_WARM = 0.4  # How far from hot to cold the last cooling begins.
_TRIAL = 0.02  # The share of the budget after which its size in iterations is judged.
_SHORT_RUNS_SHARE = 0.6
_MOST_SHORT_RUNS = 8
_ITERATIONS_PER_TASK_AND_RUN = 130


def cool(work: Work, budget: Budget) -> None:
    """Improve a solution that the kernel has taken up."""
    status = work.status[0]
    cooling = _Cooling(work, budget)
    cooling.run(_TRIAL, 0.0, _TRIAL)
    short_run = _ITERATIONS_PER_TASK_AND_RUN * len(work.tasks)
    runs = min(_MOST_SHORT_RUNS, int(budget.done / _TRIAL * _SHORT_RUNS_SHARE / short_run))
    if runs < 2:
        cooling.run(1.0, _TRIAL, 1.0)
        return
    results = []
    for k in range(1, runs + 1):
        cooling.run(_SHORT_RUNS_SHARE * k / runs, 0.0, 1.0)
        arrays = [array.copy() for array in (work.tasks, work.routes, work.stops)]
        results.append(((status["faults"], status["distance"]), arrays))
    work.tasks[:], work.routes[:], work.stops[:] = min(results, key=lambda result: result[0])[1]
    compiled()(work, 0, 1.0)
    cooling.run(1.0, _WARM, 1.0)


class _Cooling:
    def __init__(self, work: Work, budget: Budget) -> None:
        self._work, self._budget, self._overloading = work, budget, Overloading(work)
        sizes = work.routes["size"][: work.status[0]["routes"]].tolist()
        legs = np.concatenate([[], *(work.stops["leg"][r, 1:n] for r, n in enumerate(sizes))])
        self._inner_leg = float(legs.mean()) if legs.size else 0.0

    def run(self, until: float, first: float, last: float) -> None:
        """Spend the budget up to a share, between two points on the way from hot, 0, to cold, 1."""
        kernel, status = compiled(), self._work.status[0]
        start = self._budget.share
        while (share := self._budget.share) < until:
            point = first + (last - first) * (share - start) / (until - start)
            if self._overloading.adjust(point, self._budget.done):
                kernel(self._work, 0, 1.0)
            leg = max(0.0, status["distance"]) / max(1, status["stops"] + status["routes"])
            hot, cold = _HOT * leg, _COLD * (self._inner_leg or leg)
            kernel(self._work, self._budget.take(), hot ** (1 - point) * cold**point)
        if last == 1 and self._overloading.adjust(1.0, self._budget.done):
            kernel(self._work, 0, 1.0)
