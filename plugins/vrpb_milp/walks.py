"""Every way to share the legs of a solution among vehicles."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from vrpb_framework import Vehicle

from .network import Network

_MOST_STEPS = 20_000


class TooManyWalksError(Exception):
    """The legs can be shared in too many ways to try them all."""


class Traffic(NamedTuple):
    """How often these vehicles on the road, and any fresh ones, drive each leg."""

    legs: Mapping[tuple[int, int], int]
    vehicles: Sequence[Vehicle]
    directed: bool = True

    def at(self, network: Network, sites: Collection[int]) -> "Traffic":
        legs = {leg: n for leg, n in self.legs.items() if leg[0] in sites or leg[1] in sites}
        vehicles = [vehicle for vehicle in self.vehicles if network.index[vehicle.node] in sites]
        return Traffic(legs, vehicles, self.directed)


class Walk(NamedTuple):
    """The sites that a vehicle calls at, from where it is to the depot."""

    vehicle: Vehicle
    sites: tuple[int, ...]


class _Partial(NamedTuple):
    done: tuple[Walk, ...]
    sites: tuple[int, ...]
    left: Counter[tuple[int, int]]


def shares(network: Network, traffics: Sequence[Traffic]) -> Iterator[tuple[Walk, ...]]:
    """Yield each set of walks that drives all the legs, nearer sites first."""
    if not traffics:
        yield ()
        return
    for first in _Sharing(network, traffics[0]).all():
        for rest in shares(network, traffics[1:]):
            yield first + rest


class _Sharing:
    def __init__(self, network: Network, traffic: Traffic) -> None:
        self._network = network
        self._traffic = traffic
        self._onward: dict[int, list[tuple[int, tuple[int, int]]]] = defaultdict(list)
        for leg in traffic.legs:
            self._onward[leg[0]].append((leg[1], leg))
            if not traffic.directed:
                self._onward[leg[1]].append((leg[0], leg))
        for site, ways in self._onward.items():
            ways.sort(key=lambda way: (network.distances[site, way[0]], way[0]), reverse=True)

    def all(self) -> Iterator[tuple[Walk, ...]]:
        stack = [_Partial((), (), Counter(self._traffic.legs))]
        for _ in range(_MOST_STEPS):
            if not stack:
                return
            partial = stack.pop()
            on_road = len(partial.done) < len(self._traffic.vehicles)
            if partial.sites or on_road or any(partial.left.values()):
                stack.extend(self._extended(partial))
            else:
                yield partial.done
        raise TooManyWalksError

    def _extended(self, partial: _Partial) -> Iterator[_Partial]:
        done, sites, left = partial
        waiting = self._traffic.vehicles[len(done) :]
        vehicle = waiting[0] if waiting else self._network.state.fresh
        sites = sites or (self._network.index[vehicle.node],)
        ways = [way for way in self._onward[sites[-1]] if left[way[1]]]
        for site, leg in ways:
            rest = left if len(ways) == 1 else left.copy()
            rest[leg] -= 1
            walk = Walk(vehicle, (*sites, site))
            if site:
                yield _Partial(done, walk.sites, rest)
            elif self._may_follow(done, walk):
                yield _Partial((*done, walk), (), rest)

    def _may_follow(self, done: tuple[Walk, ...], walk: Walk) -> bool:
        if not self._network.is_in_time(*walk):
            return False
        # Fresh vehicles are alike, so one order of their walks stands for all.
        if done and done[-1].vehicle.number is None:
            return self._rank(done[-1]) <= self._rank(walk)
        return True

    def _rank(self, walk: Walk) -> tuple[float, tuple[int, ...]]:
        return self._network.distances[0, walk.sites[1]], walk.sites
