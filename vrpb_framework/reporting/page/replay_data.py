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
from ..content.run_map import Arc, RunMap, Track
from ..content.schedule import RowLabel, lanes, meanings, schedules_of

_MAP_WIDTH = 600

Data = dict[str, Any]


def replay_data(result: Result, run_maps: list[RunMap]) -> Data:
    """Return the map and each finished run on it."""
    first, end = run_maps[0], max(run_map.facts.end for run_map in run_maps)
    instance, layout, runs = first.facts.instance, first.layout, [m.facts.run for m in run_maps]
    (_, bottom), (right, _) = first.bounds
    places = {site: index for index, site in enumerate(first.sites)}
    terms = _terms(instance)
    capacities = [kind.capacity for kind in instance.kinds]
    loads = (load for r in instance.all_requests for load in (r.delivery, r.pickup))
    return {
        "start": instance.start,
        "end": end,
        "unit": fmt.distance_unit(instance),
        "decimals": {
            "time": fmt.decimals_for([end], 1),
            "distance": fmt.decimals_for(run.distance for run in runs),
            "load": min(
                fmt.exact_decimals([*capacities, *loads]), fmt.decimals_for([min(capacities)], 1)
            ),
        },
        "caption": layout.caption if layout.source == "scaling" else "",
        "size": _pixel(first, right, bottom),
        "scale": first.scale,
        "sites": [_site(first, site, terms[site]) for site in first.sites],
        "schedules": _schedules(run_maps, end),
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
    """Describe the windows, prices and skills of the requests at each site."""
    terms = defaultdict(list)
    for request in instance.all_requests:
        penalty = instance.penalty_of(request)
        parts = [
            fmt.window(instance, request.earliest, request.latest),
            f"released {fmt.window(instance, request.release, None)}" if request.release else "",
            "" if penalty is None else f"penalty {fmt.quantity(penalty)}",
            f"needs: {fmt.skills(request.skills)}" if request.skills else "",
        ]
        if text := ", ".join(filter(None, parts)):
            name = "" if request.id == request.site else f"{request.id}: "
            terms[request.site].append(printable(name + text))
    return terms


def _schedules(run_maps: list[RunMap], end: float) -> Data | None:
    """Return each run's charts: a row for each vehicle, and one for each stop, as the day needs."""
    runs, schedules = [run_map.facts for run_map in run_maps], schedules_of(run_maps)
    end, charts = max([end, *(schedule.end for schedule in schedules)]), {}
    if runs[0].features & {"reload", "vehicle_types"}:
        charts["lanes"] = [
            (
                [RowLabel(f"Vehicle {d.label}", d.colour, True) for d in facts.duties],
                lanes(facts, end),
            )
            for facts in runs
        ]
    if schedules:
        charts["stops"] = [(schedule.labels, schedule.strokes(end)) for schedule in schedules]
    strokes = (stroke for chart in charts.values() for _, drawn in chart for stroke in drawn)
    return {"end": end, "key": meanings(runs, strokes), "charts": charts} if charts else None


def _site(run_map: RunMap, site: str, terms: list[str]) -> Data:
    name, is_depot = printable(site), site in run_map.facts.instance.depots
    return {
        "title": "\n".join([name, *terms]),
        "label": fmt.shortened(name, 22) if is_depot or not run_map.crowded else "",
        "at": _pixel(run_map, *run_map.point(site)),
        "isDepot": is_depot,
    }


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
    duty, legs = track.duty, []
    for index, arcs in enumerate(track.trips):
        legs += [_leg(run_map, arc) | {"trip": index + 1} for arc in arcs]
        legs[-1]["done"] = duty.free_at(index + 1)
    about = [printable(duty.kind.name or ""), *duty.terms(run_map.facts.instance)]
    return {
        "number": duty.vehicle,
        "label": duty.label,
        "title": ", ".join(filter(None, about)),
        "colour": duty.colour,
        "capacity": duty.kind.capacity,
        "legs": legs,
    }


def _leg(run_map: RunMap, arc: Arc) -> Data:
    """Give a leg its loads, which hold until `until`. The work at its end lasts until `done`."""
    facts, leg = run_map.facts, arc.leg
    return {
        "curve": [_pixel(run_map, *point) for point in arc.controls],
        "to": printable(leg.target),
        "isHome": leg.stop is None,
        "depart": leg.depart,
        "arrive": leg.arrive,
        "until": leg.stop.start if leg.stop else leg.arrive,
        "done": facts.done(leg.stop) if leg.stop and shows_waits(facts) else None,
        "distance": leg.distance,
        "goods": leg.goods,
        "returns": leg.returns,
    }
