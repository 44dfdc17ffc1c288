"""Small random days that mix every key of the model."""

import numpy as np
from attrs import evolve

from vrpb_framework import (
    Costs,
    Days,
    Delay,
    Event,
    Fleet,
    Jam,
    Rules,
    Traffic,
    VehicleType,
    generate,
)

SIZES = (4, 7, 12, 25)


class Dice:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def chance(self, share):
        return bool(self.rng.random() < share)

    def one_of(self, *values):
        return values[self.rng.integers(len(values))]

    def maybe(self, share, low, high):
        """Return a whole number of that range with this chance, and otherwise None."""
        return float(self.rng.integers(low, high + 1)) if self.chance(share) else None


def random_day(seed, sizes=SIZES):
    day, dice = steady_day(seed, sizes), Dice([seed, 1])
    day = _with_days(day, dice) if dice.chance(0.35) else day
    day = _with_traffic(day, dice) if dice.chance(0.45) else day
    return _with_disruptions(day, dice) if dice.chance(0.6) else day


def steady_day(seed, sizes=SIZES):
    """Return a single day on which travel and service times never change."""
    dice = Dice(seed)
    day = generate(
        dice.one_of(*sizes),
        dod=dice.one_of(0, 0.3, 0.6),
        waves=dice.one_of(1, 2, 5),
        load=dice.one_of(1, 2.5, 5),
        rules=_rules(dice),
        seed=seed,
    )
    # Half of the days price no customer's time, since several policies decline those that do.
    prices_time = dice.chance(0.5)
    costs = Costs(
        response=dice.one_of(0, 0.1) * prices_time,
        lateness=dice.maybe(0.5 * prices_time, 0, 3),
        unserved=dice.maybe(0.15, 20, 120),
    )
    fleet = Fleet(
        1.0,
        vehicles=dice.one_of(None, None, 2, 5),
        speed=dice.one_of(1.0, 2.0),
        max_duration=dice.maybe(0.4, 70, 160),
        earliest=dice.maybe(0.3, 1, 20),
        latest=dice.maybe(0.4, 120, 300),
        fixed_cost=dice.maybe(0.3, 5, 60) or 0.0,
        distance_cost=dice.one_of(1.0, 1.0, 0.5, 3.0),
        time_cost=dice.one_of(0.0, 0.4) * dice.chance(0.6),
    )
    day = _with_roads(_with_events(_with_requests(day, dice), dice), dice)
    day = evolve(day, name=f"random-{seed}", fleet=fleet, costs=costs)
    return _with_history(_with_fleet(day, dice) if dice.chance(0.6) else day, dice)


def _with_days(day, dice):
    """Repeat the shifts, often with no night between them, and move some orders to later days."""
    shifts = [kind.latest - kind.earliest for kind in day.kinds if kind.latest < np.inf]
    days = Days(dice.one_of(2, 3, 5), max([120.0, *shifts]) + dice.one_of(0, 0, 30, 600))

    def moved(request, by):
        times = {"earliest": by, "release": by, "latest": by + dice.one_of(0, days.length)}
        given = {key: getattr(request, key) for key in times}
        return evolve(request, **{k: t + times[k] for k, t in given.items() if t is not None})

    def later(requests, least=0):
        return [moved(r, days.length * dice.rng.integers(least, days.count)) for r in requests]

    def event(old):
        index = dice.rng.integers(days.count) if old.time is not None else 0
        time = None if old.time is None else old.time + index * days.length
        return evolve(old, time=time, requests=later(old.requests, index))

    events, history = map(event, day.events), [map(event, past) for past in day.history]
    return evolve(day, days=days, requests=later(day.requests), events=events, history=history)


def _horizon(day):
    return day.days.count * day.days.length if day.days else 160


def _with_traffic(day, dice):
    times = np.unique(dice.rng.integers(_horizon(day), size=dice.one_of(1, 2, 4, 12)))
    factors = (dice.one_of(0.1, 0.4, 0.7, 1.0, 1.0, 1.6) for _ in times)
    return evolve(day, traffic=map(Traffic, times.tolist(), factors))


def _with_disruptions(day, dice):
    """Add any of jams, delays and overruns. Some come at a stop, or with another event."""
    vehicles = min(4, sum(kind.vehicles or 4 for kind in day.kinds))
    share, longest = dice.one_of(0, 0.2, 0.7), dice.one_of(3, 30, 150)

    def when():
        if dice.chance(0.1):
            return {"at_stop": dice.one_of(1, 2, 4)}
        start = day.days.length * dice.rng.integers(day.days.count) if day.days else 0
        times = [0.0, *(event.time for event in day.events if event.time is not None)]
        return {"time": dice.one_of(*times) if dice.chance(0.2) else start + dice.maybe(1, 0, 140)}

    def jam():
        sites = [site.id for site in day.sites if dice.chance(0.4)]
        return Event(
            **when(), jam=Jam(dice.one_of(0.1, 0.5, 1, 2), dice.one_of(None, sites, sites))
        )

    def delay():
        vehicle = int(dice.rng.integers(vehicles)) + 1
        return Event(**when(), delay=Delay(vehicle, dice.maybe(1, 0, longest)))

    def overrunning(requests):
        return [evolve(r, overrun=dice.maybe(share, 1, longest) or 0.0) for r in requests]

    events = [evolve(event, requests=overrunning(event.requests)) for event in day.events]
    events += [make() for make in (jam, delay) for _ in range(dice.one_of(0, 1, 3))]
    return evolve(day, requests=overrunning(day.requests), events=events)


def _with_history(day, dice):
    """Add a few past days: orders like today's, at any sites and times."""

    def event():
        orders = [dice.one_of(*day.all_requests) for _ in range(dice.one_of(1, 3, 6))]
        requests = [evolve(order, site=dice.one_of(*day.sites).id) for order in orders]
        return Event(time=dice.rng.uniform(0, 120), requests=requests)

    days = [[event() for _ in range(dice.one_of(1, 2, 5))] for _ in range(dice.one_of(1, 4))]
    return evolve(day, history=days)


def _with_fleet(day, dice):
    """Add any of reloading, types, depots and skills. A depot may be at a customer's site."""
    depots = [day.sites[index].id for index in dice.rng.integers(len(day.sites), size=2)]
    reloads = dice.one_of(0, 0.5, 1)
    types = [
        VehicleType(
            name,
            depot=dice.one_of(None, None, *depots),
            vehicles=dice.one_of(None, 1, 1, 3),
            capacity=dice.one_of(None, 0.5, 1.6),
            max_duration=dice.maybe(0.3, 100, 400),
            earliest=dice.maybe(0.3, 0, 40),
            latest=dice.maybe(0.3, 150, 500),
            reload=dice.maybe(reloads, 0, 10),
            fixed_cost=dice.maybe(0.4, 0, 60),
            distance_cost=dice.one_of(None, 0.5, 2.0),
            time_cost=dice.one_of(None, None, 0.0, 0.3),
            skills=dice.one_of(None, ["cold"], ["lift"], ["cold", "lift"]),
        )
        for name in ("van", "truck", "bike")[: dice.one_of(0, 1, 2, 3, 3)]
    ]
    skills = sorted({skill for kind in types for skill in kind.skills or ()})

    def skilled(requests):
        return [evolve(r, skills=[s for s in skills if dice.chance(0.15)]) for r in requests]

    fleet = evolve(
        day.fleet,
        vehicles=None if types else dice.one_of(None, 1, 2, 3),
        reload=dice.maybe(reloads / 2 if types else 1, 0, 10),
        types=types,
    )
    events = [evolve(event, requests=skilled(event.requests)) for event in day.events]
    return evolve(day, fleet=fleet, requests=skilled(day.requests), events=events)


def _rules(dice):
    handovers = dice.chance(0.15)
    return Rules(
        splits=dice.chance(0.6),
        handovers=handovers,
        surplus=dice.chance(0.7),
        linehaul_first=dice.chance(0.25),
        pickup_only_routes=dice.chance(0.7),
        pass_through=dice.chance(0.7),
        shared_goods=handovers or dice.chance(0.5),
        promises=dice.chance(0.3),
    )


def _with_requests(day, dice):
    timed, optional = dice.one_of(0, 0.8, 0.8), dice.one_of(0, 0, 0.6)
    width = dice.one_of(0, 10, 40, 120)

    def changed(request, reveal):
        earliest = dice.maybe(timed, int(reveal), int(reveal) + 100)
        return evolve(
            request,
            **dice.one_of({}, {}, {"delivery": 0.0}, {"pickup": 0.0}),
            service=dice.one_of(0.0, 0.0, 2.5),
            earliest=earliest,
            latest=(earliest or reveal + 40) + width if dice.chance(timed) else None,
            release=None if day.rules.shared_goods else dice.maybe(0.4, 0, 40),
            penalty=dice.maybe(optional, 0, 60),
        )

    events = [evolve(e, requests=[changed(r, e.time) for r in e.requests]) for e in day.events]
    return evolve(day, requests=[changed(request, 0.0) for request in day.requests], events=events)


def _with_events(day, dice):
    events = list(day.events)
    if dice.chance(0.15):
        events = [evolve(event, time=None, at_stop=k) for k, event in enumerate(events, 1)]
    elif dice.chance(0.4):
        cancel = [request.id for request in day.requests if dice.chance(0.25)]
        events.append(Event(time=dice.rng.uniform(0, 60), cancel=cancel))
    return evolve(day, events=events)


def _with_roads(day, dice):
    """Give some days matrices that are asymmetric and break the triangle inequality."""
    sites = np.arange(len(day.sites))
    straight = day.between(sites[:, None], sites[None, :])

    def matrix(share):
        bent = straight * dice.rng.uniform(0.5, 1.5, straight.shape)
        return bent.round(1) if dice.chance(share) else None

    return evolve(day, distances=matrix(0.4), durations=matrix(0.3))
