"""The part of the map that has been revealed."""

from collections.abc import Iterable

import numpy as np
from attrs import frozen

from ..model.geometry import Floats
from ..model.instance import Instance, Site

_ROWS_AT_ONCE = 16


@frozen(eq=False)
class RevealedMap:
    """The depot as node 0, then the sites in the order that their first requests came.

    Successive maps share one buffer, each adding rows and columns beyond its predecessor's, so
    that revealing a site costs one row and not a matrix. `nodes` has no entry for node 0.
    """

    sites: tuple[Site, ...]
    nodes: dict[str, int]
    _positions: tuple[int, ...]
    _buffer: Floats

    @classmethod
    def of(cls, instance: Instance) -> "RevealedMap":
        depot = instance.position(instance.depot)
        return cls((instance.sites[depot],), {}, (depot,), _buffer(len(instance.sites) + 1))

    @property
    def distances(self) -> Floats:
        return self._buffer[: len(self.sites), : len(self.sites)]

    def revealing(self, instance: Instance, sites: Iterable[str]) -> "RevealedMap":
        new = sorted({instance.position(site) for site in sites if site not in self.nodes})
        if not new:
            return self
        old, positions = len(self.sites), np.array([*self._positions, *new])
        size = len(positions)
        buffer = self._buffer if size <= len(self._buffer) else _buffer(size + size // 4)
        buffer.setflags(write=True)
        if buffer is not self._buffer:
            buffer[:old, :old] = self.distances
        for low in range(old, size, _ROWS_AT_ONCE):
            block = slice(low, min(size, low + _ROWS_AT_ONCE))
            buffer[block, :size] = instance.between(positions[block, None], positions)
            buffer[:old, block] = instance.between(positions[:old, None], positions[block])
        buffer.setflags(write=False)
        added = tuple(instance.sites[position] for position in new)
        nodes = self.nodes | {site.id: node for node, site in enumerate(added, old)}
        return RevealedMap(self.sites + added, nodes, (*self._positions, *new), buffer)


def _buffer(size: int) -> Floats:
    buffer = np.zeros((size, size))
    buffer.setflags(write=False)
    return buffer
