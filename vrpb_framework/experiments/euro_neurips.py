"""The days of the EURO Meets NeurIPS 2022 competition (Kool et al. 2022), from a static file."""

import math

import numpy as np
from attrs import evolve

from ..model.instance import Instance
from ..model.orders import Event, Request
from .past_days import past_seed

PAST_DAYS = 50
_EPOCH = 3600
_CANDIDATES = 100


def euro_neurips_day(instance: Instance, seed: int = 0, past_days: int = PAST_DAYS) -> Instance:
    """Return the competition's day for a seed, with other draws as its history."""
    streams = (np.random.default_rng(past_seed(seed, day)) for day in range(past_days))
    return evolve(
        instance,
        fleet=evolve(instance.fleet, vehicles=None),
        rules=evolve(instance.rules, shared_goods=False, splits=False),
        requests=(),
        events=_events(instance, np.random.default_rng(seed)),
        history=[_events(instance, rng) for rng in streams],
    )


def _events(instance: Instance, rng: "np.random.Generator") -> list[Event]:
    customers, closing = instance.requests, instance.kinds[0].latest
    depot = np.array(instance.position(instance.depot))
    sites = np.array([instance.position(customer.site) for customer in customers])
    out, home = instance.travel(depot, sites).tolist(), instance.travel(sites, depot).tolist()
    epochs = [max(int((c.earliest or 0) - _EPOCH) // _EPOCH, 0) for c in customers]
    events, count = [], 0
    for epoch in range(min(epochs), max(epochs) + 1):
        time, requests = float(_EPOCH * (epoch + 1)), []
        draws = [rng.integers(len(customers), size=_CANDIDATES).tolist() for _ in range(4)]
        for at, timed, sized, lasting in zip(*draws, strict=True):
            earliest, latest = customers[timed].earliest, customers[timed].latest
            start, service = max(time + out[at], earliest or 0.0), customers[lasting].service
            closes = math.inf if latest is None else latest
            if start <= closes and start + service + home[at] <= closing:
                count += 1
                site, demand = customers[at].site, customers[sized].delivery
                requests.append(Request(str(count), site, demand, 0.0, service, earliest, latest))
        events.append(Event(time=time, requests=requests))
    return events
