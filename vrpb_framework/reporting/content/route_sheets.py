"""What a route sheet says, as text: the terminal and the web page lay out the same cells."""

from attrs import frozen

from ...model.errors import counted
from ...model.result import Trip, Visit
from . import formatting as fmt
from .formatting import printable, quantity
from .run_facts import Leg, RunFacts

WORK = "At the stop"


@frozen
class Line:
    """A leg with its two loads, then the times and the work at its end, by their headers."""

    cells: dict[str, str]
    is_late: bool


@frozen
class Sheet:
    title: str
    lines: tuple[Line, ...]


def sheets(facts: RunFacts) -> list[Sheet]:
    """Return a sheet for each vehicle, all with the same decimals."""
    instance, trips = facts.instance, facts.run.routes
    legs = [facts.legs(trip) for trip in trips]
    every = [leg for trip in legs for leg in trip]
    for_loads = fmt.exact_decimals(load for leg in every for load in (leg.goods, leg.returns))
    for_distances = fmt.decimals_for(leg.distance for leg in every)
    for_times = fmt.decimals_for(trip.back for trip in trips)

    def line(leg: Leg) -> Line:
        wait = facts.wait(leg.stop) if leg.stop and shows_waits(facts) else 0.0
        cells = {
            "From": printable(leg.origin),
            "To": printable(leg.target),
            "Distance": fmt.number(leg.distance, for_distances),
            "Goods": fmt.number(leg.goods, for_loads),
            "Returns": fmt.number(leg.returns, for_loads),
            "Window": _window(facts, leg.stop),
            "Arrive": fmt.moment(instance, leg.arrive, for_times),
            "Wait": fmt.duration(instance, wait, for_times) if wait else "",
            "Leave": fmt.moment(instance, leg.stop.leave, for_times) if leg.stop else "",
            WORK: _work(facts, leg.stop, for_times) if leg.stop else "",
        }
        return Line(cells, bool(leg.stop and facts.lateness(leg.stop)))

    def title(trip: Trip, driven: list[Leg]) -> str:
        length = fmt.distance(instance, sum(leg.distance for leg in driven))
        leaves = fmt.moment(instance, trip.depart, for_times)
        if parcel := facts.awaited(trip):
            leaves += printable(f" (on the release of {parcel.id})")
        shift = fmt.window(instance, instance.fleet.earliest, instance.fleet.latest)
        return (
            f"Vehicle {trip.vehicle}: leaves at {leaves}, {counted(len(trip.stops), 'stop')}, "
            f"{length}{shift and f', shift {shift}'}"
        )

    return [
        Sheet(title(trip, driven), tuple(map(line, driven)))
        for trip, driven in zip(trips, legs, strict=True)
    ]


def tags(facts: RunFacts, stop: Visit) -> list[str]:
    """Say what is special about a stop. A request that was revealed during the day is "new"."""
    special = {
        "new": stop.request in facts.revealed,
        "split": stop.request in facts.split,
        "waits": facts.wait(stop),
        "late": facts.lateness(stop),
    }
    return [tag for tag, applies in special.items() if applies]


def shows_waits(facts: RunFacts) -> bool:
    """Whether waits are common enough for a column of their own."""
    return bool(facts.features & {"windows", "shifts"})


def _window(facts: RunFacts, stop: Visit | None) -> str:
    request = stop and facts.request_at(stop)
    return fmt.window(facts.instance, request.earliest, request.latest) if request else ""


def _work(facts: RunFacts, stop: Visit, decimals: int) -> str:
    steps = [
        f"{verb} {quantity(amount)}"
        for verb, amount in (("deliver", stop.deliver), ("pick up", stop.pickup))
        if amount
    ]
    steps += [
        f"{'leave' if amount > 0 else 'take'} {quantity(abs(amount))} {kind}"
        for kind, amount in (("goods", stop.leave_goods), ("returns", stop.leave_returns))
        if amount
    ]
    name = "" if stop.request in (None, stop.site) else printable(f"{stop.request}: ")
    words = [tag for tag in tags(facts, stop) if tag != "waits" or not shows_waits(facts)]
    if late := facts.lateness(stop):
        words[-1] = f"{fmt.duration(facts.instance, late, decimals)} late"
    special = ", ".join(words)
    return name + (", ".join(steps) or "no service") + (f" ({special})" if special else "")
