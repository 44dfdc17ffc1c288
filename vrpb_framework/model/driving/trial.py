"""What would happen if a request were inserted on a leg, for whole arrays of both."""

from typing import Any, NamedTuple

import numpy as np

from ..lazy import lazy
from ..situation import Situation
from .request_arrays import RequestArrays

Values = Any
"""An array with an entry for each leg, or a plain number where there is one leg."""


class LaterTrip(NamedTuple):
    """What a new parcel does to a leg whose trip is loaded after its vehicle's first departure."""

    is_loaded: Values  # 1 for such a leg, and otherwise 0.
    to_leg: Values  # These two are as below, but from the trip's departure.
    last_departure: Values


class LegTimes(NamedTuple):
    """All that the stops before and after a leg mean for its times, in a constant size."""

    ready: Values  # The first possible departure, or since when a vehicle in use is free.
    leave: Values  # When the leg begins, with that departure.
    to_leg: Values  # The driving and service before the leg.
    last_departure: Values  # The last that keeps the windows before the leg.
    last_arrival: Values  # At its end, to keep the later windows and the shift.
    to_depot: Values  # The driving and service after the leg.
    first_return: Values  # The soonest that the later windows allow.
    allowed: Values  # How long the vehicle may be out, from its departure.
    from_depot: Values  # Whether the leg's trip is an unused vehicle's first. Both are 1 or 0.
    chooses_departure: Values
    later_trip: LaterTrip | None = None
    curves: Any = None  # In traffic: `from_departure`, `from_trip` and `to_return` for each leg.


class Legs:
    """What is known about the legs on which a stop could be inserted.

    A delivery from the depot weighs on every leg before its stop, and a pickup on every leg after
    it. Once the goods are loaded a delivery can use only spare ones, and lightens the later legs.
    """

    state: Situation
    before: Values  # The node at each end.
    after: Values
    length: Values
    times: LegTimes
    slack: Values  # How much later its vehicle may be back.
    goods: Values  # The goods that a new stop can have.
    room: Values  # The least free space from the leg to the depot.
    relief: Values  # 1 where goods are on board, so that delivering makes room; None if nowhere.
    delivered_before: Values  # Each of these is zero if there is none.
    picked_up_before: Values
    delivered_after: Values

    def _added(self, requests: RequestArrays) -> Values:
        raise NotImplementedError

    def _parcels(self, requests: RequestArrays) -> Values:
        """Return how much of each parcel a leg's vehicle can load, or carries with no stop."""
        raise NotImplementedError

    def _skilled(self, requests: RequestArrays) -> Values:
        """Return whether a leg's vehicle has each request's skills."""
        raise NotImplementedError


class Trial:
    """Each figure is for the vehicle's first possible departure, and is found on first use."""

    def __init__(self, legs: Legs, requests: RequestArrays, added: Values = None) -> None:
        self.legs, self.requests, self._known = legs, requests, added

    @property
    def added(self) -> Values:
        if self._known is None:
            self._known = self.legs._added(self.requests)
        return self._known

    @lazy
    def ready(self) -> Values:
        """The first possible departure, now that a parcel may have to be waited for."""
        times, requests = self.legs.times, self.requests
        if self.legs.state.rules.shared_goods:
            return times.ready
        return np.maximum(
            times.ready, requests.release * (requests.delivery > 0) * times.from_depot
        )

    @lazy
    def there(self) -> Values:
        return self.legs.state.travel(self.legs.before, self.requests.nodes)

    @lazy
    def stay(self) -> Values:
        """From the start of the service to the arrival at the next stop."""
        return self.requests.service + self.legs.state.travel(self.requests.nodes, self.legs.after)

    def arrival(self, depart: Values) -> Values:
        times = self.legs.times
        leave = np.maximum(times.leave, depart + times.to_leg)
        if self.released is not None and times.later_trip:
            leave = np.maximum(leave, self.released + times.later_trip.to_leg)
        return leave + self.there

    @lazy
    def released(self) -> Values | None:
        """When a new parcel lets a later trip leave; None if the day has no such thing."""
        later, requests = self.legs.times.later_trip, self.requests
        if later is None or self.legs.state.rules.shared_goods:
            return None
        return requests.release * (requests.delivery > 0) * later.is_loaded

    @lazy
    def start(self) -> Values:
        return np.maximum(self.arrival(self.ready), self.requests.earliest)

    @lazy
    def onward(self) -> Values:
        """The arrival at the next stop."""
        return self.start + self.stay

    @lazy
    def back(self) -> Values:
        return np.maximum(self.onward + self.legs.times.to_depot, self.legs.times.first_return)

    @property
    def duration_if_limited(self) -> Values:
        """As good as `duration` for the limit on it, where windows are kept, and maybe quicker."""
        return self.duration

    @lazy
    def duration(self) -> Values:
        """The shortest time out, over the departures that the vehicle may choose."""
        times = self.legs.times
        to_stop = times.to_leg + self.there
        last = np.minimum(self.requests.closes, times.last_arrival - self.stay) - to_stop
        last = np.where(times.chooses_departure, np.minimum(last, times.last_departure), self.ready)
        return np.maximum(to_stop + self.stay + times.to_depot, self.back - last)
