"""Mend a plan that brings goods home, by making two of its routes meet at a site."""

from collections import Counter
from itertools import pairwise

from vrpb_framework import Plan

from .network import Network
from .record import Record
from .tracing import Tracer
from .walks import Traffic

_TRIES = 40


def mend(network: Network, plan: Plan, record: Record, deadline: float) -> None:
    """Offer the record the plan with the shortest detour that lets the goods change hands."""
    state, lengths = network.state, network.distances
    walks = [network.walk_of(route) for route in state.fill(plan).routes]
    legs = Counter(leg for walk in walks for leg in pairwise(walk))
    length = network.on_legs.score(plan)[1]
    sites = {site for walk in walks for site in walk}
    detours = sorted(
        (lengths[tail, site] + lengths[site, head] - lengths[tail, head], tail, site, head)
        for walk in walks
        for site in sites.difference(walk)
        for tail, head in pairwise(walk)
    )
    tracer, served = Tracer(network, deadline), {request.id for request in network.requests}
    for extra, tail, site, head in detours[:_TRIES]:
        if length + extra >= record.distance:
            return
        changed = legs - Counter([(tail, head)]) + Counter([(tail, site), (site, head)])
        trace = tracer.trace([Traffic(changed, state.vehicles, not network.is_symmetric)], served)
        if trace.routes is not None:
            record.offer(Plan(trace.routes))
