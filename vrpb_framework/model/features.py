"""The features of the model that a policy has to know about, by the names in `honours`."""

import math
from collections.abc import Iterable

from .fleet import Kind
from .instance import Instance
from .orders import Request

# A feature that is added to the model stays out of this set. Policies that were written without
# it then decline the instances that use it.
STANDARD_FEATURES = frozenset(
    {
        "cancellations",
        "events",
        "limited_fleet",
        "linehaul_first",
        "max_duration",
        "no_pickup_only_routes",
        "no_splits",
        "no_surplus",
    }
)
COST_FEATURES = frozenset(
    {
        "distance_cost",
        "fixed_cost",
        "lateness_cost",
        "optional_requests",
        "response_cost",
        "time_cost",
    }
)
TIME_FEATURES = frozenset(
    {"days", "disruptions", "durations", "parcels", "reload", "shifts", "traffic", "windows"}
)
FLEET_FEATURES = frozenset({"depots", "reload", "skills", "vehicle_types"})
ALL_FEATURES = STANDARD_FEATURES | COST_FEATURES | TIME_FEATURES | FLEET_FEATURES | {"promises"}


def standard_features(instance: Instance) -> frozenset[str]:
    rules, kinds = instance.rules, instance.kinds
    return _used(
        cancellations=any(event.cancel for event in instance.events),
        events=bool(instance.events),
        limited_fleet=any(kind.vehicles is not None for kind in kinds),
        linehaul_first=rules.linehaul_first,
        max_duration=any(kind.max_duration < math.inf for kind in kinds),
        no_pickup_only_routes=not rules.pickup_only_routes,
        no_splits=not rules.splits,
        no_surplus=not rules.surplus,
    )


def further_features(instance: Instance, requests: Iterable[Request]) -> frozenset[str]:
    """Return the features beyond the standard ones that a day has with these requests."""
    costs = instance.costs
    return request_features(requests).union(
        _used(
            days=instance.day_count > 1,
            depots=len(instance.depots) > 1,
            durations=instance.durations is not None,
            lateness_cost=costs.lateness is not None,
            optional_requests=costs.unserved is not None,
            parcels=not instance.rules.shared_goods,
            promises=instance.rules.promises,
            response_cost=costs.response > 0,
            traffic=any(change.factor != 1 for change in instance.traffic),
            vehicle_types=len(instance.kinds) * instance.day_count > 1,
        ),
        *map(_kind_features, instance.kinds),
    )


def whole_day_features(instance: Instance) -> frozenset[str]:
    """Return those that a day has once all its events have come."""
    disruptions = _used(disruptions=instance.is_disrupted)
    return further_features(instance, instance.all_requests) | disruptions


def request_features(requests: Iterable[Request]) -> frozenset[str]:
    features = set()
    for request in requests:
        if request.penalty is not None:
            features.add("optional_requests")
        if request.earliest or request.latest is not None:
            features.add("windows")
        if request.skills:
            features.add("skills")
    return frozenset(features)


def _kind_features(kind: Kind) -> frozenset[str]:
    return _used(
        distance_cost=kind.distance_cost != 1,
        fixed_cost=kind.fixed_cost > 0,
        reload=kind.reload is not None,
        shifts=kind.earliest > 0 or kind.latest < math.inf,
        time_cost=kind.time_cost > 0,
    )


def _used(**features: bool) -> frozenset[str]:
    return frozenset(name for name, is_used in features.items() if is_used)
