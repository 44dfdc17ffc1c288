"""Find the shortest plan that serves as many requests as the best one, and prove it."""

import math
import time
from collections.abc import Iterator

from vrpb_framework import Plan

from .best_plan import GAP, BestPlan
from .models.arc_model import ArcModel
from .models.flow_layer import finest_groups, pooled
from .models.flow_model import FlowModel
from .models.relaxation import Relaxation
from .network import Network
from .plan_search import Effort, PlanSearch
from .tracing.tracer import Tracer


def shorten(network: Network, best: BestPlan, tracer: Tracer, deadline: float) -> None:
    """Go on until the plan is proven, the models are used up, or time is."""
    if time.monotonic() >= deadline:
        return
    for relaxation, effort in _models(network, best, deadline):
        _search(network, best, tracer, relaxation, effort)
        if best.is_shortest or time.monotonic() >= deadline:
            return


def _models(
    network: Network, best: BestPlan, deadline: float
) -> Iterator[tuple[Relaxation, Effort]]:
    """Yield ever tighter and larger models. Each gives way once its solutions keep failing."""
    serves_all = best.unserved == network.unservable
    if serves_all:
        effort = _arc_effort(network, deadline) if network.has_flows else Effort(deadline)
        yield ArcModel(network), effort
    if network.has_flows:
        groups = finest_groups(network, len(best.plan.routes))
        if len(groups) > 1 and serves_all:
            effort = Effort(deadline, max(10, network.size**2 // 4))
            yield FlowModel(network, pooled(network)), effort
        yield FlowModel(network, groups), Effort(deadline, 300)


def _arc_effort(network: Network, deadline: float) -> Effort:
    """Return how long the arc model may go on before flows are worth their cost."""
    rules = network.rules
    if network.is_timed or (rules.linehaul_first and (rules.splits or rules.handovers)):
        # It knows nothing of these rules, so its bound will stay far off if they bind at all.
        return Effort(deadline, rejections=3, steps=50 * network.size)
    return Effort(deadline, rejections=max(10, network.size**2 // 2))


def _search(
    network: Network, best: BestPlan, tracer: Tracer, relaxation: Relaxation, effort: Effort
) -> None:
    # A plan that happens to serve more may be longer, but what has been pruned stays pruned.
    ceiling = best.distance

    def accept(plan: Plan, value: float) -> float:
        nonlocal ceiling
        best.offer(plan)
        ceiling = min(ceiling, best.distance)
        return ceiling * (1 - GAP) / network.unit

    search = PlanSearch(relaxation, tracer, ceiling * (1 - GAP) / network.unit, accept)
    for _ in search.steps(best.unserved - network.unservable, effort):
        best.prove(min(search.bound * network.unit, ceiling))
        if best.is_shortest:
            search.cutoff = -math.inf
