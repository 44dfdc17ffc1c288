"""Random routes, feasible and not, at any decision of a random day."""

from attrs import evolve
from days import days, rich_days
from hypothesis import strategies as st

from vrpb_framework import Dispatcher, Event, InsertionPolicy, Route, Rules, Stop

any_rules = st.builds(Rules, *[st.booleans()] * 6)
any_day = any_rules.flatmap(lambda rules: days(rules) | rich_days(rules))


@st.composite
def states(draw, day=any_day):
    """A decision, often with vehicles on the road that carry spare goods."""
    live = Dispatcher(draw(day))
    for _ in range(draw(st.sampled_from([0, 1, 1, 2, 3]))):
        plan = InsertionPolicy().plan_initial(state := live.state)
        if state.rules.surplus and state.rules.shared_goods and draw(st.booleans()):
            plan = evolve(plan, routes=[_with_spare_goods(state, route) for route in plan.routes])
        live.submit(plan)
        time = state.time + draw(st.integers(1, 6))
        live.handle(*next(live.upcoming(), [Event(time=time)]))
    return live.state


def _with_spare_goods(state, route):
    room = state.drive(route).slots.room[0]
    return route if route.load is None else evolve(route, load=route.load + min(0.1, room))


@st.composite
def routes(draw, state, *, plain=False):
    """Some open requests in any order. Unless `plain`, it has wrong amounts and empty stops too."""
    requests = draw(st.permutations(state.requests))[: draw(st.integers(0, 4))]
    stops = [Stop(r.id, r.delivery, r.pickup) for r in requests]
    for index, stop in enumerate(stops):
        kind = draw(st.integers(0, 11))
        if kind == 0 and (state.rules.splits or not plain):
            stops[index] = evolve(stop, deliver=stop.deliver / 2, pickup=stop.pickup / 2)
        elif kind == 1 and not plain:
            stops[index] = evolve(stop, pickup=stop.pickup + 0.1)
        elif kind == 2 and not plain and requests[index].site != state.sites[0].id:
            stops[index] = Stop(site=requests[index].site)
        elif kind == 3 and not plain:
            stops[index] = evolve(stop, hold_until=state.time + 20)
    vehicle = draw(st.sampled_from([*(vehicle.number for vehicle in state.vehicles), None]))
    load = None if plain or vehicle else draw(st.sampled_from([None, None, None, 0.1, 0.5]))
    return Route(stops, vehicle, load)
