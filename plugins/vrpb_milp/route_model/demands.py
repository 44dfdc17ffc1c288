"""What the routes of a plan must do together, and what it costs to leave a request out."""

import math
from typing import NamedTuple

import numpy as np

from ..network import Network
from .load_cuts import LoadSeparator
from .request_graph import RequestGraph

ONE_REQUEST = 100.0
"""The cost of a request that is left out, where nothing else has one."""


class Counts(NamedTuple):
    """The fewest and the most routes of a kind of vehicle."""

    fewest: int
    most: int


class Demands:
    """`left_out` requests that must be served may go unserved. If None, only that has a cost."""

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

        # Parts can be moved between routes until each but a few is full.
        most = len(requests)
        if not whole:
            most = 2 * most + math.ceil(sum(fresh.delivery + fresh.pickup))
        self.counts = [Counts(0, most if state.idle is None else min(most, state.idle))]
        self.counts += [Counts(1, 1)] * len(state.vehicles)
        self.separator = LoadSeparator(self.graphs)
        self.cuts = self.separator.none
