"""The replay behind `vrpb check` shares no code with `Drive`, and judges routes as it does."""

from collections import Counter

from attrs import evolve
from days import days
from hypothesis import given, settings, strategies as st
from random_routes import any_rules, routes

from vrpb_framework import Dispatcher, Plan, Run, check_run


def test_the_replay_finds_a_fault_exactly_where_the_drive_has_one():
    seen = Counter()

    @settings(max_examples=20 * settings().max_examples)
    @given(any_rules.flatmap(days), st.data())
    def check(day, data):
        day = evolve(day, requests=day.all_requests, events=())
        state = Dispatcher(day).state
        drive = state.drive(data.draw(routes(state)))
        left = evolve(state, plan=Plan([drive.route])).unplanned
        unserved = tuple(request.id for request in left)
        run = Run(policy="any", distance=drive.distance, routes=(drive.trip,), unserved=unserved)
        found = check_run(day, run)
        seen[drive.fault and drive.fault.rule] += 1
        if drive.fault is None:
            assert found == []
        else:
            assert any(f"[{drive.fault.rule}]" in fault for fault in found)

    check()
    assert seen.keys() == {
        *(None, "overserved", "splits", "goods", "capacity", "surplus", "max_duration"),
        *("linehaul_first", "pickup_only_routes", "pass_through"),
    }
