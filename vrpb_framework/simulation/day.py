"""A day at one moment. Every change gives a new value, so a step that fails loses nothing."""

import math
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from attrs import evolve, field, frozen

from ..model.errors import InputError, PlanError
from ..model.features import further_features
from ..model.filling import claims
from ..model.instance import Event, Fleet, Instance, Request
from ..model.plan import Plan
from ..model.precision import Precision
from ..model.result import Trip, Visit, leg_loads
from ..model.saved_day import Moment, Progress
from ..model.situation import OpenRequest, Stock, Vehicle
from ..model.state import State
from .cancellation import repairs
from .checker import checked_drives
from .movement import advance, arrival, parcels_left, parcels_loaded, reroute
from .revealed_map import RevealedMap


@frozen
class _Cargo:
    """What a vehicle carries after its fixed stops, and what it has done at them."""

    goods: float
    returns: float = 0.0
    has_delivered: bool = False
    has_picked_up: bool = False


@frozen(kw_only=True, eq=False)
class Day:
    """`known` holds each revealed request in full, and `open` what is left of those not done."""

    instance: Instance
    precision: Precision
    revealed: RevealedMap
    time: float = 0.0
    moments: tuple[Moment, ...] = ()
    vehicles: tuple[Progress, ...] = ()
    known: dict[str, OpenRequest] = field(factory=dict)
    open: dict[str, OpenRequest] = field(factory=dict)
    cancelled: frozenset[str] = frozenset()
    stock: dict[str, tuple[float, float]] = field(factory=dict)
    cargo: dict[int, _Cargo] = field(factory=dict)
    features: frozenset[str] = frozenset()

    @classmethod
    def at_start(cls, instance: Instance) -> "Day":
        """Return the day at time 0, before any plan."""
        precision = Precision.of(instance.fleet.capacity)
        day = cls(instance=instance, precision=precision, revealed=RevealedMap.of(instance))
        return day._revealing(instance.requests, ())

    @property
    def lead(self) -> Trip | None:
        """The trip of vehicle 1, which `at_stop` events follow."""
        first = self.vehicles[0].trip if self.vehicles else None
        return first if first is not None and first.vehicle == 1 else None

    @property
    def plan(self) -> Plan:
        """What is left to drive: the vehicles on the road, then those at the depot."""
        active = (progress for progress in self.vehicles if not progress.homebound)
        return Plan(progress.route for progress in sorted(active, key=lambda p: not p.reached))

    def fire_time(self, event: Event) -> float:
        """Return when an event fires if the plan stays as it is."""
        if event.at_stop is None:
            return float(event.time or 0.0)
        return self.time if self.lead is None else arrival(self.lead, event.at_stop)

    def after(self, moment: Moment) -> "Day":
        """Drive on to a moment, hear its events, and take what they cancel out of the plan."""
        at_stop = max(event.at_stop or 0 for event in moment.events)
        moved = [
            advance(progress, moment.time, at_stop if progress.trip.vehicle == 1 else 0)
            for progress in self.vehicles
        ]
        day = self.moved(moved).with_news(moment)
        return day._repaired() if any(event.cancel for event in moment.events) else day

    def finished(self) -> "Day":
        """Drive the plan to its end."""
        return self.moved([advance(p, self.time, len(p.trip.stops) + 1) for p in self.vehicles])

    def following(self, state: State, plan: Plan, *, forced: bool = False) -> "Day":
        """Check a filled plan for this day's `state`, and make it the current one."""
        current = {id(p.route): p for p in self.vehicles if not p.homebound}
        kept = {
            progress.trip.vehicle: progress
            for route in plan.routes
            if (progress := current.get(id(route)))
            and not (state.rules.handovers and route.hands_over)
        }
        gone = {p.trip.vehicle: p for p in self.vehicles if p.reached}
        # Vehicle 1 is the one that `at_stop` events follow, so one that came after them is not it.
        first = 2 if self.lead is None and self._has_had_at_stop_event() else 1
        free = (number for number in count(first) if number not in gone and number not in kept)
        unchanged = {id(progress.route) for progress in kept.values()}
        changed = []
        for route in plan.routes:
            if id(route) in unchanged:
                unchanged.remove(id(route))
            else:
                changed.append((route.vehicle or next(free), route))
        vehicles = gone | kept
        for drive in checked_drives(state, plan, changed, forced=forced):
            number, route, trip = drive.number, drive.route, drive.trip
            on_road = gone.get(number)
            if on_road and not state.rules.shared_goods:
                on_road = evolve(on_road, parcels=dict(parcels_loaded(on_road)))
            vehicles[number] = reroute(on_road, route, trip) if on_road else Progress(trip, route)
        return evolve(self, vehicles=tuple(vehicles[number] for number in sorted(vehicles)))

    def state(self, seed: tuple[int, ...] = (0,), deadline: float | None = None) -> State:
        """Return what a policy may see now."""
        fleet, nodes, position = self.instance.fleet, self.revealed.nodes, self.instance.position
        on_road = [p for p in self.vehicles if p.reached and not p.homebound]
        gone = sum(progress.reached > 0 for progress in self.vehicles)
        return State(
            time=self.time,
            sites=self.revealed.sites,
            distances=self.revealed.distances,
            speed=fleet.speed,
            rules=self.instance.rules,
            requests=tuple(sorted(self._open_requests(), key=lambda r: position(r.site))),
            vehicles=tuple(self._vehicle(progress) for progress in on_road),
            fresh=Vehicle(
                number=None,
                site=self.instance.depot,
                node=0,
                free_at=max(self.time, float(fleet.earliest or 0.0)),
                time_left=fleet.max_duration or math.inf,
                **_terms(fleet),
            ),
            idle=None if fleet.vehicles is None else fleet.vehicles - gone,
            stock=tuple(
                Stock(site, nodes[site], *left) for site, left in sorted(self.stock.items())
            ),
            plan=self.plan,
            seed=seed,
            deadline=deadline,
            precision=self.precision,
            durations=self.revealed.durations,
            costs=self.instance.costs,
            features=self.features,
        )

    def _open_requests(self) -> Iterable[OpenRequest]:
        """Return the open requests, with the parcels that have left and the promises made."""
        rules, snap = self.instance.rules, self.precision.snap
        if rules.shared_goods and not rules.promises:
            return self.open.values()
        requests = dict(self.open)
        for progress in () if rules.shared_goods else self.vehicles:
            for name, size in self._parcels(progress).items() if progress.reached else ():
                if request := requests.get(name):
                    requests[name] = evolve(request, on_road=snap(request.on_road + size))
        for name, (deliver, pickup) in claims(self.plan.routes).items() if rules.promises else ():
            r = requests.get(name)
            if r and max(snap(r.delivery - deliver), snap(r.pickup - pickup)) <= 0:
                requests[name] = evolve(r, promised=True, penalty=None)
        return requests.values()

    def _parcels(self, progress: Progress) -> dict[str, float]:
        sizes = ((name, self.precision.snap(size)) for name, size in parcels_left(progress).items())
        return {name: size for name, size in sizes if size > 0}

    def _vehicle(self, progress: Progress) -> Vehicle:
        trip, fleet = progress.trip, self.instance.fleet
        here = trip.stops[progress.reached - 1]
        ready = here.arrive if progress.reached > progress.served else self.service_end(here)
        free_at = max(self.time, ready)
        cargo = self.cargo.get(trip.vehicle) or _Cargo(trip.load)
        handed_out = sum([stop.deliver + stop.leave_goods for stop in trip.stops])
        return Vehicle(
            number=trip.vehicle,
            site=here.site,
            node=self.revealed.nodes[here.site],
            free_at=free_at,
            time_left=trip.depart + (fleet.max_duration or math.inf) - free_at,
            goods=cargo.goods,
            returns=cargo.returns,
            surplus=self.precision.snap(trip.load - handed_out),
            has_delivered=cargo.has_delivered,
            has_picked_up=cargo.has_picked_up,
            parcels={} if self.instance.rules.shared_goods else self._parcels(progress),
            **_terms(fleet),
        )

    def service_end(self, stop: Visit) -> float:
        return stop.start + (0.0 if stop.request is None else self.known[stop.request].service)

    def _has_had_at_stop_event(self) -> bool:
        return any(event.at_stop for moment in self.moments for event in moment.events)

    def moved(self, vehicles: Sequence[Progress]) -> "Day":
        """Book the stops that these vehicles have served since."""
        snap = self.precision.snap
        still_open, stock, cargo = dict(self.open), dict(self.stock), dict(self.cargo)
        for before, after in zip(self.vehicles, vehicles, strict=True):
            if before.served == after.served:
                continue
            stops = after.trip.stops[before.served : after.served]
            held = cargo.get(after.trip.vehicle) or _Cargo(after.trip.load)
            *_, (goods, returns) = leg_loads(held.goods, held.returns, stops)
            cargo[after.trip.vehicle] = _Cargo(
                snap(goods),
                snap(returns),
                held.has_delivered or any(stop.deliver for stop in stops),
                held.has_picked_up or any(stop.pickup for stop in stops),
            )
            for stop in stops:
                if request := still_open.get(stop.request or ""):
                    delivery = snap(request.delivery - stop.deliver)
                    pickup = snap(request.pickup - stop.pickup)
                    if delivery > 0 or pickup > 0:
                        still_open[request.id] = evolve(request, delivery=delivery, pickup=pickup)
                    else:
                        del still_open[request.id]
                if stop.leave_goods or stop.leave_returns:
                    goods, returns = stock.get(stop.site, (0.0, 0.0))
                    stock[stop.site] = (
                        snap(goods + stop.leave_goods),
                        snap(returns + stop.leave_returns),
                    )
        stock = {site: left for site, left in stock.items() if any(left)}
        return evolve(self, vehicles=tuple(vehicles), open=still_open, stock=stock, cargo=cargo)

    def with_news(self, moment: Moment) -> "Day":
        """Take in a moment's requests and cancellations. No vehicle moves."""
        day = evolve(self, time=moment.time, moments=(*self.moments, moment))
        return day._revealing(
            [request for event in moment.events for request in event.requests],
            [name for event in moment.events for name in event.cancel],
        )

    def _revealing(self, requests: Sequence[Request], cancel: Iterable[str]) -> "Day":
        self.instance.check_requests(requests)
        revealed = self.revealed.revealing(self.instance, (request.site for request in requests))
        snap, known, still_open = self.precision.snap, dict(self.known), dict(self.open)
        cancelled = self.cancelled.union(cancel) if cancel else self.cancelled
        for request in requests:
            if request.id in known:
                raise InputError(f"request id {request.id!r} is already in use")
            known[request.id] = OpenRequest(
                request.id,
                request.site,
                revealed.nodes[request.site],
                snap(request.delivery),
                snap(request.pickup),
                float(request.service),
                self.time,
                float(request.earliest or 0.0),
                math.inf if request.latest is None else float(request.latest),
                float(request.release or 0.0),
                self.instance.penalty_of(request),
            )
            if (request.delivery or request.pickup) and request.id not in cancelled:
                still_open[request.id] = known[request.id]
        for name in cancel:
            still_open.pop(name, None)
        features = self.features | further_features(self.instance, requests)
        return evolve(
            self,
            revealed=revealed,
            known=known,
            open=still_open,
            cancelled=cancelled,
            features=features,
        )

    def _repaired(self) -> "Day":
        state = self.state()
        failure = None
        for plan in repairs(state):
            try:
                return self.following(state, state.fill(plan), forced=True)
            except PlanError as error:
                failure = error
        raise PlanError(f"the cancellation strands a handover: {failure}", "left_behind")


def _terms(fleet: Fleet) -> dict[str, Any]:
    """Return what all vehicles have in common."""
    return {
        "capacity": float(fleet.capacity),
        "latest": math.inf if fleet.latest is None else float(fleet.latest),
        "fixed_cost": float(fleet.fixed_cost),
        "distance_cost": float(fleet.distance_cost),
        "time_cost": float(fleet.time_cost),
    }


def merged(time: float, events: Sequence[Event]) -> Event:
    """Return the one event that a policy is shown for a moment."""
    return Event(
        time=time,
        requests=[request for event in events for request in event.requests],
        cancel=[name for event in events for name in event.cancel],
    )
