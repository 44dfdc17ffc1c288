"""The drivers' stop lists as CSV."""

from collections.abc import Iterator

from ..formats.files import FilePath
from ..formats.tables.writing import write_csv
from ..model.instance import Instance
from ..model.result import Result, Trip, Visit
from .content.formatting import moment
from .content.route_sheets import tags
from .content.run_facts import RunFacts

_CSV_HEADER = (
    *("policy", "vehicle", "stop", "site", "request", "arrive", "start", "leave"),
    *("deliver", "pickup", "leave_goods", "leave_returns", "goods", "returns", "distance", "note"),
)


def save_routes_csv(instance: Instance, result: Result, path: FilePath) -> None:
    """Write a row for each stop of each vehicle of each policy, the depot at both ends."""
    all_facts = [RunFacts(instance, run) for run in result.runs]
    rows = (row for facts in all_facts for trip in facts.run.routes for row in _rows(facts, trip))
    write_csv(path, (*_CSV_HEADER, *_place(instance, instance.depot)), rows)


def _place(instance: Instance, name: str) -> dict[str, float | None]:
    site = instance.sites[instance.position(name)]
    if instance.coordinates is None:
        return {}
    return {"x": site.x, "y": site.y} if site.lat is None else {"lat": site.lat, "lon": site.lon}


def _rows(facts: RunFacts, trip: Trip) -> Iterator[list[str | float | None]]:
    """Yield the stops with the loads on leaving and the distance from the stop before."""
    instance, legs = facts.instance, facts.legs(trip)
    start, end = (Visit(instance.depot, None, t, t, t) for t in (trip.depart, trip.back))
    notes = ["depart", *(", ".join(tags(facts, stop)) for stop in trip.stops), "back"]
    for index, stop in enumerate((start, *trip.stops, end)):
        onward = legs[min(index, len(legs) - 1)]
        times = (stop.arrive, stop.start, stop.leave)
        yield [
            *(facts.run.policy, trip.vehicle, index, stop.site, stop.request or ""),
            *(_rounded(t) if instance.start is None else moment(instance, t) for t in times),
            *(stop.deliver, stop.pickup, stop.leave_goods, stop.leave_returns),
            *(onward.goods, onward.returns),
            _rounded(legs[index - 1].distance if index else 0.0),
            notes[index],
            *_place(instance, stop.site).values(),
        ]


def _rounded(value: float) -> float:
    return float(f"{value:.10g}")
