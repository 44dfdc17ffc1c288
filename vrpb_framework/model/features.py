"""The features of the model that a policy has to know about, by the names in `honours`."""

from collections.abc import Iterable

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
TIME_FEATURES = frozenset({"durations", "parcels", "shifts", "windows"})
ALL_FEATURES = STANDARD_FEATURES | COST_FEATURES | TIME_FEATURES | {"promises"}


def standard_features(instance: Instance) -> frozenset[str]:
    rules, fleet = instance.rules, instance.fleet
    return _used(
        cancellations=any(event.cancel for event in instance.events),
        events=bool(instance.events),
        limited_fleet=fleet.vehicles is not None,
        linehaul_first=rules.linehaul_first,
        max_duration=fleet.max_duration is not None,
        no_pickup_only_routes=not rules.pickup_only_routes,
        no_splits=not rules.splits,
        no_surplus=not rules.surplus,
    )


def further_features(instance: Instance, requests: Iterable[Request]) -> frozenset[str]:
    """Return the features beyond the standard ones that a day has with these requests."""
    fleet, costs, given = instance.fleet, instance.costs, list(requests)
    return _used(
        distance_cost=fleet.distance_cost != 1,
        durations=instance.durations is not None,
        fixed_cost=fleet.fixed_cost > 0,
        lateness_cost=costs.lateness is not None,
        optional_requests=costs.unserved is not None or any(r.penalty is not None for r in given),
        parcels=not instance.rules.shared_goods,
        promises=instance.rules.promises,
        response_cost=costs.response > 0,
        shifts=bool(fleet.earliest) or fleet.latest is not None,
        time_cost=fleet.time_cost > 0,
        windows=any(r.earliest or r.latest is not None for r in given),
    )


def _used(**features: bool) -> frozenset[str]:
    return frozenset(name for name, is_used in features.items() if is_used)
