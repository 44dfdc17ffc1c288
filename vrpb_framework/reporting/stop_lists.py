"""The drivers' stop lists as CSV."""

from collections.abc import Iterator

from attrs import asdict

from ..formats.files import FilePath
from ..formats.tables.writing import write_csv
from ..model.instance import Instance
from ..model.orders import Request
from ..model.result import Result, Trip, Visit
from .content.ranking import costed
from .content.route_sheets import tags
from .content.run_facts import RunFacts, features_of

_CSV_HEADER = (
    *("policy", "vehicle", "stop", "site", "request", "arrive", "start", "leave"),
    *("deliver", "pickup", "leave_goods", "leave_returns", "goods", "returns", "distance", "note"),
)
# The columns that only some days have, and the feature that brings each.
_FURTHER = {
    "earliest": {"windows", "shifts"},
    "latest": {"windows", "shifts"},
    "wait": {"windows", "shifts"},
    "late": {"lateness_cost"},
    "release": {"releases"},
    "penalty": {"optional_requests"},
}

_Row = dict[str, str | float | None]


def save_routes_csv(instance: Instance, result: Result, path: FilePath) -> None:
    """Write a row for each stop of each vehicle of each policy, the depot at both ends.

    On a day with optional requests, each request that was left has a row without a vehicle.
    """
    used = features_of(instance)
    further = [name for name, features in _FURTHER.items() if features & used]
    header = (*_CSV_HEADER, *_place(instance, instance.depot), *further)
    all_facts = [RunFacts(instance, run) for run in costed(instance, result).runs]
    rows = ({"policy": facts.run.policy} | row for facts in all_facts for row in _rows(facts))
    write_csv(path, header, ([row.get(name) for name in header] for row in rows))


def _place(instance: Instance, name: str) -> _Row:
    site = instance.sites[instance.position(name)]
    if instance.coordinates is None:
        return {}
    return {"x": site.x, "y": site.y} if site.lat is None else {"lat": site.lat, "lon": site.lon}


def _rows(facts: RunFacts) -> Iterator[_Row]:
    instance, run = facts.instance, facts.run
    for trip in run.routes:
        yield from _stops(facts, trip)
    priced = set(run.priced)
    for name in run.unserved if "optional_requests" in facts.features else ():
        fate = "paid for" if name in priced else "missed"
        row: _Row = {
            "request": name,
            "note": ": ".join(filter(None, [fate, run.reasons.get(name)])),
        }
        if request := facts.requests.get(name):
            row |= (
                {"site": request.site} | _place(instance, request.site) | _terms(instance, request)
            )
        yield row


def _stops(facts: RunFacts, trip: Trip) -> Iterator[_Row]:
    """Yield the stops with the loads on leaving and the distance from the stop before."""
    instance, legs, parcel = facts.instance, facts.legs(trip), facts.awaited(trip)
    start, end = (Visit(instance.depot, None, t, t, t) for t in (trip.depart, trip.back))
    shift = _times(instance, earliest=instance.fleet.earliest, latest=instance.fleet.latest)
    details: list[_Row] = [
        {"note": "depart"} | shift | _times(instance, release=parcel.release if parcel else None),
        *(_details(facts, stop) for stop in trip.stops),
        {"note": "back"} | shift,
    ]
    for index, stop in enumerate((start, *trip.stops, end)):
        onward = legs[min(index, len(legs) - 1)]
        yield {
            **asdict(stop),
            **_times(instance, arrive=stop.arrive, start=stop.start, leave=stop.leave),
            "vehicle": trip.vehicle,
            "stop": index,
            "goods": onward.goods,
            "returns": onward.returns,
            "distance": _rounded(legs[index - 1].distance if index else 0.0),
            **_place(instance, stop.site),
            **details[index],
        }


def _details(facts: RunFacts, stop: Visit) -> _Row:
    request = facts.request_at(stop)
    return {
        "note": ", ".join(tags(facts, stop)),
        "wait": _rounded(facts.wait(stop)),
        "late": _rounded(facts.lateness(stop)),
        **(_terms(facts.instance, request) if request else {}),
    }


def _terms(instance: Instance, request: Request) -> _Row:
    times = {"earliest": request.earliest, "latest": request.latest, "release": request.release}
    return _times(instance, **times) | {"penalty": instance.penalty_of(request)}


def _times(instance: Instance, **times: float | None) -> _Row:
    write = _rounded if instance.start is None else instance.clock
    return {name: write(time) for name, time in times.items() if time is not None}


def _rounded(value: float) -> float:
    return float(f"{value:.10g}")
