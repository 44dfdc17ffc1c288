"""The data from which the web page's script replays a day."""

from collections import defaultdict
from typing import Any

from ...model.instance import Instance
from ...model.result import Result, Run
from ...simulation.costing import served
from ..content import formatting as fmt
from ..content.comparison import static_twin
from ..content.formatting import printable
from ..content.outcomes import outcome
from ..content.route_sheets import shows_waits
from ..content.run_facts import RunFacts
from ..content.run_map import RunMap, Track
from ..content.schedule import Schedule, meanings, schedules_of

_MAP_WIDTH = 600

Data = dict[str, Any]


def replay_data(result: Result, run_maps: list[RunMap]) -> Data:
    """Return the map and each finished run on it."""
    first, end = run_maps[0], max(run_map.facts.end for run_map in run_maps)
    instance, layout, runs = first.facts.instance, first.layout, [m.facts.run for m in run_maps]
    (_, bottom), (right, _) = first.bounds
    places = {site: index for index, site in enumerate(first.sites)}
    terms = _terms(instance)
    capacity = instance.capacity
    loads = (load for r in instance.all_requests for load in (r.delivery, r.pickup))
    return {
        "start": instance.start,
        "end": end,
        "capacity": capacity,
        "unit": fmt.distance_unit(instance),
        "decimals": {
            "time": fmt.decimals_for([end], 1),
            "distance": fmt.decimals_for(run.distance for run in runs),
            "load": min(fmt.exact_decimals([capacity, *loads]), fmt.decimals_for([capacity], 1)),
        },
        "caption": layout.caption if layout.source == "scaling" else "",
        "size": _pixel(first, right, bottom),
        "scale": first.scale,
        "sites": [_site(first, site, terms[site]) for site in first.sites],
        "schedules": _schedules(schedules_of(run_maps), end),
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
            fmt.window(instance, request.earliest, request.latest),
            f"released {fmt.window(instance, request.release, None)}" if request.release else "",
            "" if penalty is None else f"penalty {fmt.quantity(penalty)}",
        ]
        if text := ", ".join(filter(None, parts)):
            name = "" if request.id == request.site else f"{request.id}: "
            terms[request.site].append(printable(name + text))
    return terms


def _schedules(schedules: list[Schedule], end: float) -> Data | None:
    if not schedules:
        return None
    end = max(end, *(schedule.end for schedule in schedules))
    return {
        "end": end,
        "key": meanings(schedules),
        "runs": [{"labels": s.labels, "strokes": s.strokes(end)} for s in schedules],
    }


def _site(run_map: RunMap, site: str, terms: list[str]) -> Data:
    name = printable(site)
    label = "" if run_map.crowded else fmt.shortened(name, 22)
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
    done = {each.request.id: each for each in served(facts.instance, facts.run)}
    unserved, priced, requests = set(facts.run.unserved), set(facts.run.priced), []
    for request in facts.instance.all_requests:
        opens, work = facts.revealed.get(request.id, 0.0), done.get(request.id)
        fate, closes = "served", work.end if work else opens
        is_complete = work.is_complete if work else not (request.delivery or request.pickup)
        if request.id in unserved:
            fate, closes = "paid" if request.id in priced else "unserved", facts.end
        elif request.id in facts.cancelled and not is_complete:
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
