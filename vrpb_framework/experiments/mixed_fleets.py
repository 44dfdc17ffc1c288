"""Give a generated day several sizes of vehicle, several depots, and a skill."""

import math
from itertools import product

import numpy as np
from attrs import evolve

from ..model.fleet import VehicleType
from ..model.instance import Instance
from ..model.orders import Site
from ..model.validation import check_number

SKILL = "cold"

_MOST_SIZES = 20
_MOST_DEPOTS = 40
_RING = 18.0
_DEARER_WITH_SKILL = 1.25


def check_mix(types: int, depots: int, skills: float) -> None:
    check_number("types", types, low=1, high=_MOST_SIZES, whole=True)
    check_number("depots", depots, low=1, high=_MOST_DEPOTS, whole=True)
    check_number("skills", skills, high=1)


def with_mixed_fleet(day: Instance, types: int, depots: int, skills: float, seed: int) -> Instance:
    """Return a static day with its number of vehicles of each size at each depot."""
    check_mix(types, depots, skills)
    if types == depots == 1 and not skills:
        return day
    turns = [2 * math.pi * k / (depots - 1) for k in range(depots - 1)]
    others = [
        Site(f"D{k}", round(_RING * math.cos(turn), 4), round(_RING * math.sin(turn), 4))
        for k, turn in enumerate(turns, 2)
    ]
    # Each has a name, a capacity, and its share of the fleet's fixed and distance costs.
    sizes = [(f"size-{k}", k / types, (1 + k / types) / 2) for k in range(types, 0, -1)]
    sizes += [(SKILL, 1.0, _DEARER_WITH_SKILL)] * bool(skills)
    fleet, homes = day.fleet, [day.depot, *(site.id for site in others)]
    kinds = [
        VehicleType(
            name if depots == 1 else f"{name}@{depot}",
            depot=depot,
            vehicles=fleet.vehicles,
            capacity=round(capacity, 6),
            fixed_cost=round(share * fleet.fixed_cost, 6),
            distance_cost=round(share * fleet.distance_cost, 6),
            skills=[SKILL] if name == SKILL else None,
        )
        for (name, capacity, share), depot in product(sizes, homes)
    ]
    ranks = np.random.default_rng([seed, 3]).permutation(len(day.requests))
    requests = [
        evolve(request, skills=[SKILL]) if rank < int(skills * len(ranks) + 0.5) else request
        for request, rank in zip(day.requests, ranks, strict=True)
    ]
    fleet = evolve(fleet, vehicles=None, types=kinds)
    return evolve(day, sites=[*day.sites, *others], fleet=fleet, requests=requests)
