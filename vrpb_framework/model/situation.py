"""The present: open requests, vehicles, the map and the current plan."""

import math
import time as clock
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from attrs import field, frozen

from .errors import PlanError
from .features import TIME_FEATURES
from .geometry import Floats
from .orders import Site
from .plan import Plan, Route
from .precision import Precision
from .terms import Costs, Rules


@frozen
class OpenRequest:
    """What is left of a revealed request. `node` is its site's row in `State.distances`.

    `release` is when its parcel can leave the depot, and `on_road` how much of the parcel has left.
    `penalty` is None if it must be served. `promised` says that every plan has to serve it.
    """

    id: str
    site: str
    node: int
    delivery: float
    pickup: float
    service: float
    revealed: float
    earliest: float = 0.0
    latest: float = math.inf
    release: float = 0.0
    penalty: float | None = None
    on_road: float = 0.0
    promised: bool = False


@frozen(kw_only=True)
class Vehicle:
    """A vehicle where and when it is next free, and what it carries then.

    `number` is None for a vehicle at the depot. `time_left` is how long it may stay out from
    `free_at` (from its departure, at the depot), and is infinite without a duration limit.
    `latest` is the end of its shift. `surplus` is the goods that its current route brings home.
    Without `shared_goods`, `parcels` says which requests its goods are for.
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
    latest: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    parcels: Mapping[str, float] = field(factory=dict, hash=False)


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
    each of `vehicles`, in that order, then the routes that have not left the depot. `features`
    names what the day has used so far, beyond the standard features.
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
    durations: Floats | None = field(default=None, repr=False)
    costs: Costs = Costs()
    features: frozenset[str] = frozenset()

    @property
    def is_timed(self) -> bool:
        """Whether it can matter when a stop is made, and not just how far the vehicle drives."""
        return not self.features.isdisjoint(TIME_FEATURES)

    def travel(self, origins: Any, targets: Any) -> Any:
        """Return the travel times between nodes, which index as for `distances`."""
        if self.durations is None:
            return self.distances[origins, targets] / self.speed
        return self.durations[origins, targets]

    def closes(self, request: OpenRequest) -> float:
        """Return the last moment at which a request's service may start."""
        return request.latest if self.costs.lateness is None else math.inf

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
    def _rows(self) -> dict[str, int]:
        return {request.id: row for row, request in enumerate(self.requests)}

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
