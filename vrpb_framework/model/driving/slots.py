"""What could still be inserted on the legs of some routes."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, chain

import numpy as np

from ..geometry import Floats, Indices, Mask
from ..situation import OpenRequest, Situation
from .allowance import Allowance
from .course import Course
from .request_arrays import RequestArrays
from .rules import rules_of

Requests = Sequence[OpenRequest] | RequestArrays


class Slots(Allowance):
    """One slot for each leg of some drives, as flat arrays. `starts` has each drive's first.

    A question about requests is answered with a row for each request and a column for each slot.
    """

    before: Indices
    after: Indices
    room: Floats

    def __init__(self, state: Situation, drives: Sequence[Course]) -> None:
        self.state, self.drives, self._rules = state, tuple(drives), rules_of(state)
        self._sizes = [len(drive.route.stops) + 1 for drive in drives]
        self.starts = np.array([0, *accumulate(self._sizes)][:-1], dtype=np.intp)
        self.before = np.array([n for drive in drives for n in drive.nodes[:-1]], dtype=np.intp)
        self.after = np.array([n for drive in drives for n in drive.nodes[1:]], dtype=np.intp)
        self.length = state.distances[self.before, self.after]
        rooms, goods = [], []
        for drive in drives:
            free = _free_space(drive)
            rooms.append([*accumulate(reversed(free), min)][::-1])
            is_loaded = drive.route.vehicle is not None
            goods.append([drive.surplus] * len(free) if is_loaded else accumulate(free, min))
        self.room, self.goods = _flat(rooms), _flat(goods)

    def added(self, requests: Requests) -> Floats:
        """Return the extra distance."""
        nodes, distances = self._arrays(requests).nodes, self.state.distances
        added = _block(distances, nodes, self.after)
        added += _block(distances, self.before, nodes).T
        added -= self.length
        return added

    def arrival(self, requests: Requests) -> Floats:
        """Return when the vehicle would arrive."""
        there = self.state.distances[self.before, self._arrays(requests).nodes[:, None]]
        return self.leave + there / self.state.speed

    def admits(self, requests: Requests, added: Floats | None = None) -> Mask:
        """Return where the vehicle may call, whatever the amounts. `added` saves finding it."""
        arrays = self._arrays(requests)
        known = (lambda: self.added(arrays)) if added is None else (lambda: added)
        shape = len(arrays.nodes), len(self.before)
        return np.broadcast_to(self._admitted(arrays.as_column(), known), shape)

    def fits(self, requests: Requests, added: Floats | None = None) -> Mask:
        """Return where a stop that serves the whole request keeps every rule."""
        arrays = self._arrays(requests)
        known = (lambda: self.added(arrays)) if added is None else (lambda: added)
        return self._fitting(arrays.as_column(), known)

    def portions(self, request: OpenRequest) -> tuple[Floats, Floats]:
        """Return the most of a request's delivery and pickup that each slot can take."""
        admitted, tolerance = self.admits([request])[0], self.state.tolerance
        goods = self.most_delivery()
        deliver = np.where(admitted & (goods > tolerance), goods.clip(max=request.delivery), 0.0)
        room = self.most_pickup(deliver)
        return deliver, np.where(admitted & (room > tolerance), room.clip(max=request.pickup), 0.0)

    @cached_property
    def relief(self) -> Floats | None:
        on_road = [drive.route.vehicle is not None for drive in self.drives]
        return np.repeat(np.array(on_road, dtype=np.float64), self._sizes) if any(on_road) else None

    @cached_property
    def leave(self) -> Floats:
        return _flat(drive._clock.leave for drive in self.drives)

    @cached_property
    def slack(self) -> Floats:
        return np.repeat([drive.due - drive.back for drive in self.drives], self._sizes)

    @cached_property
    def delivered_before(self) -> Floats:
        return _flat(_sums(d.vehicle.has_delivered, _deliveries(d)) for d in self.drives)

    @cached_property
    def picked_up_before(self) -> Floats:
        return _flat(
            _sums(drive.vehicle.has_picked_up, [stop.pickup or 0.0 for stop in drive.route.stops])
            for drive in self.drives
        )

    @cached_property
    def delivered_after(self) -> Floats:
        return _flat(_sums(0.0, _deliveries(drive)[::-1])[::-1] for drive in self.drives)

    def _arrays(self, requests: Requests) -> RequestArrays:
        if isinstance(requests, RequestArrays):
            return requests
        return RequestArrays.of(self.state, requests)


def _free_space(drive: Course) -> list[float]:
    capacity = drive.vehicle.capacity
    return [capacity - goods - returns for goods, returns in drive.loads]


def _deliveries(drive: Course) -> list[float]:
    return [stop.deliver or 0.0 for stop in drive.route.stops]


def _sums(first: float, amounts: list[float]) -> list[float]:
    return [*accumulate(amounts, initial=first)]


def _flat(lists: Iterable[Iterable[float]]) -> Floats:
    return np.fromiter(chain.from_iterable(lists), np.float64)


def _block(distances: Floats, rows: Indices, columns: Indices) -> Floats:
    """Return a submatrix. Copying whole rows first is faster, unless few columns are wanted."""
    if 8 * len(columns) < len(distances):
        return distances[rows[:, None], columns]
    return distances[rows].take(columns, axis=1)
