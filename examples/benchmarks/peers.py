"""Other solvers, called directly with their default settings.

Each returns routes as the place of a type in `day.kinds`, and sites, with None for a reload.
"""

import math

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from vrpb_framework import Outline, Policy

# Its own collection of instances takes three decimals for those that are not rounded.
_ROUNDINGS = {
    "dimacs": "dimacs",
    "nearest": "round",
    "": "round",
    "exact": "exact",
    "none": "exact",
}


def by_pyvrp(path, rounding, day, seed, seconds):
    # Its own reader knows VRPLIB's common problems, but not the sections of LKH-3 or JD's files.
    data = pyvrp.read(path, _ROUNDINGS[rounding]) if path.suffix == ".vrp" else _pyvrp_data(day)
    if data.num_profiles > 1:
        # The reader bars a client by a huge distance and time. The penalty on that time overflows.
        times = np.rint(1000 * day.travel(*_pairs(day))).astype(np.int64)
        data = data.replace(duration_matrices=[times] * data.num_profiles)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return [
        (
            r.vehicle_type(),
            [data.client(s.idx).location if s.is_client() else None for s in r][1:-1],
        )
        for r in best.routes()
    ]


def by_hgs(path, rounding, day, seed, seconds):
    import hygese

    demands = np.zeros(len(day.sites))
    demands[[day.position(r.site) for r in day.requests]] = [r.delivery for r in day.requests]
    # It needs the coordinates, beside the matrix, for its SWAP* moves.
    x, y = day.coordinates.T
    data = {"x_coordinates": x, "y_coordinates": y, "distance_matrix": day.between(*_pairs(day))}
    data |= {"demands": demands, "vehicle_capacity": day.fleet.capacity}
    parameters = hygese.AlgorithmParameters(timeLimit=seconds, seed=seed)
    return [(0, r) for r in hygese.Solver(parameters, verbose=False).solve_cvrp(data).routes]


PEERS = {"PyVRP": by_pyvrp, "HGS": by_hgs}


def _pairs(day):
    sites = np.arange(len(day.sites))
    return sites[:, None], sites[None, :]


def _pyvrp_data(day):
    """Scale costs, times and loads alike, as PyVRP's own `exact` rounding does.

    Days with windows are scaled so finely that their loads are exact. Travel times are rounded up,
    so what PyVRP finds feasible is.
    """
    fleet, costs = day.fleet, day.fleet.distance_cost * day.between(*_pairs(day))
    is_timed = not Outline.of(day).features <= Policy.honours
    scale = 10**6 if is_timed else 1 if np.array_equal(costs, costs.round()) else 1000

    def window(owner):
        closes = {} if owner.latest is None else {"tw_late": math.floor(owner.latest * scale)}
        return {"tw_early": math.ceil((owner.earliest or 0) * scale), **closes}

    clients = [
        pyvrp.Client(
            day.position(request.site),
            delivery=[round(request.delivery * scale)],
            pickup=[round(request.pickup * scale)],
            service_duration=math.ceil(request.service * scale),
            **window(request),
        )
        for request in day.requests
    ]
    vehicles = pyvrp.VehicleType(
        min(len(clients), fleet.vehicles or len(clients)),
        [round(fleet.capacity * scale)],
        fixed_cost=round(fleet.fixed_cost * scale),
        **window(fleet),
    )
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in day.sites],
        clients=clients,
        depots=[pyvrp.Depot(day.position(day.depot))],
        vehicle_types=[vehicles],
        distance_matrices=[np.rint(costs * scale).astype(np.int64)],
        duration_matrices=[np.ceil(day.travel(*_pairs(day)) * scale * is_timed).astype(np.int64)],
    )
