"""Prove a decision: first that no plan serves more requests, then that none is shorter."""

import math
import time
from collections.abc import Iterator

from vrpb_framework import Plan

from .arc_model import ArcModel
from .flow_model import FlowModel
from .layer import finest_crews, pooled
from .network import Network
from .record import GAP, Record
from .relaxation import Relaxation
from .search import Effort, Search
from .serving import Serving
from .starts import Starts
from .tracing import Tracer


def solve(network: Network, record: Record, starts: Starts, deadline: float) -> None:
    """Improve the record until it is proven, the models are used up, or time is."""
    tracer = Tracer(network)
    Serving(network, record, tracer, starts, deadline).run()
    if time.monotonic() >= deadline:
        return
    for relaxation, effort in _ladder(network, record, deadline):
        _shorten(network, record, tracer, relaxation, effort)
        if record.is_shortest or time.monotonic() >= deadline:
            return


def _ladder(
    network: Network, record: Record, deadline: float
) -> Iterator[tuple[Relaxation, Effort]]:
    """Yield ever tighter and larger models. Each gives way once its solutions keep failing."""
    serves_all = record.unserved == network.hopeless
    if serves_all:
        effort = _arc_effort(network, deadline) if network.has_flows else Effort(deadline)
        yield ArcModel(network), effort
    if network.has_flows:
        crews = finest_crews(network, len(record.plan.routes))
        if len(crews) > 1 and serves_all:
            effort = Effort(deadline, max(10, network.size**2 // 4))
            yield FlowModel(network, pooled(network)), effort
        yield FlowModel(network, crews), Effort(deadline, 300)


def _arc_effort(network: Network, deadline: float) -> Effort:
    """Return how long the arc model may go on before flows are worth their cost."""
    rules = network.rules
    if network.is_timed or (rules.linehaul_first and (rules.splits or rules.handovers)):
        # It knows nothing of these rules, so its bound will stay far off if they bind at all.
        return Effort(deadline, rejections=3, steps=50 * network.size)
    return Effort(deadline, rejections=max(10, network.size**2 // 2))


def _shorten(
    network: Network, record: Record, tracer: Tracer, relaxation: Relaxation, effort: Effort
) -> None:
    # A plan that happens to serve more may be longer, but what has been pruned stays pruned.
    ceiling = record.distance

    def accept(plan: Plan, value: float) -> float:
        nonlocal ceiling
        record.offer(plan)
        ceiling = min(ceiling, record.distance)
        return ceiling * (1 - GAP) / network.unit

    search = Search(relaxation, tracer, ceiling * (1 - GAP) / network.unit, accept)
    for _ in search.steps(record.unserved - network.hopeless, effort):
        record.prove(min(search.bound * network.unit, ceiling))
        if record.is_shortest:
            search.cutoff = -math.inf
