"""Solve a decision under a subclass's objective and constraints."""

import math
import time
from collections.abc import Callable
from typing import Any

import mip

from vrpb_framework import Plan, State, check_plan

from .flow_model import FlowModel
from .layer import finest_crews, pooled
from .network import Network
from .record import GAP, Report
from .search import Effort, Search
from .tracing import Tracer
from .variables import Variables


class CustomDecision:
    """Only the model can tell whether a plan keeps the constraints, so each plan comes from it.

    Its plans carry no bound, which would be read as one on the distance of all plans.
    """

    def __init__(
        self,
        state: State,
        start: Plan,
        objective: Callable[[Variables], Any],
        add_constraints: Callable[[Variables], None],
    ) -> None:
        self._state, self._start = state, start
        # A shortcut would drive along arcs that the subclass cannot see.
        self._network = network = Network(state, shortcuts=False)
        self._tracer = Tracer(network)
        self._likely = max(0, state.score(start)[0] - network.hopeless)
        # Telling vehicles apart is slow, and pays only in choosing what to leave unserved.
        crews = finest_crews(network, len(start.routes)) if self._likely else pooled(network)
        self._model = FlowModel(network, crews)
        variables = self._model.variables()
        add_constraints(variables)
        variables.model.objective = _scaled(objective(variables))

    def solve(self, deadline: float, report: Report) -> None:
        """Serve the most requests that the constraints allow, at the least objective."""
        effort = Effort(deadline, rejections=300)
        seed = self._seed(effort._replace(steps=200), report)
        for left_out in range(len(self._network.requests) + 1):
            # Counts below the heuristic's are seldom possible, and must not use up the time.
            share = effort._replace(steps=2000) if left_out < self._likely else effort
            cutoff = seed if left_out == self._likely else math.inf
            search = self._search(cutoff, report, _below)
            bound = search.run(left_out, share)
            if search.cutoff < math.inf or time.monotonic() > deadline:
                return
        if bound == math.inf:
            raise ValueError("no plan meets the constraints of add_constraints")

    def _seed(self, effort: Effort, report: Report) -> float:
        """Report a plan along the heuristic's legs if the model has one, and return its cutoff."""
        cutoffs = [math.inf]

        def stop(value: float) -> float:
            cutoffs.append(_below(value))
            return -math.inf

        within = self._model.only_along(self._start)
        self._search(math.inf, report, stop).run(self._likely, effort, within=within)
        return cutoffs[-1]

    def _search(self, cutoff: float, report: Report, then: Callable[[float], float]) -> Search:
        def accept(plan: Plan, value: float) -> float:
            report(check_plan(self._state, plan))
            return then(value)

        return Search(self._model, self._tracer, cutoff, accept)


def _below(value: float) -> float:
    return value - GAP * (1 + abs(value))


def _scaled(objective: Any) -> Any:
    """Bring the typical coefficient to a size that suits the solver's tolerances."""
    if not isinstance(objective, mip.LinExpr | mip.Var):
        raise TypeError(f"objective must return a python-mip expression, not {objective!r:.60}")
    expression = mip.xsum([objective])
    sizes = sorted(abs(weight) for weight in expression.expr.values() if weight)
    return mip.minimize(expression * (100 / sizes[len(sizes) // 2] if sizes else 1.0))
