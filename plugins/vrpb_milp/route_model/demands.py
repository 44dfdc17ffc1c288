"""What the routes of a plan must do together, and what it costs to leave a request out."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..models.violated_sets import Separator
from ..network import Network
from .request_graph import RequestGraph

ONE_REQUEST = 100.0
"""The cost of a request that is left out, where nothing else has one."""


class Counts(NamedTuple):
    """The fewest and the most routes of a kind of vehicle."""

    fewest: int
    most: int


class Demands:
    """`left_out` requests that must be served may go unserved. If None, only they have a cost.

    Each set in `sets` needs so many routes, less what its requests that are left out would need.
    """

    def __init__(self, network: Network, left_out: int | None, *, whole: bool) -> None:
        self.network, self.whole, state = network, whole, network.state
        rate = 0.0 if left_out is None else 1 / network.unit
        kinds = (state.fresh, *state.vehicles)
        self.graphs = [RequestGraph(network, kind, whole=whole, rate=rate) for kind in kinds]
        fresh, requests = self.graphs[0], network.requests
        self.size = fresh.size
        self.is_needed = np.array([False, *(request.penalty is None for request in requests)])
        self.left_out = len(requests) if left_out is None else left_out
        self.may_leave = np.array([False, *(not request.promised for request in requests)])
        self.may_leave &= ~self.is_needed | (self.left_out > 0)
        penalties = np.array([0.0, *(request.penalty or 0.0 for request in requests)])
        self.penalties = self.is_needed * ONE_REQUEST if left_out is None else penalties * rate

        self.loads = np.column_stack([fresh.delivery, fresh.pickup])
        self.trips = np.ceil(self.loads.max(axis=1))
        # Parts can be moved between routes until each but a few is full.
        most = len(requests) if whole else 2 * len(requests) + math.ceil(self.loads.sum())
        self.counts = [Counts(0, most if state.idle is None else min(most, state.idle))]
        self.counts += [Counts(1, 1)] * len(state.vehicles)
        self.sets = np.zeros((0, self.size), dtype=bool)
        self.needs = np.zeros(0)
        work = np.arange(self.size) > 0
        self._separator = Separator(np.column_stack([self.loads, 0 * work, work]), math.inf)

    def add_sets(self, drives: Floats, left: Floats) -> bool:
        """Add sets that these legs enter too seldom for their loads. Return if there are any."""
        if self.network.hands_over and not self.whole:
            return False
        joined = drives + drives.T
        joined[0] += 2 * left * self.trips
        joined[:, 0] = joined[0]
        np.fill_diagonal(joined, 0)
        known = {inside.tobytes() for inside in self.sets}
        borders = self._separator.violated(joined, thorough=True)
        borders = [border for border in borders if border.inside.tobytes() not in known][:10]
        self.sets = np.vstack([self.sets, *(border.inside for border in borders)])
        self.needs = np.append(self.needs, [border.crossings / 2 for border in borders])
        return bool(borders)
