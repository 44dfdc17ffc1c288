import json
import sys

import pytest
from attrs import evolve
from days import line_day
from hypothesis import given, settings, strategies as st
from random_routes import any_day
from running import run

from vrpb_framework import (
    DeclinedError,
    Dispatcher,
    Event,
    InputError,
    InsertionPolicy,
    Plan,
    PlanError,
    PolicyError,
    Request,
    Site,
    generate,
    load_day,
    save_day,
    simulate,
)

MORNING = line_day([Request("a", "4", 2, 1), Request("b", "10", 3, 1)])


@settings(max_examples=2 * settings().max_examples)
@given(
    day=any_day,
    policy=st.sampled_from(["greedy-dynamic", "search:iterations=50"]),
)
def test_a_day_saved_before_every_event_ends_as_simulated(tmp_path, day, policy):
    simulated = simulate(day, policy, seed=5)
    live = Dispatcher(day, policy, seed=5)
    while events := next(live.upcoming(), None):
        save_day(live, tmp_path / "day.json")
        live = load_day(tmp_path / "day.json")
        live.handle(*events)
    run = live.result()
    assert (run.routes, run.metrics) == (simulated.routes, simulated.metrics)
    assert (run.cost, run.reasons) == (simulated.cost, simulated.reasons)


def test_a_day_is_resumed_in_another_process_with_events_it_never_knew(tmp_path):
    day = generate(30, dod=0.5, waves=3, load=3, seed=2)
    live = Dispatcher(evolve(day, events=()), "search:iterations=300", seed=7)
    live.handle(day.events[0])
    save_day(live, tmp_path / "day.json")
    script = f"""
from vrpb_framework import *
live = load_day("day.json")
for event in {day.events[1:]!r}:
    live.handle(event)
print(repr(live.result().routes))
"""
    printed = run(sys.executable, "-c", script, cwd=tmp_path).stdout.strip()
    assert printed == repr(simulate(day, "search:iterations=300", seed=7).routes)
    assert json.loads((tmp_path / "day.json").read_text())["format"] == "vrpb-day/1"


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([Event(time=1)], "in the past"),
        ([Event(time=6, requests=[Request("a", "4", 1)])], "already in use"),
        ([Event(time=6, requests=[Request("x", "77", 1)])], "unknown site"),
        ([Event(time=6, cancel=["x"])], "unknown request"),
        ([Event(time=6), Event(time=7)], "not of the same moment"),
        ([], "takes one Event"),
    ],
)
def test_a_rejected_event_changes_nothing(events, message):
    day = Dispatcher(MORNING, "greedy-dynamic")
    day.handle(Event(time=2))
    before = day.result()
    with pytest.raises(InputError, match=message):
        day.handle(*events, sites=[Site("new", 1, 1)])
    assert (day.result(), day.state.time, len(day.instance.sites)) == (before, 2, 3)


def test_a_failing_policy_changes_nothing_and_the_event_can_come_again():
    class Flaky(InsertionPolicy):
        fails = True

        def replan_on_event(self, state, event):
            return Plan([["nobody"]]) if self.fails else super().replan_on_event(state, event)

    policy = Flaky()
    day = Dispatcher(MORNING, policy)
    before = day.result()
    event = Event(time=5, requests=[Request("c", "far", pickup=1)])
    with pytest.raises(PolicyError):
        day.handle(event, sites=[Site("far", 99, 0)])
    assert day.result() == before
    policy.fails = False
    day.handle(event, sites=[Site("far", 12, 0)])
    assert (day.result().distance, day.result().unserved) == (24, ())


def test_a_bad_plan_from_the_caller_changes_nothing():
    day = Dispatcher(MORNING)
    plan = day.submit(Plan([["a"]]))
    with pytest.raises(PlanError):
        day.submit(Plan([["a", "a"]]))
    assert (day.plan, len(day.result().decisions)) == (plan, 1)


def test_many_new_sites_keep_their_distances():
    day = Dispatcher(MORNING)
    for n in range(1, 12):
        day.handle(
            Event(time=n, requests=[Request(f"n{n}", f"n{n}", 1)]), sites=[Site(f"n{n}", -n, 0)]
        )
    state = day.state
    assert state.distances.tolist() == [[abs(a.x - b.x) for b in state.sites] for a in state.sites]


def test_a_live_cancellation_asks_the_policy_first():
    class Rigid(InsertionPolicy):
        honours = InsertionPolicy.honours - {"cancellations"}

    with pytest.raises(DeclinedError, match="cancellations"):
        Dispatcher(MORNING, Rigid()).handle(Event(time=1, cancel=["b"]))


@pytest.mark.parametrize(
    ("spec", "message"), [("Mine", "pass the policy `Mine`"), ("x.py:X", "cannot name a Python")]
)
def test_a_saved_day_only_loads_installed_policies(tmp_path, spec, message):
    path = tmp_path / "day.json"
    save_day(Dispatcher(MORNING, "greedy-dynamic"), path)
    path.write_text(path.read_text().replace("greedy-dynamic", spec))
    with pytest.raises(InputError, match=message):
        load_day(path)
    assert load_day(path, InsertionPolicy()).result().distance == 20


def _first_stop(saved):
    return saved["vehicles"][0]["trip"]["stops"][0]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda s: s["vehicles"][0]["route"]["stops"].clear(), "route is not its trip's rest"),
        (lambda s: s["vehicles"][0]["route"].pop("vehicle"), "route is not its trip's rest"),
        (lambda s: _first_stop(s).update(site="77"), "stop 1: no request has been revealed at"),
        (lambda s: _first_stop(s).update(request="x"), "stop 1: there is no request 'x'"),
        (lambda s: _first_stop(s).update(request="b"), "no request 'b' at site '4'"),
        (lambda s: s["vehicles"][0].update(reached=3), "do not suit its 2 stops"),
        (lambda s: s["vehicles"][0].update(homebound=True), "do not suit its 2 stops"),
        (lambda s: s["vehicles"].append(s["vehicles"][0]), "numbers must rise"),
        (lambda s: s["moments"][0].update(events=[]), "each have an event"),
        (lambda s: s["moments"][0]["events"][0].update(cancel=["x"]), "unknown request 'x'"),
    ],
)
def test_a_damaged_saved_day_is_refused(tmp_path, damage, message):
    path, live = tmp_path / "day.json", Dispatcher(MORNING, "greedy-dynamic")
    live.handle(Event(time=5))
    save_day(live, path)
    saved = json.loads(path.read_text())
    damage(saved)
    path.write_text(json.dumps(saved))
    with pytest.raises(InputError, match=message):
        load_day(path)
