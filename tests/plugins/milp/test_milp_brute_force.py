"""Both exact policies against a brute force, decision by decision."""

import numpy as np
import pytest
from attrs import evolve
from brute_force import best_score
from days import RULE_SETS

from vrpb_framework import Event, Fleet, Instance, Request, Site, check_run, simulate
from vrpb_milp import MilpDynamic, MilpStatic

MAPS = ("plane", "symmetric", "asymmetric")


def tiny_day(rules, kind, seed):
    """Three customers and whole loads. Random matrices break the triangle inequality."""
    rng = np.random.default_rng([seed, MAPS.index(kind)])
    sites = [Site(str(n), *rng.integers(-5, 6, 2).tolist()) for n in range(4)]
    matrix = rng.integers(0, 12, (4, 4)) * (1 - np.eye(4))
    matrix = {"symmetric": np.minimum(matrix, matrix.T), "asymmetric": matrix}.get(kind)
    # Handovers multiply the brute force's states, so their days are smaller still.
    small = rules.handovers
    sizes = ([1, 1, 1, 2], [0, 0, 0, 1]) if small else ([0, 1, 2], [0, 1, 2])
    requests = [
        Request(f"r{n}", str(site), *(int(rng.choice(s)) for s in sizes), int(rng.integers(2)))
        for n, site in enumerate([1, 2, 3] if small else [1, 2, 3, rng.integers(1, 4)])
    ]
    cancels = rules.pickup_only_routes and rng.random() < 0.25
    fleet = Fleet(
        2 if small else 3,
        vehicles=[2, 1, 2, 2 if small else None][rng.integers(4)],
        max_duration=None if small else [None, None, 16, 24][rng.integers(4)],
    )
    return Instance(
        depot="0",
        sites=sites,
        distances=matrix,
        fleet=fleet,
        rules=rules,
        requests=requests[:-1],
        events=[Event(at_stop=1, requests=requests[-1:], cancel=["r0"] if cancels else [])],
    )


def decisions(base, day):
    """Return each state that a policy had to solve, with its answer."""
    seen = []

    class Watched(base):
        def _decide(self, state):
            seen.append((state, super()._decide(state)))
            return seen[-1][1]

    assert check_run(day, simulate(day, Watched())) == []
    return seen


@pytest.mark.parametrize("kind", MAPS)
@pytest.mark.parametrize("rules", RULE_SETS)
@pytest.mark.parametrize(("base", "seeds"), [(MilpStatic, [0]), (MilpDynamic, [1, 3])])
def test_each_decision_is_proven_and_as_good_as_the_brute_force(base, seeds, rules, kind):
    for seed in seeds:
        for state, plan in decisions(base, tiny_day(RULE_SETS[rules], kind, seed)):
            assert_best(state, plan)


@pytest.mark.parametrize(("kind", "seed"), [("plane", 0), ("symmetric", 10), ("asymmetric", 30)])
def test_handovers_are_found_where_they_pay(kind, seed):
    # The late delivery is more than the vehicle on the road has, but it has room to take it over.
    day = evolve(
        tiny_day(RULE_SETS["paper"], kind, seed),
        fleet=Fleet(4, vehicles=2),
        requests=[Request("r0", "1", 1), Request("r1", "2", 1)],
        events=[Event(at_stop=1, requests=[Request("r2", "3", 2)])],
        initial_routes=[["r0", "r1"]],
    )
    [(state, plan)] = decisions(MilpDynamic, day)
    assert_best(state, plan)
    assert any(route.hands_over for route in plan.routes)


def assert_best(state, plan):
    unserved, distance = state.score(plan)
    fewest, shortest = best_score(state)
    assert plan.optimal
    assert plan.bound == pytest.approx(distance)
    if all(map(float.is_integer, loads(state.fill(plan)))):
        assert (unserved, distance) == (fewest, pytest.approx(shortest))
    else:
        assert (unserved, distance) <= (fewest, shortest + 1e-6)


def loads(plan):
    """Yield a plan's quantities. The brute force moves whole units, so fractions may beat it."""
    for stop in (stop for route in plan.routes for stop in route.stops):
        yield from (stop.deliver, stop.pickup, stop.leave_goods, stop.leave_returns)
