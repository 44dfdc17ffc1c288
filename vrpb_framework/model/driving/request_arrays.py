"""Many requests at once."""

from collections.abc import Sequence

import numpy as np

from ..geometry import Floats, Indices
from ..situation import OpenRequest, Situation


class RequestArrays:
    """Requests as arrays; `[rows]` takes some. `home` is each one's distance to the depot."""

    def __init__(self, nodes: Indices, table: Floats) -> None:
        self.nodes, self._table = nodes, table
        self.delivery: Floats = table[0]
        self.pickup: Floats = table[1]
        self.service: Floats = table[2]
        self.home: Floats = table[3]

    @classmethod
    def of(cls, state: Situation, requests: Sequence[OpenRequest]) -> "RequestArrays":
        nodes = np.array([request.node for request in requests], dtype=np.intp)
        delivery, pickup = [r.delivery for r in requests], [r.pickup for r in requests]
        service = [request.service for request in requests]
        return cls(nodes, np.array([delivery, pickup, service, state.distances[nodes, 0]]))

    def __getitem__(self, rows: Indices) -> "RequestArrays":
        return RequestArrays(self.nodes[rows], self._table.take(rows, axis=1))

    def as_column(self) -> "RequestArrays":
        return RequestArrays(self.nodes[:, None], self._table[..., None])
