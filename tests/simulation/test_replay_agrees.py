"""The replay behind `vrpb check` shares no code with `Drive`, and judges routes as it does."""

from collections import Counter

from attrs import evolve
from random_routes import random_day, random_route, seeded

from vrpb_framework import Dispatcher, Plan, Run, check_run


def test_the_replay_finds_a_fault_exactly_where_the_drive_has_one():
    seen = Counter()

    for rng in seeded(3000):
        day = random_day(rng, fleets=rng.random() < 0.5)
        day = evolve(day, requests=day.all_requests, events=())
        state = Dispatcher(day).state
        drive = state.drive(random_route(rng, state))
        left = evolve(state, plan=Plan([drive.route])).unplanned
        unserved = tuple(request.id for request in left)
        cost, trips = state.score(Plan([drive.route]))[1], drive.trips if drive.stops else ()
        run = Run(policy="any", distance=drive.distance, routes=trips, unserved=unserved, cost=cost)
        found = check_run(day, run)
        seen[drive.fault and drive.fault.rule] += 1
        if drive.fault is None or not trips:
            assert found == []
        else:
            assert any(f"[{drive.fault.rule}]" in fault for fault in found)
    assert seen.keys() == {
        *(None, "overserved", "splits", "goods", "capacity", "surplus", "max_duration"),
        *("linehaul_first", "pickup_only_routes", "pass_through"),
        *("window", "shift", "shared_goods", "reload", "skills"),
    }
