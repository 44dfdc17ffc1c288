"""Properties that every built-in policy has on random days, under each rule."""

import pytest
from attrs import evolve
from days import (
    DATA,
    RULE_SETS,
    changing_days,
    days,
    fleet_days,
    rich_days,
    with_any_disruptions,
    with_history,
)
from hypothesis import given, settings, strategies as st
from random_routes import any_rules, randoms

from vrpb_framework import DeclinedError, Dispatcher, Event, Request, check_run, load, simulate

POLICIES = [
    "pyvrp:iterations=30",
    "milp-static",
    "milp-dynamic",
    "greedy-static",
    "greedy-dynamic",
    "greedy-dynamic:fallback=false",
    "insertion-cheapest",
    "insertion-regret",
    "search:iterations=200",
    "search-static:iterations=200",
    "greedy-dynamic+polish:iterations=100",
]


def examples(policy):
    slow = policy.startswith(("milp", "pyvrp"))
    return settings(max_examples=settings().max_examples // (5 if slow else 1))


@pytest.mark.parametrize("rules", RULE_SETS)
@pytest.mark.parametrize("policy", POLICIES)
def test_results_keep_every_rule(policy, rules):
    @examples(policy)
    @given(days(RULE_SETS[rules]))
    def check(day):
        try:
            run = simulate(day, policy)
        except DeclinedError:
            assert policy.startswith("pyvrp")
            return
        assert check_run(day, run) == []
        unlimited = day.fleet.vehicles is None and day.fleet.max_duration is None
        if unlimited and day.rules.splits and day.rules.pickup_only_routes:
            assert run.unserved == ()

    check()


@pytest.mark.parametrize("policy", [*POLICIES, "search:iterations=200+wait", "greedy-static+wait"])
def test_results_keep_every_rule_on_days_with_times_and_prices(policy):
    by_library = policy.startswith(("milp", "pyvrp"))

    @settings(max_examples=5 * examples(policy).max_examples)
    @given(any_rules.flatmap(lambda rules: rich_days(rules, costs=not by_library)))
    def check(day):
        try:
            run = simulate(day, policy)
        except DeclinedError:
            assert by_library
            return
        assert check_run(day, run) == []

    check()


@pytest.mark.parametrize("policy", [*POLICIES, "search:iterations=200+wait", "greedy-static+wait"])
def test_results_keep_every_rule_with_any_fleet(policy):
    by_library, reload = policy.startswith(("milp", "pyvrp")), not policy.startswith("milp")

    @settings(max_examples=3 * examples(policy).max_examples)
    @given(any_rules.flatmap(lambda rules: fleet_days(rules, reload=reload, costs=not by_library)))
    def check(day):
        try:
            run = simulate(day, policy)
        except DeclinedError:
            assert not policy.startswith(("insertion", "greedy")) or "polish" in policy
            return
        assert check_run(day, run) == []

    check()


@pytest.mark.parametrize("policy", POLICIES)
def test_changing_the_future_changes_no_earlier_decision(policy):
    def plans(day):
        live = Dispatcher(day, policy, seed=3)
        return [live.plan, *(live.handle(*events) for events in live.upcoming())]

    @examples(policy)
    @given(st.sampled_from(list(RULE_SETS.values())).flatmap(days), st.integers(1, 9))
    def check(day, size):
        late = Request("late", day.sites[-1].id, size / 17, size / 23, 2)
        other = evolve(day, events=[*day.events, Event(time=10_000, requests=[late])])
        try:
            expected, found = plans(day), plans(other)
        except DeclinedError:
            assert policy.startswith("pyvrp")
            return
        assert found[:-1] == expected

    check()


def days_for(policy, **keys):
    """Days that change, without what this policy declines."""
    by_library, reload = policy.startswith(("milp", "pyvrp")), not policy.startswith("milp")
    keys |= {"traffic": not by_library, "costs": not by_library, "reload": reload}
    return with_history(any_rules.flatmap(lambda rules: changing_days(rules, **keys)))


@pytest.mark.parametrize("policy", [*POLICIES, "lookahead:iterations=8000", "greedy-static+wait"])
def test_results_keep_every_rule_on_days_that_change(policy):
    @examples(policy)
    @given(days_for(policy))
    def check(day):
        assert check_run(day, simulate(day, policy)) == []

    check()


@pytest.mark.parametrize("policy", [*POLICIES, "lookahead:iterations=8000"])
def test_no_policy_sees_a_disruption_early(policy):
    def plans(day):
        live = Dispatcher(day, policy, seed=3)
        return [(0, live.plan, ()), *(decided(live, events) for events in live.upcoming())]

    def decided(live, events):
        return (plan := live.handle(*events)) and live.state.time, plan, live.state.features

    @settings(max_examples=max(8, examples(policy).max_examples // 2))
    @given(days_for(policy, disruptions=False) | any_rules.flatmap(days), randoms)
    def check(day, rng):
        day = evolve(day, history=day.history or [[Event(9, requests=day.all_requests)]])
        found = plans(with_any_disruptions(day, rng.choice, since=5))
        early = [each for each in found if "disruptions" not in each[2]]
        assert early == plans(day)[: len(early)]

    check()


@pytest.mark.parametrize("policy", [*POLICIES, "lookahead:iterations=8000"])
def test_the_worked_example_is_played_or_declined_by_name(policy):
    day = load(DATA / "rich-day.json")
    day = evolve(day, history=[day.events[:1]])
    if policy.startswith(("milp", "pyvrp")):
        with pytest.raises(DeclinedError, match="traffic"):
            simulate(day, policy)
    else:
        run = simulate(day, policy)
        assert (check_run(day, run), run.unserved) == ([], ("e",))
