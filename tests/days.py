"""Days for tests: small hand-made ones, and random ones under each rule."""

from pathlib import Path

from attrs import evolve
from hypothesis import strategies as st

from vrpb_framework import (
    Costs,
    Days,
    Delay,
    Event,
    Fleet,
    Instance,
    Jam,
    Request,
    Rules,
    Site,
    Traffic,
    VehicleType,
)

DATA = Path(__file__).parent / "data"

RULE_SETS = {
    "default": Rules(),
    "paper": Rules(handovers=True, surplus=False),
    "no-splits": Rules(splits=False),
    "handovers": Rules(handovers=True),
    "no-surplus": Rules(surplus=False),
    "linehaul-first": Rules(linehaul_first=True),
    "no-pickup-only": Rules(pickup_only_routes=False),
    "classic": Rules(splits=False, linehaul_first=True, pickup_only_routes=False),
    "no-pass-through": Rules(pass_through=False),
    "whole-no-surplus": Rules(splits=False, surplus=False),
}


def line_day(
    requests, events=(), *, capacity=10, rules=None, initial_routes=None, costs=None, **fleet
):
    """A day on a straight road: the depot is at 0, and site "7" is at 7."""
    names = {request.site for request in requests}
    names |= {request.site for event in events for request in event.requests}
    return Instance(
        depot="0",
        sites=[Site(name, float(name), 0.0) for name in sorted(names | {"0"}, key=float)],
        fleet=Fleet(capacity, **fleet),
        rules=rules or Rules(),
        requests=requests,
        events=events,
        initial_routes=initial_routes,
        costs=costs or Costs(),
    )


def dead_end(requests, events=(), *, rules=None, initial_routes=None, **fleet):
    """A day on which B is 99 from the depot, but 9 by way of A."""
    return Instance(
        depot="0",
        sites=[Site("0"), Site("A"), Site("B")],
        distances=[[0, 5, 99], [5, 0, 4], [99, 4, 0]],
        fleet=Fleet(10, **fleet),
        rules=rules or Rules(),
        requests=requests,
        events=events,
        initial_routes=initial_routes,
    )


@st.composite
def days(draw, rules, max_requests=8, max_sites=6):
    """A small day with awkward maps, tenths as loads, limits, and both kinds of event."""
    count = draw(st.integers(2, max_sites))
    names = [f"s{index}" for index in range(count)]
    if draw(st.booleans()):
        point = st.integers(-9, 9)
        sites, distances = [Site(name, draw(point), draw(point)) for name in names], None
    else:
        sites = [Site(name) for name in names]
        distances = [[draw(st.integers(0, 12)) for _ in names] for _ in names]
    load = st.sampled_from([0, 0, 0.1, 0.1, 0.2, 0.2, 0.3, 0.4, 0.6, 0.7])
    requests = [
        Request(
            f"r{index}",
            draw(st.sampled_from(names[1:] * 4 + names[:1])),
            draw(load),
            draw(load),
            draw(st.sampled_from([0, 0, 1, 3])),
        )
        for index in range(draw(st.integers(1, max_requests)))
    ]
    kind = draw(st.sampled_from(["time", "time", "at_stop"]))
    moment = st.integers(0, 25) if kind == "time" else st.integers(1, 4)
    moments = sorted(draw(st.lists(moment, max_size=3)))
    waves = [draw(st.integers(0, len(moments))) for _ in requests]
    cancels = [draw(st.integers(wave + 1, wave + 8)) for wave in waves]
    events = [
        Event(
            **{kind: when},
            requests=[r for r, wave in zip(requests, waves, strict=True) if wave == index],
            cancel=[r.id for r, wave in zip(requests, cancels, strict=True) if wave == index],
        )
        for index, when in enumerate(moments, 1)
    ]
    return Instance(
        depot="s0",
        sites=sites,
        distances=distances,
        fleet=Fleet(
            0.6,
            vehicles=draw(st.sampled_from([None, None, 1, 2, 3])),
            speed=draw(st.sampled_from([1, 2])),
            max_duration=draw(st.sampled_from([None, None, 18, 30])),
        ),
        rules=rules,
        requests=[r for r, wave in zip(requests, waves, strict=True) if wave == 0],
        events=events,
    )


@st.composite
def rich_days(draw, rules, *, costs=True, **sizes):
    """Such a day with any mix of windows, shifts, durations, parcels, promises and prices.

    Without `costs`, nothing has a price that depends on time.
    """

    def sometimes(*values):
        return draw(st.sampled_from([None, None, *values]))

    day = draw(days(rules, **sizes))
    parcels = not rules.handovers and draw(st.booleans())
    windows, optional = draw(st.integers(0, 3)), draw(st.booleans())

    def enriched(request):
        earliest = sometimes(3, 10, 18, 30) if windows else None
        width = sometimes(0, 4, 12, 25) if windows else None
        return evolve(
            request,
            earliest=earliest,
            latest=None if width is None else (earliest or 8) + width,
            release=sometimes(2, 9) if parcels else None,
            penalty=sometimes(0, 6, 25) if optional else None,
        )

    def price(*values):
        return sometimes(*values) if costs else None

    row = st.lists(st.integers(0, 9), min_size=len(day.sites), max_size=len(day.sites))
    return evolve(
        day,
        rules=evolve(rules, shared_goods=not parcels, promises=bool(sometimes(True))),
        durations=sometimes(True) and [draw(row) for _ in day.sites],
        fleet=evolve(
            day.fleet,
            earliest=sometimes(4),
            latest=sometimes(35, 60),
            fixed_cost=sometimes(7) or 0,
            distance_cost=sometimes(2) or 1,
            time_cost=price(0.5) or 0,
        ),
        costs=Costs(response=price(0.3) or 0, lateness=price(2), unserved=sometimes(None, 40)),
        requests=map(enriched, day.requests),
        events=[evolve(event, requests=map(enriched, event.requests)) for event in day.events],
    )


def with_any_fleet(day, choose, *, reload=True):
    """Give a day any mix of types, depots, skills and reloading. `choose` picks from a list."""

    def sometimes(*values):
        return choose([None, None, *values])

    pauses, sites = [0, 2, 5] * reload, [site.id for site in day.sites]
    types = [
        VehicleType(
            name,
            depot=sometimes(*sites[:2], sites[-1]),
            vehicles=choose([None, 1, 1, 1, 2]),
            capacity=sometimes(0.3, 0.9),
            max_duration=sometimes(None, 25, 50),
            earliest=sometimes(None, 6),
            latest=sometimes(None, 40, 70),
            reload=sometimes(*pauses),
            fixed_cost=sometimes(0, 11),
            distance_cost=sometimes(0.5, 3),
            skills=sometimes(["cold"], ["lift"], ["cold", "lift"]),
        )
        for name in ["van", "truck", "bike"][: choose([0, 1, 2, 2, 3])]
    ]
    fleet = evolve(
        day.fleet,
        vehicles=None if types else choose([None, 1, 1, 2]),
        reload=sometimes(*pauses) if types else choose(pauses or [None]),
        types=types,
    )
    skills = sorted({skill for kind in types for skill in kind.skills or ()})

    def skilled(request):
        return evolve(request, skills=[skill for skill in skills if choose([0, 0, 0, 1])])

    events = [evolve(event, requests=map(skilled, event.requests)) for event in day.events]
    return evolve(day, fleet=fleet, requests=map(skilled, day.requests), events=events)


@st.composite
def fleet_days(draw, rules, *, reload=True, costs=True, **sizes):
    """A plain or a rich day with such a fleet."""
    day = draw(days(rules, **sizes) | rich_days(rules, costs=costs, **sizes))
    return with_any_fleet(day, lambda values: draw(st.sampled_from(values)), reload=reload)


def with_any_traffic(day, choose):
    times = sorted({choose([0, 2, 5, 9, 14, 22, 33]) for _ in range(3)})
    return evolve(day, traffic=[Traffic(time, choose([0.25, 0.5, 1, 2])) for time in times])


def with_any_disruptions(day, choose, *, since=0):
    """Give a day any mix of jams, delays and overruns. With `since`, none has a time before it."""
    sites, count = [site.id for site in day.sites], sum(kind.vehicles or 3 for kind in day.kinds)

    def overrunning(requests):
        return [evolve(request, overrun=choose([0, 0, 2, 15])) for request in requests]

    def event():
        time = since + choose([0, 1, 3, 6, 10, 17])
        if choose([True, False]):
            return Event(time, jam=Jam(choose([0.2, 0.5, 1, 2]), choose([None, sites[::2]])))
        return Event(time, delay=Delay(min(count, choose([1, 1, 2, 3])), choose([1, 6, 60])))

    events = [evolve(e, requests=overrunning(e.requests)) for e in day.events]
    events += [event() for _ in range(choose([0, 1, 2, 3]))]
    return evolve(day, requests=overrunning(day.requests), events=events)


@st.composite
def changing_days(draw, rules, *, traffic=True, disruptions=True, **keys):
    """Any such day, often on several days, in traffic and with disruptions."""

    def choose(values):
        return draw(st.sampled_from(values))

    day = draw(rich_days(rules, costs=keys.get("costs", True)) | fleet_days(rules, **keys))
    if choose([False, True]):
        shifts = [kind.latest - kind.earliest for kind in day.kinds if kind.latest < 1e9]
        day = evolve(day, days=Days(choose([2, 3]), max([18, *shifts]) + choose([0, 5])))
    day = with_any_traffic(day, choose) if traffic and choose([True, False]) else day
    return with_any_disruptions(day, choose) if disruptions else day


@st.composite
def with_history(draw, days):
    """Such a day with a few past ones: its own orders, at any sites and times."""
    day = draw(days)
    site, time = st.sampled_from([site.id for site in day.sites]), st.sampled_from([0, 3, 9, 20])
    orders = st.lists(st.builds(evolve, st.sampled_from(day.all_requests), site=site), max_size=3)
    events = st.lists(st.builds(Event, time, requests=orders), min_size=1, max_size=3)
    return evolve(day, history=draw(st.lists(events, min_size=1, max_size=3)))
