"""The one definition of a route: its figures by hand, and its parts against each other."""

from itertools import takewhile
from operator import eq, ge

import numpy as np
import pytest
from attrs import evolve
from attrs.exceptions import FrozenInstanceError
from days import line_day
from hypothesis import given, settings
from random_routes import random_route, randoms, states

from vrpb_framework import (
    Costs,
    Dispatcher,
    Event,
    Plan,
    PlanError,
    Request,
    RequestArrays,
    Route,
    RouteEnd,
    Slots,
    Stop,
    check_plan,
)

REQUESTS = [Request("a", "4", 6, 1, 2), Request("b", "10", 3, 0), Request("c", "7", 0, 8)]
many = settings(max_examples=10 * settings().max_examples)


def test_a_drive_has_its_times_loads_and_cost():
    state = Dispatcher(line_day(REQUESTS, speed=2, max_duration=30)).state
    drive = state.drive(Route(["a", Stop("b", hold_until=12)], load=10, depart=1))
    assert (drive.cost, drive.legs.tolist(), drive.nodes) == (20, [4, 6, 10], (0, 1, 3, 0))
    assert (drive.loads, drive.surplus) == (((10, 0), (4, 1), (1, 1)), 1)
    assert [(s.arrive, s.start, s.leave) for s in drive.trip.stops] == [(3, 3, 5), (8, 8, 12)]
    assert (drive.depart, drive.back, drive.due, drive.fault) == (1, 17, 31, None)
    with pytest.raises(FrozenInstanceError):
        drive.route = Route()


def test_slots_say_what_fits_on_each_leg():
    state = Dispatcher(line_day(REQUESTS)).state
    slots, c = state.drive(["a", "b"]).slots, state.request("c")
    assert slots.fits([c]).tolist() == [[False, False, True]]
    assert (slots.added([c]).tolist(), slots.arrival([c]).tolist()) == ([[6, 0, 0]], [[7, 9, 15]])
    assert [side.tolist() for side in slots.portions(c)] == [[0, 0, 0], [1, 6, 8]]
    assert slots.fits([]).shape == (0, 3)


def test_other_stops_keep_the_vehicle_its_departure_and_its_spare_goods():
    drive = Dispatcher(line_day(REQUESTS)).state.drive(Route(["a"], load=7, depart=3))
    assert (drive.with_stops(["b"]).load, drive.with_stops(["b"]).depart) == (4, 3)
    assert drive.inserted(0, "b").route == drive.with_stops(["b", "a"]).route


def test_a_drive_on_the_road_starts_with_what_is_on_board():
    live = Dispatcher(line_day(REQUESTS, initial_routes=[["a", "b"]]))
    live.handle(Event(time=5))
    drive = live.state.drive(Route(["c"], vehicle=1))
    assert (drive.depart, drive.distance, drive.loads) == (6, 10, ((3, 1), (3, 9)))
    assert str(drive.fault) == "vehicle 1 carries 12 of 10 after request c (stop 1)"
    assert [stop.pickup for stop in drive.mended().stops] == [6]


@pytest.mark.parametrize("stops", [["nobody"], [Stop("a", -1.0, 0.0, "4")], "a"])
def test_what_is_no_route_at_all_raises(stops):
    with pytest.raises(PlanError):
        Dispatcher(line_day(REQUESTS)).state.drive(stops)


def alone(state, route):
    """The decision with no other vehicle on the road, and no limit to the fleet."""
    return evolve(
        state,
        idle=None,
        types=tuple(evolve(kind, count=None) for kind in state.unused if len(state.unused) > 1),
        rules=evolve(state.rules, promises=False),
        vehicles=tuple(v for v in state.vehicles if v.number == route.vehicle),
    )


@many
@given(states(), randoms)
def test_the_fault_is_what_the_checker_raises(state, rng):
    route = random_route(rng, state)
    state = alone(state, route)
    drive = state.drive(route)
    if drive.fault is None:
        plan = check_plan(state, Plan([route]))
        assert state.features or drive.cost == state.score(plan)[1]
    elif drive.stops or route.vehicle:
        with pytest.raises(PlanError) as caught:
            check_plan(state, Plan([route]))
        assert (drive.fault.rule, str(drive.fault)) == (caught.value.rule, str(caught.value))


@many
@given(states())
def test_a_request_fits_exactly_where_inserting_it_breaks_no_rule(state):
    drives = [state.drive(route).leaving(None) for route in state.plan.routes]
    drives += alone(state, Route()).empty_drives()
    drives = [state.drive(drive.route) for drive in drives]
    slots, requests = Slots(state, drives), state.unplanned
    fits, added, arrival = slots.fits(requests), slots.added(requests), slots.arrival(requests)
    cost = slots.cost(requests)
    places = [(drive, slot) for drive in drives for slot in range(len(drive.slots.before))]
    for (row, column), is_fitting in np.ndenumerate(fits):
        request, (drive, slot) = requests[row], places[column]
        new = drive.inserted(slot, Stop(request.id, request.delivery, request.pickup))
        at = [*range(len(drive.legs)), *(leg + 1 for leg in drive.new_trips)][slot]
        assert added[row, column] == pytest.approx(new.distance - drive.distance, abs=1e-9)
        assert new.fault or arrival[row, column] == pytest.approx(new.clock.arrive[at])
        trip = new.parts[sum(other.reload for other in new.stops[:at])]
        so_far = takewhile(lambda other: not other.reload, new.stops[at::-1])
        delivers_first = trip.vehicle.has_delivered or any(other.deliver for other in so_far)
        is_wary = request.pickup and not (delivers_first or state.rules.pickup_only_routes)
        assert is_fitting == (new.fault is None and not is_wary)
        after = len(new.stops) - at - 1
        is_later = all(map(ge, new.clock.start[::-1][:after], drive.clock.start[::-1]))
        is_later &= all(
            map(eq, new.clock.start[:at], drive.clock.start[: len(drive.stops) - after])
        )
        names = [stop.request for stop in new.stops if stop.request]
        is_new = len(set(names)) == len(names)
        if state.costs.response or state.costs.lateness:
            is_exact = new.depart == drive.depart == drive.ready and is_later and is_new
        else:
            is_exact = drive.route.depart is None
            new, drive = new.retimed(), drive.retimed()
        if is_fitting and is_exact and not (drive.vehicle.time_cost and state.costs != Costs()):
            assert cost[row, column] == pytest.approx(new.cost - drive.cost, abs=1e-9)


@many
@given(states(), randoms)
def test_the_end_of_a_route_is_its_last_slot(state, rng):
    drive = state.drive(random_route(rng, state, plain=True))
    end, requests = RouteEnd(state, drive.vehicle), RequestArrays.of(state, state.requests)
    for stop in drive.stops:
        work = stop.request and (state.request(stop.request), stop.deliver, stop.pickup)
        end = end.then(*work) if work else end.reloaded()
    ends = [(end, len(drive.stops)), *([(end.reloaded(), -1)] if drive.new_trips else [])]
    slots = drive.slots
    for end, slot in ends:
        assert end.most_delivery() == pytest.approx(slots.most_delivery()[slot], abs=1e-9)
        assert end.most_pickup(0.1) == pytest.approx(slots.most_pickup(0.1)[slot], abs=1e-9)
        assert end.added(requests) == pytest.approx(slots.added(requests)[:, slot])
        fits = end.fits(requests)
        if not drive.fault and drive.depart == drive.ready:
            cost = slots.cost(requests)[fits, slot]
            assert end.cost(requests)[fits] == pytest.approx(cost, abs=1e-9)
        assert drive.fault or fits.tolist() == slots.fits(requests)[:, slot].tolist()
