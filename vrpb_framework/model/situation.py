"""The present: open requests, vehicles, the map and the current plan."""

import math
import time as clock
from functools import cached_property

import numpy as np
from attrs import field, frozen

from .errors import PlanError
from .geometry import Floats
from .instance import Rules, Site
from .plan import Plan, Route
from .precision import Precision


@frozen
class OpenRequest:
    """What is left of a revealed request. `node` is its site's row in `State.distances`."""

    id: str
    site: str
    node: int
    delivery: float
    pickup: float
    service: float
    revealed: float


@frozen(kw_only=True)
class Vehicle:
    """A vehicle where and when it is next free, and what it carries then.

    `number` is None for a vehicle at the depot. `time_left` is how long it may stay out from
    `free_at` (from its departure, at the depot), and is infinite without a duration limit.
    `surplus` is the goods that its current route brings home.
    """

    number: int | None
    capacity: float
    site: str
    node: int
    free_at: float
    time_left: float
    goods: float = 0.0
    returns: float = 0.0
    surplus: float = 0.0
    has_delivered: bool = False
    has_picked_up: bool = False


@frozen
class Stock:
    """Load that a handover has left at a site. Every plan must take it away."""

    site: str
    node: int
    goods: float
    returns: float


@frozen(kw_only=True, eq=False)
class Situation:
    """The facts of one decision. `State` adds what can be worked out from them.

    `sites` holds the depot (node 0) and the sites revealed so far, in the order of the rows of
    `distances`. Requests at the depot's own site get a second node, so node 0 is never a stop.
    `requests` are the open ones, in the instance's order of sites. `vehicles` are those on the
    road that can still be diverted; `idle` more wait at the depot (None: as many as needed), each
    like `fresh`. `plan` is what remains of the current plan, and is always feasible: one route for
    each of `vehicles`, in that order, then the routes that have not left the depot.
    """

    time: float
    sites: tuple[Site, ...] = field(repr=False)
    distances: Floats = field(repr=False)
    speed: float
    rules: Rules
    requests: tuple[OpenRequest, ...]
    vehicles: tuple[Vehicle, ...]
    fresh: Vehicle
    idle: int | None
    stock: tuple[Stock, ...]
    plan: Plan
    seed: tuple[int, ...] = field(repr=False)
    deadline: float | None = None
    _precision: Precision = field(repr=False)

    @cached_property
    def rng(self) -> "np.random.Generator":
        """A generator that depends only on the run's seed and the number of this decision."""
        return np.random.default_rng(self.seed)

    def seconds_left(self) -> float:
        """Return the time until `deadline`, which is on the `time.monotonic` clock."""
        return math.inf if self.deadline is None else max(0.0, self.deadline - clock.monotonic())

    @property
    def tolerance(self) -> float:
        """Loads that differ by no more than this are equal."""
        return self._precision.tolerance

    def snap(self, load: float) -> float:
        """Remove the floating-point residue from a sum or difference of loads."""
        return self._precision.snap(load)

    @cached_property
    def _requests(self) -> dict[str, OpenRequest]:
        return {request.id: request for request in self.requests}

    @cached_property
    def _nodes(self) -> dict[str, int]:
        return {site.id: node for node, site in enumerate(self.sites)}

    @cached_property
    def _vehicles(self) -> dict[int | None, Vehicle]:
        return {vehicle.number: vehicle for vehicle in (*self.vehicles, self.fresh)}

    def request(self, name: str) -> OpenRequest:
        """Return the open request with this id."""
        try:
            return self._requests[name]
        except (KeyError, TypeError):
            raise PlanError(f"request {name!r} is not open", "request") from None

    def node(self, site: str) -> int:
        """Return a site's row in `distances`."""
        try:
            return self._nodes[site]
        except (KeyError, TypeError):
            raise PlanError(f"no request has been revealed at site {site!r}", "site") from None

    def vehicle(self, number: int | None) -> Vehicle:
        """Return the vehicle on the road with this number, or `fresh` for None."""
        try:
            return self._vehicles[number]
        except (KeyError, TypeError):
            raise PlanError(f"vehicle {number!r:.60} is not on the road", "vehicle") from None

    def path(self, route: Route) -> list[int]:
        """Return the nodes of a route: where its vehicle starts, its stops, and the depot."""
        stops = [
            self.node(stop.site or "") if stop.request is None else self.request(stop.request).node
            for stop in route.stops
        ]
        return [self.vehicle(route.vehicle).node, *stops, 0]
