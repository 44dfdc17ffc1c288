"""What a route sheet says, as text: the terminal and the web page lay out the same cells."""

from attrs import frozen

from ...model.errors import counted
from ...model.result import Trip, Visit
from . import formatting as fmt
from .formatting import printable, quantity
from .run_facts import Leg, RunFacts


@frozen
class Line:
    """A leg with its two loads, then the times and the work at its end."""

    origin: str
    target: str
    distance: str
    goods: str
    returns: str
    arrive: str
    leave: str
    work: str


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
        return Line(
            printable(leg.origin),
            printable(leg.target),
            fmt.number(leg.distance, for_distances),
            fmt.number(leg.goods, for_loads),
            fmt.number(leg.returns, for_loads),
            fmt.moment(instance, leg.arrive, for_times),
            fmt.moment(instance, leg.stop.leave, for_times) if leg.stop else "",
            _work(facts, leg.stop) if leg.stop else "",
        )

    def title(trip: Trip, driven: list[Leg]) -> str:
        length = fmt.distance(instance, sum(leg.distance for leg in driven))
        return (
            f"Vehicle {trip.vehicle}: leaves at {fmt.moment(instance, trip.depart, for_times)}, "
            f"{counted(len(trip.stops), 'stop')}, {length}"
        )

    return [
        Sheet(title(trip, driven), tuple(map(line, driven)))
        for trip, driven in zip(trips, legs, strict=True)
    ]


def tags(facts: RunFacts, stop: Visit) -> list[str]:
    """Say what is special about a stop. It is "new", as "late" would read as a delay."""
    special = {
        "new": stop.request in facts.revealed,
        "split": stop.request in facts.split,
        "waits": facts.waits(stop),
    }
    return [tag for tag, applies in special.items() if applies]


def _work(facts: RunFacts, stop: Visit) -> str:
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
    special = ", ".join(tags(facts, stop))
    return name + (", ".join(steps) or "no service") + (f" ({special})" if special else "")
