"""Tell when requests were left although vehicles could have gone out again."""

from collections import Counter
from collections.abc import Iterator

from ...model.instance import Instance
from ...model.result import Result, Run

# How the reasons begin that another trip could remove.
_FOR_WANT_OF_A_TRIP = (
    "fleet used up",
    "the vehicles that suit it are used up",
    "no vehicle has the time or the room left",
    "dropped from an earlier plan",
)


def fleet_used_up(instance: Instance, result: Result) -> Iterator[str]:
    """Yield advice if a run left a request whose vehicles had made the one trip that they may."""
    if any(_wants_a_trip(instance, run) for run in result.runs):
        who = "A vehicle of a type without `reload`" if instance.fleet.types else "Each vehicle"
        unit = "units of time" if instance.start is None else "minutes"
        yield (
            f"{who} makes one trip, and that used up the fleet. With --reload T it goes out again "
            f"after T {unit} at its depot."
        )


def _wants_a_trip(instance: Instance, run: Run) -> bool:
    trips = Counter(trip.type for trip in run.routes)
    spent = [k for k in instance.kinds if k.reload is None and trips[k.name] == k.vehicles]
    # Another program may give no reasons.
    whys = {name: run.reasons.get(name) for name in run.unserved}
    left = {name for name, why in whys.items() if not why or why.startswith(_FOR_WANT_OF_A_TRIP)}
    needs = {request.skills for request in instance.all_requests if request.id in left}
    return any(kind.skills.issuperset(skills) for kind in spent for skills in needs)
