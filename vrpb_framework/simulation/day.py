"""A day at one moment. Every change gives a new value, so a step that fails loses nothing."""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from functools import partial
from itertools import takewhile
from operator import attrgetter, is_

from attrs import evolve, field, frozen

from ..model.disruptions import NO_JAMS, Jam, Jams
from ..model.errors import InputError
from ..model.features import further_features, request_features
from ..model.geometry import Floats
from ..model.history import Past
from ..model.instance import Instance
from ..model.lazy import lazy
from ..model.orders import Event, Request
from ..model.plan import Plan, Route
from ..model.precision import Precision
from ..model.result import Trip, Visit
from ..model.saved_day import Held, Moment, Progress
from ..model.situation import OpenRequest, Stock, Vehicle, opened
from ..model.state import State
from .checker import checked_drives
from .movement import advance, arrival, has_left_again, parcels_loaded, reroute
from .open_requests import with_parcels, with_promises
from .revealed_map import RevealedMap
from .roster import Numbers, Roster
from .vehicles import Cargo, as_late_as_planned, on_road

_Shift = tuple[int, int]
"""A vehicle and a day."""


@frozen(kw_only=True, eq=False, slots=False)
class Day:
    """`known` holds each revealed request in full, and `open` what is left of those not done.

    `vehicles` has the present trip of each vehicle on each day, and `done` the trips before those.
    `overruns` has those of the known requests, and `hidden_overruns` those that are still to come.
    """

    instance: Instance
    precision: Precision
    revealed: RevealedMap
    roster: Roster
    time: float = 0.0
    moments: tuple[Moment, ...] = ()
    vehicles: tuple[Progress, ...] = ()
    done: tuple[Progress, ...] = ()
    known: dict[str, OpenRequest] = field(factory=dict)
    open: dict[str, OpenRequest] = field(factory=dict)
    cancelled: frozenset[str] = frozenset()
    stock: dict[str, tuple[float, float]] = field(factory=dict)
    cargo: dict[_Shift, Cargo] = field(factory=dict)
    features: frozenset[str] = frozenset()
    jams: Jams = NO_JAMS
    overruns: dict[str, float] = field(factory=dict)
    hidden_overruns: dict[str, float] = field(factory=dict)
    # With history and a matrix, a second map has the past days' sites too.
    with_past: RevealedMap | None = None
    # Each vehicle as it was last shown, with when and from what. Successive days share this.
    _shown: dict[_Shift, tuple[Vehicle, float, Progress]] = field(factory=dict)
    # The same for the travel times, which jams make anew.
    _jammed: list[tuple[RevealedMap, Jams, Floats | None]] = field(factory=list)

    @classmethod
    def at_start(cls, instance: Instance) -> "Day":
        """Return the day at time 0, before any plan."""
        day = cls(
            instance=instance,
            precision=Precision.of(instance.capacity),
            revealed=RevealedMap.of(instance),
            roster=Roster(instance),
            features=further_features(instance, ()),
        )
        if instance.history and instance.has_matrix:
            with_past = RevealedMap.of(instance, instance._history.sites)
            day = evolve(day, with_past=with_past)
        return day._revealing(instance.requests, ())

    @lazy
    def trips(self) -> tuple[Trip, ...]:
        """Every trip, driven or planned, by vehicle and then by time."""
        every = sorted((*self.done, *self.vehicles), key=attrgetter("shift"))
        return tuple(trip for progress in every for trip in (progress.trip, *progress.later))

    @property
    def lead(self) -> Trip | None:
        """The first trip of vehicle 1, which `at_stop` events follow."""
        own = [p for p in (*self.done, *self.vehicles[:1]) if p.trip.vehicle == 1]
        return min(own, key=attrgetter("day")).trip if own else None

    @lazy
    def active(self) -> list[Progress]:
        reloads = "reload" in self.features
        return [p for p in self.vehicles if not p.homebound or (reloads and self.is_active(p))]

    def is_active(self, progress: Progress) -> bool:
        """Whether a vehicle can be given more work in this shift."""
        if not progress.homebound or progress.later:
            return True
        shift = self.roster.shift_of(progress)
        is_on_duty = not shift.is_over(self.time) and progress.back <= shift.ends
        return shift.kind.reload is not None and is_on_duty

    @property
    def plan(self) -> Plan:
        """What is left to drive: the vehicles in use, then the unused ones."""
        in_use = [progress.route for progress in self.active if progress.reached]
        return Plan(in_use + [progress.route for progress in self.active if not progress.reached])

    @property
    def types(self) -> dict[int, str | None]:
        """The type of each vehicle that has a number."""
        held = {each.vehicle: each.type for each in self.roster.held}
        return held | {progress.trip.vehicle: progress.trip.type for progress in self.vehicles}

    def fire_time(self, event: Event) -> float:
        """Return when an event fires if the plan stays as it is."""
        if event.at_stop is None:
            return float(event.time or 0.0)
        return self.time if self.lead is None else arrival(self.lead, event.at_stop)

    def driven_to(self, time: float, at_stop: int) -> "Day":
        """Drive on to a time, and in any case vehicle 1 to that stop."""
        lead = self.lead if at_stop else None
        return self._driven(time, lambda trip: at_stop if trip is lead else 0)

    def through(self, shift: _Shift, trip: Trip, place: int) -> "Day":
        """Fix a vehicle's way up to and including a stop, which may take no time at all."""
        day, reloads = self, "reload" in self.features
        for index, old in enumerate(self.vehicles):
            while old.trip.vehicle == shift[0] and old.day <= shift[1]:
                vehicles, own = list(day.vehicles), day.vehicles[index]
                at_stop, through = (
                    (0, place + 1) if own.trip is trip else (len(own.trip.stops) + 1, 0)
                )
                vehicles[index] = advance(own, day.time, at_stop, reloads=reloads, through=through)
                day = day.moved(vehicles)
                if own.trip is trip or not own.later:
                    break
                day = day._on_next_trips(partial(is_, vehicles[index]))
        return day

    def holding(self, held: Iterable[Held]) -> "Day":
        """Let these vehicles begin their shifts late. Their routes are not timed anew yet."""
        roster = self.roster.holding(held)
        vehicles = (
            p if p.reached else evolve(p, route=evolve(p.route, type=roster.planned_as(p)))
            for p in self.vehicles
        )
        features = self.features | {"vehicle_types"}
        return evolve(self, roster=roster, vehicles=tuple(vehicles), features=features, shown={})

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
                vehicles[index] = Progress(
                    old.later[0], old.route, later=old.later[1:], day=old.day
                )
                done.append(evolve(old, route=Route((), old.trip.vehicle, 0.0), later=()))
                cargo.pop(old.shift, None)
        return evolve(self, vehicles=tuple(vehicles), done=tuple(done), cargo=cargo)

    def following(self, state: State, plan: Plan, *, forced: bool = False) -> "Day":
        """Check a filled plan for this day's `state`, and make it the current one."""
        current = {id(p.route): p for p in self.active}
        kept = {
            progress.shift: progress
            for route in plan.routes
            if (progress := current.get(id(route)))
            and not (state.rules.handovers and route.hands_over)
        }
        gone = {p.shift: p for p in self.vehicles if p.reached}
        in_use: dict[int, _Shift] = {}
        vehicles, numbers = gone | kept, None
        former = self._former(plan, kept) if forced and "disruptions" in self.features else {}
        unchanged = {id(progress.route) for progress in kept.values()}
        changed, shifts = [], []
        for route in plan.routes:
            if id(route) in unchanged:
                unchanged.remove(id(route))
                continue
            if route.vehicle is not None:
                in_use = in_use or {p.trip.vehicle: p.shift for p in self.active if p.reached}
                shifts.append(in_use[route.vehicle])
            elif id(route) in former:
                shifts.append(former[id(route)].shift)
            else:
                if numbers is None:
                    taken = vehicles | {progress.shift: progress for progress in former.values()}
                    numbers = Numbers(self.roster, taken, self._first_number())
                shifts.append(numbers.take(state.vehicle_of(route).type))
            changed.append((shifts[-1][0], route))
        drives = checked_drives(state, plan, changed, forced=forced)
        for shift, drive in zip(shifts, drives, strict=True):
            route, trips, before = drive.route, drive.trips, gone.get(shift)
            if (name := self.roster.shifts[drive.vehicle.type].kind.name) != drive.vehicle.type:
                trips = tuple(evolve(trip, type=name) for trip in trips)
            if before and not state.rules.shared_goods:
                before = evolve(before, parcels=dict(parcels_loaded(before)))
            vehicles[shift] = (
                reroute(before, route, trips)
                if before
                else Progress(trips[0], route, later=trips[1:], day=shift[1])
            )
        return evolve(self, vehicles=tuple(sorted(vehicles.values(), key=attrgetter("shift"))))

    def _former(self, plan: Plan, kept: Container[_Shift]) -> dict[int, Progress]:
        """Return, by the id of a repaired route that has not left, what it is the rest of."""
        waiting = {p.shift: p for p in self.vehicles if not p.reached and p.shift not in kept}
        owners = defaultdict(list)
        for shift, progress in waiting.items():
            for stop in progress.route.stops:
                owners[progress.route.type, stop.site].append(shift)
        current, former = {id(progress.route) for progress in self.vehicles}, {}
        for route in (r for r in plan.routes if r.vehicle is None and id(r) not in current):
            shifts = (s for s in owners[route.type, route.stops[0].site] if s in waiting)
            if own := next(shifts, None):
                former[id(route)] = waiting.pop(own)
        return former

    def _first_number(self) -> int:
        """Vehicle 1 is the one that `at_stop` events follow, so one that came after them is not."""
        return 2 if self.lead is None and self.at_stop_time is not None else 1

    @property
    def at_stop_time(self) -> float | None:
        """When the first `at_stop` event came, if one has."""
        return next((m.time for m in self.moments if any(e.at_stop for e in m.events)), None)

    def state(self, seed: tuple[int, ...] = (0,), deadline: float | None = None) -> State:
        """Return what a policy may see now."""
        nodes, positions = self.revealed.nodes, self.instance._positions
        rules, requests = self.instance.rules, self.open
        if not rules.shared_goods:
            requests = with_parcels(requests, self.done + self.vehicles, self.precision)
        if rules.promises:
            requests = with_promises(requests, self.plan, self.precision)
        in_use = [progress for progress in self.active if progress.reached]
        types = self.roster.unused(self.time, self.vehicles, in_use)
        counts = [kind.count for kind in types]
        return State(
            time=self.time,
            sites=self.revealed.sites,
            distances=self.revealed.distances,
            speed=self.instance.fleet.speed,
            rules=rules,
            requests=tuple(sorted(requests.values(), key=lambda r: positions[r.site])),
            vehicles=tuple(map(self.shown, in_use)),
            fresh=types[0].vehicle,
            idle=None if None in counts else sum(filter(None, counts)),
            types=types if len(types) > 1 else (),
            stock=tuple(
                Stock(site, nodes[site], *left) for site, left in sorted(self.stock.items())
            ),
            plan=self.plan,
            seed=seed,
            deadline=deadline,
            precision=self.precision,
            durations=self._durations(),
            costs=self.instance.costs,
            features=self.features,
            past=self._past() if self.instance.history else None,
            traffic=self.instance.traffic if "traffic" in self.features else (),
            jams=self.jams.at(self.known_sites) if self.jams.by_site else self.jams,
        )

    @lazy
    def known_sites(self) -> set[str]:
        """Those that a policy may hear of."""
        past = self.instance._history.sites if self.instance.history else ()
        return {*(site.id for site in self.revealed.sites), *past}

    def _durations(self) -> Floats | None:
        revealed, jams = self.revealed, self.jams
        if jams is NO_JAMS:
            return revealed.durations
        if not (self._jammed and self._jammed[0][0] is revealed and self._jammed[0][1] is jams):
            roads = revealed.distances, revealed.durations, self.instance.fleet.speed
            self._jammed[:] = [(revealed, jams, jams.durations(revealed.sites, *roads))]
        return self._jammed[0][2]

    def _past(self) -> Past:
        history, late = self.instance._history, len(self.known) - len(self.instance.requests)
        if (wide := self.with_past) is None:
            return Past(history, late)
        return Past(history, late, wide.nodes, wide.distances, wide.durations)

    def shown(self, progress: Progress) -> Vehicle:
        """Return a vehicle in use. Between two events most stay on their leg, and so the same."""
        last = self._shown.get(shift := progress.shift)
        if last and last[2] is progress and last[1] <= self.time <= last[0].free_at:
            return last[0]
        own = self.roster.shift_of(progress)
        vehicle = self._vehicle(own.vehicle, progress)
        if "disruptions" in self.features:
            vehicle = as_late_as_planned(vehicle, progress, own.ends)
        self._shown[shift] = vehicle, self.time, progress
        return vehicle

    def _vehicle(self, fresh: Vehicle, progress: Progress) -> Vehicle:
        trip, now = progress.trip, max(self.time, progress.free_at)
        duty_ends = self._first_departure(progress) + fresh.time_left
        if progress.homebound:
            return fresh._home(trip.vehicle, trip.back, now, duty_ends)
        here = progress.trip.stops[progress.reached - 1]
        ready = here.arrive if progress.reached > progress.served else self.service_end(here)
        place = self.revealed.nodes[here.site], max(now, ready), duty_ends
        has_parcels = not self.instance.rules.shared_goods
        cargo = self._cargo(progress)
        return on_road(fresh, progress, cargo, *place, self.precision, has_parcels=has_parcels)

    def due(self, progress: Progress) -> float:
        """Return when a vehicle should be home, without overtime."""
        vehicle = self.roster.shift_of(progress).vehicle
        return min(vehicle.latest, self._first_departure(progress) + vehicle.time_left)

    def _first_departure(self, progress: Progress) -> float:
        """Return when a vehicle's shift began."""
        return self._began.get(progress.shift, progress.trip.depart)

    @lazy
    def _began(self) -> dict[_Shift, float]:
        return {progress.shift: progress.trip.depart for progress in self.done[::-1]}

    def _cargo(self, progress: Progress) -> Cargo:
        return self.cargo.get(progress.shift) or Cargo(progress.trip.load)

    def service_end(self, stop: Visit) -> float:
        return stop.start + (0.0 if stop.request is None else self.known[stop.request].service)

    def moved(self, vehicles: Sequence[Progress]) -> "Day":
        """Book the stops that these vehicles have served since."""
        snap = self.precision.snap
        still_open, stock, cargo = dict(self.open), dict(self.stock), dict(self.cargo)
        for before, after in zip(self.vehicles, vehicles, strict=True):
            if before is after or before.served == after.served:
                continue
            stops = after.trip.stops[before.served : after.served]
            cargo[after.shift] = self._cargo(after).after(stops, self.precision)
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
        """Take in a moment's requests, cancellations and jams. No vehicle moves."""
        day = evolve(self, time=moment.time, moments=(*self.moments, moment))
        if moment.overruns or any(event.jam or event.delay for event in moment.events):
            day = day._disrupted(moment)
        return day._revealing(
            [request for event in moment.events for request in event.requests],
            [name for event in moment.events for name in event.cancel],
        )

    def _disrupted(self, moment: Moment) -> "Day":
        jams = self._jams_at(moment.time) if any(event.jam for event in moment.events) else []
        for jam in jams:
            self.instance.check_jam(jam)
        hidden, after = self.hidden_overruns.items(), math.nextafter(moment.time, math.inf)
        # Only its start tells a request's first stop, so no other may start at the very same time.
        split = (r for name in moment.overruns if (r := self.open.get(name)) and not r.service)
        return evolve(
            self,
            open=self.open | {request.id: evolve(request, earliest=after) for request in split},
            jams=self.jams.after(jams),
            hidden_overruns={name: by for name, by in hidden if name not in moment.overruns},
            features=self.features | {"disruptions"},
            shown={},
        )

    def _jams_at(self, time: float) -> list[Jam]:
        """Return them in the instance's order, which counts where `at_stop` events have another."""
        moments = [*takewhile(lambda moment: moment.time == time, reversed(self.moments))][::-1]
        events = [event for moment in moments for event in moment.events if event.jam]
        if any(event.at_stop for event in events):
            order = {event: place for place, event in enumerate(self.instance.events)}
            events.sort(key=lambda event: order.get(event, len(order)))
        return [event.jam for event in events if event.jam]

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
            known[request.id] = opened(
                request, node, self.time, self.precision, self.instance.costs
            )
            if (request.delivery or request.pickup) and request.id not in cancelled:
                still_open[request.id] = known[request.id]
        for name in cancel:
            still_open.pop(name, None)
        features = self.features | request_features(requests)
        overruns = {request.id: float(request.overrun) for request in requests if request.overrun}
        return evolve(
            self,
            overruns=self.overruns | overruns if overruns else self.overruns,
            hidden_overruns=self.hidden_overruns | overruns if overruns else self.hidden_overruns,
            revealed=revealed,
            with_past=self.with_past and self.with_past.revealing(self.instance, sites),
            known=known,
            open=still_open,
            cancelled=cancelled,
            features=features,
        )
