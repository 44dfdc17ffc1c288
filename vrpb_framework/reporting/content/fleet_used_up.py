"""Tell when requests were left although vehicles could have gone out again."""

from collections import Counter
from collections.abc import Iterator

from ...model.instance import Instance
from ...model.orders import Request
from ...model.result import Result, Run
from ...simulation.replay import reveal_times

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
        trip = "one trip a day" if instance.day_count > 1 else "one trip"
        yield (
            f"{who} makes {trip}, and that used up the fleet. With --reload T it goes out again "
            f"after T {unit} at its depot."
        )


def _wants_a_trip(instance: Instance, run: Run) -> bool:
    single = {kind.name: kind for kind in instance.kinds if kind.reload is None}
    own = (trip for trip in run.routes if trip.type in single)
    trips = Counter((trip.type, instance.day_of(trip.type, trip.depart)) for trip in own)
    spent = [(name, day) for (name, day), count in trips.items() if count == single[name].vehicles]
    # Another program may give no reasons.
    whys = {name: run.reasons.get(name) for name in run.unserved}
    left = {name for name, why in whys.items() if not why or why.startswith(_FOR_WANT_OF_A_TRIP)}
    revealed = reveal_times(instance, run)

    def suits(request: Request, name: str | None, day: int) -> bool:
        begins, ends = instance.shift(name, day)
        is_hard = request.latest is not None and instance.costs.lateness is None
        opens = max(revealed[request.id], request.earliest or 0.0, request.release or 0.0)
        is_open = opens <= ends and not (is_hard and (request.latest or 0.0) < begins)
        return single[name].skills.issuperset(request.skills) and (is_open or not instance.days)

    return any(suits(r, *shift) for r in instance.all_requests if r.id in left for shift in spent)
