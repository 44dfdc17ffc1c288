"""What happened in a run, read from its routes: legs, splits, news and whereabouts."""

from collections import Counter
from functools import cached_property
from typing import ClassVar

from attrs import frozen

from ...model.errors import InputError
from ...model.features import further_features
from ...model.instance import Instance
from ...model.orders import Request
from ...model.precision import Precision
from ...model.result import Run, Trip, Visit
from ...simulation.costing import served
from ...simulation.replay import event_time
from .duties import Duty, duties_of


def features_of(instance: Instance) -> frozenset[str]:
    """Return what a day uses beyond the standard features, and two that only reports mind."""
    releases = {"releases" for request in instance.all_requests if request.release}
    named = {"named_types"} if instance.fleet.types else set()
    return further_features(instance, instance.all_requests) | releases | named


@frozen
class Leg:
    """A drive with the loads on board, and the stop that it ends at: None for the drive home."""

    origin: str
    target: str
    distance: float
    depart: float
    arrive: float
    goods: float
    returns: float
    stop: Visit | None


@frozen
class RunFacts:
    """A run on its day. It needs the routes alone, as a result from another program has them."""

    instance: Instance
    run: Run

    margin: ClassVar[float] = 1e-4
    """Times that differ by less are the same: another program may have rounded them."""

    def __attrs_post_init__(self) -> None:
        visited = {stop.site for trip in self.run.routes for stop in trip.stops}
        types = {trip.type for trip in self.run.routes if trip.type is not None}
        for verb, noun, unknown in (
            ("stops at", "site", visited - {site.id for site in self.instance.sites}),
            ("drives", "vehicle type", types - {kind.name for kind in self.instance.kinds}),
        ):
            if unknown:
                raise InputError(
                    f"{self.run.policy} {verb} {min(unknown)!r:.40}, which is not a {noun} of "
                    f"{self.instance.name}; is the result of another day?"
                )

    @cached_property
    def duties(self) -> tuple[Duty, ...]:
        """The vehicles that drove, in order, each with its trips in order."""
        return tuple(duties_of(self.instance, self.run))

    def legs(self, trip: Trip) -> list[Leg]:
        depot, snap = self.instance.kind(trip.type).depot, Precision.of(self.instance.capacity).snap
        lengths = self.instance.legs((stop.site for stop in trip.stops), depot).tolist()
        origin, depart, legs = depot, trip.depart, []
        for stop, length, loads in zip((*trip.stops, None), lengths, trip.loads(), strict=True):
            target, arrive = (stop.site, stop.arrive) if stop else (depot, trip.back)
            goods, returns = map(snap, loads)
            legs.append(Leg(origin, target, length, depart, arrive, goods, returns, stop))
            origin, depart = target, stop.leave if stop else arrive
        return legs

    @cached_property
    def event_times(self) -> tuple[float, ...]:
        """The moment of each replanning."""
        times = self.run.event_times or (event_time(e, self.run) for e in self.instance.events)
        return tuple(sorted(set(times)))

    @cached_property
    def end(self) -> float:
        """When the last vehicle is back and the last event has happened."""
        return max((*(trip.back for trip in self.run.routes), *self.event_times), default=0.0)

    @cached_property
    def revealed(self) -> dict[str, float]:
        """When each late request became known."""
        return {r.id: event_time(e, self.run) for e in self.instance.events for r in e.requests}

    @cached_property
    def cancelled(self) -> dict[str, float]:
        """When each cancelled request was called off."""
        return {name: event_time(e, self.run) for e in self.instance.events for name in e.cancel}

    @cached_property
    def stops(self) -> tuple[Visit, ...]:
        return tuple(stop for trip in self.run.routes for stop in trip.stops)

    @cached_property
    def split(self) -> frozenset[str]:
        """The requests that were served over several stops."""
        visits = Counter(stop.request for stop in self.stops if stop.deliver or stop.pickup)
        return frozenset(name for name, count in visits.items() if name is not None and count > 1)

    @cached_property
    def features(self) -> frozenset[str]:
        return features_of(self.instance)

    @cached_property
    def requests(self) -> dict[str | None, Request]:
        return {request.id: request for request in self.instance.all_requests}

    def request_at(self, stop: Visit) -> Request | None:
        return self.requests.get(stop.request)

    def done(self, stop: Visit) -> float:
        """Return when the service at a stop ends. The vehicle may be held there for longer."""
        request = self.request_at(stop)
        return stop.start + (request.service if request else 0.0)

    def wait(self, stop: Visit) -> float:
        """Return how much longer than its service takes the vehicle stands at a stop."""
        idle = (stop.start - stop.arrive) + (stop.leave - self.done(stop))
        # Another program may have rounded its times.
        return idle if idle > (2 * self.margin if self.features else 1e-5 * self.end) else 0.0

    def lateness(self, stop: Visit) -> float:
        """Return how long after its window a stop starts."""
        request = self.request_at(stop)
        late = stop.start - request.latest if request and request.latest is not None else 0.0
        return late if late > self.margin else 0.0

    @cached_property
    def late(self) -> dict[str, float]:
        """The requests whose last stop started after their window, and by how much."""
        done = served(self.instance, self.run) if "windows" in self.features else ()
        return {each.request.id: each.lateness for each in done if each.lateness > self.margin}

    def awaited(self, duty: Duty, index: int) -> Request | None:
        """Return the request whose parcel's release held a trip's departure, if one did."""
        trip = duty.trips[index]
        for request in filter(None, (self.request_at(s) for s in trip.stops if s.deliver)):
            otherwise = max(duty.free_at(index), self.revealed.get(request.id, 0))
            if (request.release or 0.0) > max(otherwise, trip.depart - self.margin):
                return request
        return None
