"""A day at one moment. Every change gives a new value, so a step that fails loses nothing."""

from collections.abc import Callable, Iterable, Sequence
from itertools import count
from operator import attrgetter

from attrs import evolve, field, frozen

from ..model.errors import InputError, PlanError
from ..model.features import further_features, request_features
from ..model.history import Past
from ..model.instance import Instance
from ..model.lazy import lazy
from ..model.orders import Event, Request
from ..model.plan import Plan, Route
from ..model.precision import Precision
from ..model.result import Trip, Visit
from ..model.saved_day import Moment, Progress
from ..model.situation import OpenRequest, Stock, Unused, Vehicle
from ..model.state import State
from .cancellation import repairs, with_promises_kept
from .checker import checked_drives
from .movement import advance, arrival, has_left_again, parcels_loaded, reroute
from .open_requests import opened, with_parcels, with_promises
from .revealed_map import RevealedMap
from .vehicles import Cargo, on_road, unused


@frozen(kw_only=True, eq=False, slots=False)
class Day:
    """`known` holds each revealed request in full, and `open` what is left of those not done.

    `vehicles` has each vehicle's present trip, and `done` the trips before those.
    """

    instance: Instance
    precision: Precision
    revealed: RevealedMap
    time: float = 0.0
    moments: tuple[Moment, ...] = ()
    vehicles: tuple[Progress, ...] = ()
    done: tuple[Progress, ...] = ()
    known: dict[str, OpenRequest] = field(factory=dict)
    open: dict[str, OpenRequest] = field(factory=dict)
    cancelled: frozenset[str] = frozenset()
    stock: dict[str, tuple[float, float]] = field(factory=dict)
    cargo: dict[int, Cargo] = field(factory=dict)
    features: frozenset[str] = frozenset()
    # With history and a matrix, a second map has the past days' sites too.
    with_past: RevealedMap | None = None
    # Each vehicle as it was last shown, with when and from what. Successive days share this.
    _shown: dict[int, tuple[Vehicle, float, Progress]] = field(factory=dict)

    @classmethod
    def at_start(cls, instance: Instance) -> "Day":
        """Return the day at time 0, before any plan."""
        day = cls(
            instance=instance,
            precision=Precision.of(instance.capacity),
            revealed=RevealedMap.of(instance),
            features=further_features(instance, ()),
        )
        if instance.history and not (instance.distances is instance.durations is None):
            with_past = RevealedMap.of(instance, instance._history.sites)
            day = evolve(day, with_past=with_past)
        return day._revealing(instance.requests, ())

    @lazy
    def trips(self) -> tuple[Trip, ...]:
        """Every trip, driven or planned, by vehicle and then by time."""
        trips = [t for p in (*self.done, *self.vehicles) for t in (p.trip, *p.later)]
        return tuple(sorted(trips, key=attrgetter("vehicle")) if self.done else trips)

    @property
    def lead(self) -> Trip | None:
        """The first trip of vehicle 1, which `at_stop` events follow."""
        return next((p.trip for p in (*self.done, *self.vehicles[:1]) if p.trip.vehicle == 1), None)

    @lazy
    def _active(self) -> list[Progress]:
        """The vehicles that can be given more work."""
        reloading = {kind.name for kind in self.instance.kinds if kind.reload is not None}
        return [p for p in self.vehicles if not p.homebound or p.trip.type in reloading]

    @property
    def plan(self) -> Plan:
        """What is left to drive: the vehicles in use, then the unused ones."""
        in_use = [progress.route for progress in self._active if progress.reached]
        return Plan(in_use + [progress.route for progress in self._active if not progress.reached])

    def fire_time(self, event: Event) -> float:
        """Return when an event fires if the plan stays as it is."""
        if event.at_stop is None:
            return float(event.time or 0.0)
        return self.time if self.lead is None else arrival(self.lead, event.at_stop)

    def after(self, moment: Moment) -> "Day":
        """Drive on to a moment, hear its events, and take what they cancel out of the plan."""
        at_stop = max(event.at_stop or 0 for event in moment.events)
        lead = self.lead if at_stop else None
        day = self._driven(moment.time, lambda trip: at_stop if trip is lead else 0)
        day = day.with_news(moment)
        return day._repaired() if any(event.cancel for event in moment.events) else day

    def finished(self) -> "Day":
        """Drive the plan to its end."""
        day = self._driven(self.time, lambda trip: len(trip.stops) + 1)
        while any(progress.later for progress in day.vehicles):
            day = day._on_next_trips(lambda progress: bool(progress.later))
            day = day._driven(self.time, lambda trip: len(trip.stops) + 1)
        return day

    def _driven(self, time: float, at_stop: Callable[[Trip], int]) -> "Day":
        """Fix what is begun before `time`, and in any case each trip's way to that stop."""
        reloads = "reload" in self.features
        day = self.moved(
            [
                p if p.homebound else advance(p, time, at_stop(p.trip), reloads=reloads)
                for p in self.vehicles
            ]
        )
        while reloads and any(has_left_again(progress, time) for progress in day.vehicles):
            day = day._on_next_trips(lambda progress: has_left_again(progress, time))
            day = day.moved([advance(p, time, at_stop(p.trip), reloads=True) for p in day.vehicles])
        return day

    def _on_next_trips(self, leaves: Callable[[Progress], bool]) -> "Day":
        vehicles, done, cargo = list(self.vehicles), list(self.done), dict(self.cargo)
        for index, old in enumerate(vehicles):
            if leaves(old):
                vehicles[index] = Progress(old.later[0], old.route, later=old.later[1:])
                done.append(evolve(old, route=Route((), old.trip.vehicle, 0.0), later=()))
                cargo.pop(old.trip.vehicle, None)
        return evolve(self, vehicles=tuple(vehicles), done=tuple(done), cargo=cargo)

    def following(self, state: State, plan: Plan, *, forced: bool = False) -> "Day":
        """Check a filled plan for this day's `state`, and make it the current one."""
        current = {id(p.route): p for p in self._active}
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
            number, route, trips = drive.number, drive.route, drive.trips
            before = gone.get(number)
            if before and not state.rules.shared_goods:
                before = evolve(before, parcels=dict(parcels_loaded(before)))
            vehicles[number] = (
                reroute(before, route, trips)
                if before
                else Progress(trips[0], route, later=trips[1:])
            )
        return evolve(self, vehicles=tuple(vehicles[number] for number in sorted(vehicles)))

    def state(self, seed: tuple[int, ...] = (0,), deadline: float | None = None) -> State:
        """Return what a policy may see now."""
        nodes, positions = self.revealed.nodes, self.instance._positions
        rules, requests = self.instance.rules, self.open
        if not rules.shared_goods:
            requests = with_parcels(requests, self.done + self.vehicles, self.precision)
        if rules.promises:
            requests = with_promises(requests, self.plan, self.precision)
        types, began = self._unused(), {p.trip.vehicle: p.trip.depart for p in self.done[::-1]}
        counts = [kind.count for kind in types.values()]
        return State(
            time=self.time,
            sites=self.revealed.sites,
            distances=self.revealed.distances,
            speed=self.instance.fleet.speed,
            rules=rules,
            requests=tuple(sorted(requests.values(), key=lambda r: positions[r.site])),
            vehicles=tuple(
                self._vehicle(
                    types[p.trip.type].vehicle, p, began.get(p.trip.vehicle, p.trip.depart)
                )
                for p in self._active
                if p.reached
            ),
            fresh=next(iter(types.values())).vehicle,
            idle=None if None in counts else sum(filter(None, counts)),
            types=tuple(types.values()) if len(types) > 1 else (),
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
            past=self._past() if self.instance.history else None,
        )

    def _past(self) -> Past:
        history, late = self.instance._history, len(self.known) - len(self.instance.requests)
        if (wide := self.with_past) is None:
            return Past(history, late)
        return Past(history, late, wide.nodes, wide.distances, wide.durations)

    def _unused(self) -> dict[str | None, Unused]:
        depots, gone = self.instance.depots, [p.trip.type for p in self.vehicles if p.reached]
        return {
            kind.name: Unused(
                unused(kind, depots.index(kind.depot), self.time),
                kind.vehicles and kind.vehicles - gone.count(kind.name),
            )
            for kind in self.instance.kinds
        }

    def _vehicle(self, fresh: Vehicle, progress: Progress, first_departure: float) -> Vehicle:
        """Between two events most vehicles are still on the same leg, and so look the same."""
        last = self._shown.get(progress.trip.vehicle)
        if last and last[2] is progress and last[1] <= self.time <= last[0].free_at:
            return last[0]
        vehicle = self._new_vehicle(fresh, progress, first_departure)
        self._shown[progress.trip.vehicle] = vehicle, self.time, progress
        return vehicle

    def _new_vehicle(self, fresh: Vehicle, progress: Progress, first_departure: float) -> Vehicle:
        trip, duty_ends = progress.trip, first_departure + fresh.time_left
        if progress.homebound:
            return fresh._home(trip.vehicle, trip.back, self.time, duty_ends)
        here = progress.trip.stops[progress.reached - 1]
        ready = here.arrive if progress.reached > progress.served else self.service_end(here)
        place = self.revealed.nodes[here.site], max(self.time, ready), duty_ends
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
        sites = [request.site for request in requests]
        revealed = self.revealed.revealing(self.instance, sites)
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
        features = self.features | request_features(requests)
        return evolve(
            self,
            revealed=revealed,
            with_past=self.with_past and self.with_past.revealing(self.instance, sites),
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
