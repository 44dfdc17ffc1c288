"""The best plan of a tiny decision with whole loads, by a shortest-path search over single actions.

It shares nothing with the policies: no relaxation, no tracing, and not even the plan checker.
"""

import heapq
import math
from itertools import count, product
from typing import NamedTuple


class Truck(NamedTuple):
    node: int
    goods: int
    returns: int
    delivered: bool
    picked: bool
    time: float
    may_pass: frozenset = frozenset()
    owes: tuple | None = None
    """The load that it came with to a call that still lacks work."""


class World(NamedTuple):
    trucks: tuple
    idle: float
    open: tuple
    stock: tuple
    surplus: float


def best_score(state):
    """Return the least (unserved, distance). It cannot time a wait for a handover."""
    assert not (state.rules.handovers and state.fresh.time_left < math.inf)
    nodes = {request.node for request in state.requests} | {v.node for v in state.vehicles}
    nodes |= {left.node for left in state.stock}
    nodes = sorted(nodes.union(*(state.path(route) for route in state.plan.routes)) - {0})
    order, known, best = count(), {}, (math.inf, math.inf)
    queue = [(0.0, next(order), _start(state))]
    while queue and best[0] > 0:
        distance, _, world = heapq.heappop(queue)
        if distance > known.get(world, 0.0):
            continue
        if not world.trucks and not any(map(any, world.stock)):
            best = min(best, (sum(map(any, world.open)), distance))
        for length, after in _actions(state, nodes, world):
            if distance + length < known.get(after, math.inf):
                known[after] = distance + length
                heapq.heappush(queue, (distance + length, next(order), after))
    return best


def _start(state):
    stock = [(0, 0)] * len(state.sites)
    for left in state.stock:
        stock[left.node] = (left.goods, left.returns)
    return World(
        tuple(_truck(state, vehicle, vehicle.goods) for vehicle in state.vehicles),
        math.inf if state.idle is None else state.idle,
        tuple((request.delivery, request.pickup) for request in state.requests),
        tuple(stock),
        math.inf if state.rules.surplus else sum(vehicle.surplus for vehicle in state.vehicles),
    )


def _truck(state, v, goods):
    stops = [s for route in state.plan.routes if route.vehicle == v.number for s in route.stops]
    empty = [state.node(s.site) for s in stops if not (s.request or s.hands_over)]
    may_pass = frozenset(() if state.rules.pass_through else empty)
    return Truck(v.node, goods, v.returns, v.has_delivered, v.has_picked_up, v.time_left, may_pass)


def _actions(state, nodes, world):
    together = state.rules.handovers
    if world.idle and (together or not world.trucks):
        most = min(state.fresh.capacity, sum(request.delivery for request in state.requests))
        for goods in range(int(most) + 1):
            truck = _truck(state, state.fresh, goods)
            yield from _drives(state, nodes, world._replace(idle=world.idle - 1), truck)
    for index, truck in enumerate(world.trucks if together else world.trucks[:1]):
        rest = world._replace(trucks=world.trucks[:index] + world.trucks[index + 1 :])
        if truck.owes != (truck.goods, truck.returns):
            yield from _drives(state, nodes, rest, truck)
            yield from _home(state, rest, truck)
        yield from _services(state, rest, truck)
        if together:
            yield from _handovers(state, rest, truck)


def _with(state, world, truck):
    fits = min(truck.goods, truck.returns, truck.time + 1e-9) >= 0
    if fits and truck.goods + truck.returns <= state.fresh.capacity:
        if state.rules.pickup_only_routes and not state.rules.linehaul_first:
            truck = truck._replace(delivered=False, picked=False)
        trucks = (truck, *world.trucks)
        yield world._replace(
            trucks=tuple(sorted(trucks, key=repr)) if state.rules.handovers else trucks
        )


def _drives(state, nodes, world, truck):
    for node in nodes:
        if node != truck.node:
            length = float(state.distances[truck.node, node])
            free = state.rules.pass_through or node in truck.may_pass
            owes = None if free else (truck.goods, truck.returns)
            moved = truck._replace(node=node, time=truck.time - length / state.speed, owes=owes)
            yield from ((length, after) for after in _with(state, world, moved))


def _home(state, world, truck):
    length = float(state.distances[truck.node, 0])
    in_order = state.rules.pickup_only_routes or truck.delivered or not truck.picked
    if in_order and truck.goods <= world.surplus and length / state.speed <= truck.time + 1e-9:
        yield length, world._replace(surplus=world.surplus - truck.goods)


def _services(state, world, truck):
    for index, (request, left) in enumerate(zip(state.requests, world.open, strict=True)):
        parts = product(*(range(int(load) + 1) for load in left)) if state.rules.splits else [left]
        for deliver, pickup in parts if request.node == truck.node else ():
            late = deliver and truck.picked and state.rules.linehaul_first
            if late or not (deliver or pickup):
                continue
            served = Truck(
                truck.node,
                truck.goods - deliver,
                truck.returns + pickup,
                truck.delivered or deliver > 0,
                truck.picked or pickup > 0,
                truck.time - request.service,
                truck.may_pass,
            )
            still = _put(world.open, index, (left[0] - deliver, left[1] - pickup))
            yield from ((0.0, after) for after in _with(state, world._replace(open=still), served))


def _handovers(state, world, truck):
    for goods, returns in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        lying = (world.stock[truck.node][0] + goods, world.stock[truck.node][1] + returns)
        if min(lying) >= 0:
            changed = truck._replace(goods=truck.goods - goods, returns=truck.returns - returns)
            stocked = world._replace(stock=_put(world.stock, truck.node, lying))
            yield from ((0.0, after) for after in _with(state, stocked, changed))


def _put(values, index, value):
    return (*values[:index], value, *values[index + 1 :])
