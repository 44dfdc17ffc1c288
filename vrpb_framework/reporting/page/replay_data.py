"""The data from which the web page's script replays a day."""

from collections import defaultdict
from typing import Any

from ...model.instance import Instance
from ...model.precision import Precision
from ...model.result import Result, Run
from ..content.comparison import static_twin
from ..content.formatting import (
    decimals_for,
    distance_unit,
    exact_decimals,
    printable,
    quantity,
    shortened,
    window,
)
from ..content.outcomes import outcome
from ..content.route_sheets import shows_waits
from ..content.run_facts import RunFacts
from ..content.run_map import RunMap, Track
from ..content.schedule import Schedule, has_schedule, meanings
from ..content.site_layout import Layout

_MAP_WIDTH = 600

Data = dict[str, Any]


def replay_data(instance: Instance, result: Result) -> Data | None:
    """Return the map and each finished run on it, or None if no run finished."""
    runs = [run for run in result.runs if run.status == "ok"]
    if not runs:
        return None
    layout = Layout.of(instance)
    run_maps = [RunMap(RunFacts(instance, run), layout) for run in runs]
    first, end = run_maps[0], max(run_map.facts.end for run_map in run_maps)
    schedules = [Schedule(m.facts) for m in run_maps] if has_schedule(instance) else []
    (_, bottom), (right, _) = first.bounds
    places = {site: index for index, site in enumerate(first.sites)}
    terms = _terms(instance)
    capacity = instance.fleet.capacity
    loads = (load for r in instance.all_requests for load in (r.delivery, r.pickup))
    return {
        "start": instance.start,
        "end": end,
        "capacity": capacity,
        "unit": distance_unit(instance),
        "decimals": {
            "time": decimals_for([end], 1),
            "distance": decimals_for(run.distance for run in runs),
            "load": min(exact_decimals([capacity, *loads]), decimals_for([capacity], 1)),
        },
        "caption": layout.caption if layout.source == "scaling" else "",
        "size": _pixel(first, right, bottom),
        "scale": first.scale,
        "sites": [_site(first, site, terms[site]) for site in first.sites],
        "schedules": _schedules(schedules, end) if schedules else None,
        "runs": [_run(run_map, places) for run_map in run_maps],
        "shown": _opening_pair(result, runs),
    }


def _opening_pair(result: Result, runs: list[Run]) -> list[int]:
    """Open on the best run, to the right of its static twin or else of the first other run."""
    best = result.best or runs[0]
    other = static_twin(result, best) or next((run for run in runs if run is not best), best)
    return [next(i for i, run in enumerate(runs) if run is shown) for shown in (other, best)]


def _pixel(run_map: RunMap, x: float, y: float) -> list[float]:
    low, high = run_map.bounds
    zoom = _MAP_WIDTH / (high - low).max()
    return [round(float(offset * zoom), 1) for offset in (x - low[0], high[1] - y)]


def _terms(instance: Instance) -> dict[str, list[str]]:
    """Describe the windows and prices of the requests at each site."""
    terms = defaultdict(list)
    for request in instance.all_requests:
        penalty = instance.penalty_of(request)
        parts = [
            window(instance, request.earliest, request.latest),
            f"released {window(instance, request.release, None)}" if request.release else "",
            "" if penalty is None else f"penalty {quantity(penalty)}",
        ]
        if text := ", ".join(filter(None, parts)):
            name = "" if request.id == request.site else f"{request.id}: "
            terms[request.site].append(printable(name + text))
    return terms


def _schedules(schedules: list[Schedule], end: float) -> Data:
    end = max(end, *(schedule.end for schedule in schedules))
    return {
        "end": end,
        "key": meanings(schedules),
        "runs": [{"labels": s.labels, "strokes": s.strokes(end)} for s in schedules],
    }


def _site(run_map: RunMap, site: str, terms: list[str]) -> Data:
    name = printable(site)
    label = "" if run_map.crowded else shortened(name, 22)
    title = "\n".join([name, *terms])
    return {"title": title, "label": label, "at": _pixel(run_map, *run_map.point(site))}


def _run(run_map: RunMap, places: dict[str, int]) -> Data:
    facts = run_map.facts
    return {
        "policy": printable(facts.run.policy),
        "outcome": outcome(facts),
        "events": facts.event_times,
        "requests": _requests(facts, places),
        "marks": {
            kind: [places[site] for site in run_map.marks.get(kind, ()) if site in places]
            for kind in ("split", "handover")
        },
        "vehicles": [_vehicle(run_map, track) for track in run_map.tracks],
    }


def _requests(facts: RunFacts, places: dict[str, int]) -> list[Data]:
    """Say when each request opens and closes, and how it ends."""
    served: dict[str | None, tuple[float, float]] = {}
    for stop in facts.stops:
        amount, time = served.get(stop.request, (0.0, 0.0))
        served[stop.request] = amount + stop.deliver + stop.pickup, max(time, facts.done(stop))
    tolerance = 2 * Precision.of(facts.instance.fleet.capacity).tolerance
    unserved, priced, requests = set(facts.run.unserved), set(facts.run.priced), []
    for request in facts.instance.all_requests:
        opens = facts.revealed.get(request.id, 0.0)
        amount, closes = served.get(request.id, (0.0, opens))
        fate, left = "served", request.delivery + request.pickup - amount
        if request.id in unserved:
            fate, closes = "paid" if request.id in priced else "unserved", facts.end
        elif request.id in facts.cancelled and left > tolerance:
            fate, closes = "cancelled", facts.cancelled[request.id]
        elif request.id in facts.late:
            fate = "tardy"
        requests.append(
            {
                "site": places[request.site],
                "late": request.id in facts.revealed,
                "opens": opens,
                "closes": closes,
                "fate": fate,
                "earliest": request.earliest or 0,
                # One that is served in time is never overdue, though its service may end later.
                "latest": None if fate == "served" else request.latest,
            }
        )
    return requests


def _vehicle(run_map: RunMap, track: Track) -> Data:
    """Give each leg its loads, which hold until `until`, when the next stop's work starts."""
    facts = run_map.facts
    legs = [
        {
            "curve": [_pixel(run_map, *point) for point in arc.controls],
            "to": printable(arc.leg.target),
            "depart": arc.leg.depart,
            "arrive": arc.leg.arrive,
            "until": arc.leg.stop.start if arc.leg.stop else arc.leg.arrive,
            "done": facts.done(arc.leg.stop) if arc.leg.stop and shows_waits(facts) else None,
            "distance": arc.leg.distance,
            "goods": arc.leg.goods,
            "returns": arc.leg.returns,
        }
        for arc in track.arcs
    ]
    return {"number": track.trip.vehicle, "colour": track.colour, "legs": legs}
