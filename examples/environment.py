"""The dispatcher as an environment: learn how long new vehicles should wait at the depot.

The learner is a plain bandit. Any other sees the same things: a `State`, a `Plan` to submit, and
the figures of the run as its reward.
"""

import numpy as np
from attrs import evolve

from vrpb_framework import Dispatcher, InsertionPolicy, Plan, State, generate

WAITS = (0.0, 10.0, 25.0, 50.0)
COST_OF_WAITING = 2.0  # Distance that one unit of mean response time is worth.


def act(state: State, wait: float) -> Plan:
    """Insert the new requests, and hold the vehicles that were not planned before."""
    routes = InsertionPolicy().plan_initial(state).routes
    return Plan(
        evolve(route, depart=state.time + wait)
        if state.time and route.vehicle is None and route.depart is None
        else route
        for route in routes
    )


def episode(seed: int, wait: float) -> float:
    day = Dispatcher(generate(20, dod=0.5, waves=10, load=2, seed=seed))
    day.submit(act(day.state, wait))
    for events in day.upcoming():
        day.handle(*events)
        day.submit(act(day.state, wait))
    run = day.result()
    assert run.distance is not None
    assert run.metrics is not None
    return -run.distance - COST_OF_WAITING * (run.metrics.mean_response or 0.0)


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    value, tried = np.zeros(len(WAITS)), np.zeros(len(WAITS))
    for seed in range(60):
        arm = rng.integers(len(WAITS)) if rng.random() < 0.3 else value.argmax()
        tried[arm] += 1
        value[arm] += (episode(seed, WAITS[arm]) - value[arm]) / tried[arm]
    for wait, mean, count in zip(WAITS, value, tried, strict=True):
        print(f"wait {wait:4.0f}: mean reward {mean:7.1f} over {count:.0f} days")
