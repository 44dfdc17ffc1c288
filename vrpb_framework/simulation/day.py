"""A day at one moment. Every change gives a new value, so a step that fails loses nothing."""

from collections.abc import Iterable, Sequence
from itertools import count

from attrs import evolve, field, frozen

from ..model.errors import InputError, PlanError
from ..model.features import further_features
from ..model.instance import Instance
from ..model.orders import Event, Request
from ..model.plan import Plan
from ..model.precision import Precision
from ..model.result import Trip, Visit
from ..model.saved_day import Moment, Progress
from ..model.situation import OpenRequest, Stock, Vehicle
from ..model.state import State
from .cancellation import repairs, with_promises_kept
from .checker import checked_drives
from .movement import advance, arrival, parcels_loaded, reroute
from .open_requests import opened, with_parcels, with_promises
from .revealed_map import RevealedMap
from .vehicles import Cargo, at_depot, on_road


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
    cargo: dict[int, Cargo] = field(factory=dict)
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
        active = [progress for progress in self.vehicles if not progress.homebound]
        on_road = [progress.route for progress in active if progress.reached]
        return Plan(on_road + [progress.route for progress in active if not progress.reached])

    def fire_time(self, event: Event) -> float:
        """Return when an event fires if the plan stays as it is."""
        if event.at_stop is None:
            return float(event.time or 0.0)
        return self.time if self.lead is None else arrival(self.lead, event.at_stop)

    def after(self, moment: Moment) -> "Day":
        """Drive on to a moment, hear its events, and take what they cancel out of the plan."""
        at_stop = max(event.at_stop or 0 for event in moment.events)
        moved = [
            p if p.homebound else advance(p, moment.time, at_stop if p.trip.vehicle == 1 else 0)
            for p in self.vehicles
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
            before = gone.get(number)
            if before and not state.rules.shared_goods:
                before = evolve(before, parcels=dict(parcels_loaded(before)))
            vehicles[number] = reroute(before, route, trip) if before else Progress(trip, route)
        return evolve(self, vehicles=tuple(vehicles[number] for number in sorted(vehicles)))

    def state(self, seed: tuple[int, ...] = (0,), deadline: float | None = None) -> State:
        """Return what a policy may see now."""
        fleet, nodes, positions = self.instance.fleet, self.revealed.nodes, self.instance._positions
        rules, requests = self.instance.rules, self.open
        if not rules.shared_goods:
            requests = with_parcels(requests, self.vehicles, self.precision)
        if rules.promises:
            requests = with_promises(requests, self.plan, self.precision)
        fresh = at_depot(self.instance, self.time)
        return State(
            time=self.time,
            sites=self.revealed.sites,
            distances=self.revealed.distances,
            speed=fleet.speed,
            rules=rules,
            requests=tuple(sorted(requests.values(), key=lambda r: positions[r.site])),
            vehicles=tuple(
                self._vehicle(fresh, p) for p in self.vehicles if p.reached and not p.homebound
            ),
            fresh=fresh,
            idle=None if fleet.vehicles is None else fleet.vehicles - self._count_gone(),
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

    def _count_gone(self) -> int:
        return sum(progress.reached > 0 for progress in self.vehicles)

    def _vehicle(self, fresh: Vehicle, progress: Progress) -> Vehicle:
        here = progress.trip.stops[progress.reached - 1]
        ready = here.arrive if progress.reached > progress.served else self.service_end(here)
        place = self.revealed.nodes[here.site], max(self.time, ready)
        has_parcels = not self.instance.rules.shared_goods
        cargo = self._cargo(progress.trip)
        return on_road(fresh, progress, cargo, *place, self.precision, has_parcels=has_parcels)

    def _cargo(self, trip: Trip) -> Cargo:
        return self.cargo.get(trip.vehicle) or Cargo(trip.load)

    def service_end(self, stop: Visit) -> float:
        return stop.start + (0.0 if stop.request is None else self.known[stop.request].service)

    def _has_had_at_stop_event(self) -> bool:
        return any(event.at_stop for moment in self.moments for event in moment.events)

    def moved(self, vehicles: Sequence[Progress]) -> "Day":
        """Book the stops that these vehicles have served since."""
        snap = self.precision.snap
        still_open, stock, cargo = dict(self.open), dict(self.stock), dict(self.cargo)
        for before, after in zip(self.vehicles, vehicles, strict=True):
            if before is after or before.served == after.served:
                continue
            stops = after.trip.stops[before.served : after.served]
            cargo[after.trip.vehicle] = self._cargo(after.trip).after(stops, self.precision)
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
        known, still_open = dict(self.known), dict(self.open)
        cancelled = self.cancelled.union(cancel) if cancel else self.cancelled
        for request in requests:
            if request.id in known:
                raise InputError(f"request id {request.id!r} is already in use")
            node = revealed.nodes[request.site]
            known[request.id] = opened(self.instance, request, node, self.time, self.precision)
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
                day = self.following(state, state.fill(plan), forced=True)
            except PlanError as error:
                failure = error
            else:
                return day._keeping_promises(state) if state.rules.promises else day
        raise PlanError(f"the cancellation strands a handover: {failure}", "left_behind")

    def _keeping_promises(self, before: State) -> "Day":
        state = self.state()
        return self.following(state, state.fill(with_promises_kept(before, state)), forced=True)


def merged(time: float, events: Sequence[Event]) -> Event:
    """Return the one event that a policy is shown for a moment."""
    return Event(
        time=time,
        requests=[request for event in events for request in event.requests],
        cancel=[name for event in events for name in event.cancel],
    )
