import pytest
from attrs import evolve
from days import DATA, line_day

from vrpb_framework import (
    DeclinedError,
    Event,
    Fleet,
    Request,
    Rules,
    check_run,
    generate,
    load,
    simulate,
)
from vrpb_search import Search


def test_iterations_repeat_exactly_and_the_seed_matters():
    day = generate(120, load=9, waves=3, seed=1)  # Too large for every seed to find the optimum.
    first, again, other = (simulate(day, Search(iterations=5000), seed=s) for s in (1, 1, 2))
    assert first.routes == again.routes
    assert first.routes != other.routes


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_proven_optimum_of_a_small_day(seed):
    day = generate(12, dod=0, load=1.8, seed=seed, rules=Rules(splits=False))
    exact = simulate(day, "milp-static")
    assert exact.optimal
    assert simulate(day, "search").distance == pytest.approx(exact.distance)


@pytest.mark.parametrize("iterations", [0, 1, 30, 3000])
def test_it_never_returns_a_worse_plan(iterations):
    day = generate(40, dod=0, load=3.9, seed=3, rules=Rules(splits=False))
    good = simulate(day, "search")
    routes = [[stop.request for stop in trip.stops] for trip in good.routes]
    replanned = evolve(day, initial_routes=routes, events=[Event(time=0, requests=[])])
    assert simulate(replanned, Search(iterations=iterations)).distance <= good.distance + 1e-9


def test_requests_are_split_where_that_saves_a_vehicle():
    requests = [Request(name, name, 6) for name in ("10", "11", "12")]
    assert simulate(line_day(requests), "search").distance == 24 + 22
    assert simulate(line_day(requests, rules=Rules(splits=False)), "search").distance == 66


def test_goods_on_board_go_to_any_customer():
    requests = [Request("a", "10", 1), Request("b", "-1", 5)]
    events = [Event(time=1, requests=[Request("late", "11", 5)])]
    day = line_day(requests, events, initial_routes=[["a", "b"]])
    run = simulate(day, "search")
    assert [stop.request for stop in run.routes[0].stops] == ["a", "late"]
    assert run.distance == 22 + 2


def test_the_static_search_leaves_routes_alone():
    day = generate(25, load=2, seed=4)
    morning = simulate(evolve(day, events=[]), "search-static:iterations=500")
    run = simulate(day, "search-static:iterations=500")
    assert run.routes[: len(morning.routes)] == morning.routes


def test_spare_goods_serve_a_late_delivery_from_the_road():
    day = line_day([Request("a", "10", 2)], [Event(time=1, requests=[Request("late", "11", 3)])])
    plain, stocked = simulate(day, "search"), simulate(day, "search:spare=0.4")
    assert (plain.distance, stocked.distance) == (42, 22)
    assert (stocked.routes[0].load, stocked.metrics.goods_home) == (6, 1)


def test_spare_goods_give_way_to_requests():
    day = line_day([Request("a", "10", 9)], rules=Rules(splits=False))
    run = simulate(day, "search:spare=0.5")
    assert (run.unserved, run.routes[0].load) == ((), 10)


def test_spare_goods_are_declined_where_none_may_come_home():
    with pytest.raises(DeclinedError, match="no surplus"):
        simulate(generate(5, rules=Rules(surplus=False)), "search:spare=0.2")


def test_topping_up_shortens_busy_days_and_leaves_quiet_ones():
    def total(policy, waves):
        days = (generate(100, dod=0.5, waves=waves, load=6, seed=seed) for seed in range(6))
        return sum(simulate(day, policy).distance for day in days)

    myopic, usual = Search(iterations=400, top_up=False), Search(iterations=400)
    assert total(usual, 12) < total(myopic, 12)
    assert total(usual, 1) == total(myopic, 1)


def test_vehicles_are_not_topped_up_for_orders_that_only_return_things():
    day = generate(60, dod=0.5, waves=10, load=4, seed=1)
    events = [evolve(e, requests=[evolve(r, delivery=0) for r in e.requests]) for e in day.events]
    day = evolve(day, events=events)
    plain = simulate(day, Search(iterations=200, top_up=False))
    assert simulate(day, Search(iterations=200)).routes == plain.routes


@pytest.mark.parametrize("splits", [True, False])
def test_a_tight_fleet_serves_everyone(splits):
    day = generate(40, dod=0, load=3.9, seed=5, rules=Rules(splits=splits))
    day = evolve(day, fleet=Fleet(1.0, vehicles=4))
    run = simulate(day, "search")
    assert (run.unserved, run.metrics.vehicles, check_run(day, run)) == ((), 4, [])


def test_with_no_surplus_it_comes_near_the_exact_replan():
    day = load(DATA / "paper" / "table10-first15-stop06-pinned.json")
    run = simulate(day, "search")
    assert run.metrics.goods_home == 0
    assert run.distance < simulate(day, "greedy-dynamic").distance


def test_polish_shortens_a_policy_and_keeps_it_static():
    day = generate(30, load=2, seed=6)
    polished = simulate(day, "greedy-static+polish:iterations=2000")
    assert polished.distance < simulate(day, "greedy-static").distance
    assert polished.metrics.moved == 0
