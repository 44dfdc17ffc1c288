"""What a policy is told about an instance before the day, so that it can decline."""

from attrs import frozen

from ..model.instance import Instance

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


@frozen
class Outline:
    """The restrictions that an instance uses, and its size. It gives no request away."""

    features: frozenset[str]
    sites: int
    requests: int

    @classmethod
    def of(cls, instance: Instance) -> "Outline":
        rules, fleet = instance.rules, instance.fleet
        used = {
            "cancellations": any(event.cancel for event in instance.events),
            "events": bool(instance.events),
            "limited_fleet": fleet.vehicles is not None,
            "linehaul_first": rules.linehaul_first,
            "max_duration": fleet.max_duration is not None,
            "no_pickup_only_routes": not rules.pickup_only_routes,
            "no_splits": not rules.splits,
            "no_surplus": not rules.surplus,
        }
        features = frozenset(name for name, applies in used.items() if applies)
        return cls(features, len(instance.sites), len(instance.all_requests))
