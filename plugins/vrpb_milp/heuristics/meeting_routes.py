"""Mend a plan that brings goods home, by making two of its routes meet at a site."""

from collections import Counter
from itertools import pairwise

from attrs import evolve

from vrpb_framework import Plan

from ..best_plan import BestPlan
from ..network import Network
from ..tracing.itineraries import LegCounts
from ..tracing.tracer import Tracer

_TRIES = 40


def make_routes_meet(network: Network, plan: Plan, best: BestPlan, deadline: float) -> None:
    """Offer the plan with the shortest detour that lets the goods change hands."""
    state, lengths = evolve(network.state, plan=network.state.fill(plan)), network.distances
    itineraries = [network.sites_of(route) for route in state.plan.routes]
    legs = Counter(leg for itinerary in itineraries for leg in pairwise(itinerary))
    cost = network.on_legs.score(plan)[1]
    sites = {site for itinerary in itineraries for site in itinerary}
    detours = sorted(
        (lengths[tail, site] + lengths[site, head] - lengths[tail, head], tail, site, head)
        for itinerary in itineraries
        for site in sites.difference(itinerary)
        for tail, head in pairwise(itinerary)
    )
    declined = {request.id for request in state.unplanned if request.penalty is not None}
    tracer, served = Tracer(network, deadline), network.servable - declined
    for extra, tail, site, head in detours[:_TRIES]:
        if cost + extra * state.fresh.distance_cost >= best.cost:
            return
        changed = legs - Counter([(tail, head)]) + Counter([(tail, site), (site, head)])
        trace = tracer.trace([LegCounts(changed, state.vehicles, not network.is_symmetric)], served)
        if trace.routes is not None:
            best.offer(Plan(trace.routes))
