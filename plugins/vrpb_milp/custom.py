"""Solve a decision under a subclass's objective and constraints."""

import math
import time
from collections.abc import Callable
from typing import Any

import mip

from vrpb_framework import Plan, State, check_plan

from .exact import finest_crews
from .flow_model import FlowModel
from .network import Network
from .record import GAP, Report
from .search import Effort, Search
from .tracing import Tracer
from .variables import Variables


class CustomDecision:
    """Only the model can tell whether a plan keeps the constraints, so no heuristic plan counts.

    Its plans carry no bound, which would be read as one on the distance of all plans.
    """

    def __init__(
        self,
        state: State,
        start: Plan,
        objective: Callable[[Variables], Any],
        add_constraints: Callable[[Variables], None],
    ) -> None:
        self._state = state
        # A shortcut would drive along arcs that the subclass cannot see.
        self._network = network = Network(state, shortcuts=False)
        self._model = FlowModel(network, finest_crews(network, len(start.routes)))
        self._tracer = Tracer(network)
        self._likely = max(0, state.score(start)[0] - network.hopeless)
        self._found = False
        variables = self._model.variables()
        add_constraints(variables)
        variables.model.objective = _scaled(objective(variables))

    def solve(self, deadline: float, report: Report) -> None:
        """Serve the most requests that the constraints allow, at the least objective."""
        effort = Effort(deadline, rejections=300)
        for left_out in range(len(self._network.requests) + 1):
            # Counts below the heuristic's are seldom possible, and must not use up the time.
            share = effort._replace(steps=2000) if left_out < self._likely else effort
            bound = self._search(left_out, share, report)
            if self._found or time.monotonic() > deadline:
                return
        if bound == math.inf:
            raise ValueError("no plan meets the constraints of add_constraints")

    def _search(self, left_out: int, effort: Effort, report: Report) -> float:
        def accept(plan: Plan, value: float) -> float:
            report(check_plan(self._state, plan))
            self._found = True
            return value - GAP * (1 + abs(value))

        return Search(self._model, self._tracer, math.inf, accept).run(left_out, effort)


def _scaled(objective: Any) -> Any:
    """Bring the typical coefficient to a size that suits the solver's tolerances."""
    if not isinstance(objective, mip.LinExpr | mip.Var):
        raise TypeError(f"objective must return a python-mip expression, not {objective!r:.60}")
    expression = mip.xsum([objective])
    sizes = sorted(abs(weight) for weight in expression.expr.values() if weight)
    return mip.minimize(expression * (100 / sizes[len(sizes) // 2] if sizes else 1.0))
