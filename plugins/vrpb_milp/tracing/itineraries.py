"""Every way to share the legs of a solution among vehicles."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from vrpb_framework import Vehicle

from ..network import Network

_MOST_STEPS = 20_000


class TooManyWaysError(Exception):
    """The legs can be shared in too many ways to try them all."""


class LegCounts(NamedTuple):
    """How often these vehicles on the road, and any fresh ones, drive each leg."""

    legs: Mapping[tuple[int, int], int]
    vehicles: Sequence[Vehicle]
    directed: bool = True

    def at(self, network: Network, sites: Collection[int]) -> "LegCounts":
        legs = {leg: n for leg, n in self.legs.items() if leg[0] in sites or leg[1] in sites}
        vehicles = [vehicle for vehicle in self.vehicles if network.index[vehicle.node] in sites]
        return LegCounts(legs, vehicles, self.directed)


class Itinerary(NamedTuple):
    """The sites that a vehicle calls at, from where it is to the depot."""

    vehicle: Vehicle
    sites: tuple[int, ...]


class _Partial(NamedTuple):
    done: tuple[Itinerary, ...]
    sites: tuple[int, ...]
    left: Counter[tuple[int, int]]


def ways_to_drive(network: Network, layers: Sequence[LegCounts]) -> Iterator[tuple[Itinerary, ...]]:
    """Yield each set of itineraries that drives all the legs, nearer sites first."""
    if not layers:
        yield ()
        return
    for first in _LegDealer(network, layers[0]).all():
        for rest in ways_to_drive(network, layers[1:]):
            yield first + rest


class _LegDealer:
    def __init__(self, network: Network, leg_counts: LegCounts) -> None:
        self._network = network
        self._leg_counts = leg_counts
        self._onward: dict[int, list[tuple[int, tuple[int, int]]]] = defaultdict(list)
        for leg in leg_counts.legs:
            self._onward[leg[0]].append((leg[1], leg))
            if not leg_counts.directed:
                self._onward[leg[1]].append((leg[0], leg))
        for site, ways in self._onward.items():
            ways.sort(key=lambda way: (network.distances[site, way[0]], way[0]), reverse=True)

    def all(self) -> Iterator[tuple[Itinerary, ...]]:
        stack = [_Partial((), (), Counter(self._leg_counts.legs))]
        for _ in range(_MOST_STEPS):
            if not stack:
                return
            partial = stack.pop()
            on_road = len(partial.done) < len(self._leg_counts.vehicles)
            if partial.sites or on_road or any(partial.left.values()):
                stack.extend(self._extended(partial))
            else:
                yield partial.done
        raise TooManyWaysError

    def _extended(self, partial: _Partial) -> Iterator[_Partial]:
        done, sites, left = partial
        waiting = self._leg_counts.vehicles[len(done) :]
        vehicle = waiting[0] if waiting else self._network.state.fresh
        sites = sites or (self._network.index[vehicle.node],)
        ways = [way for way in self._onward[sites[-1]] if left[way[1]]]
        for site, leg in ways:
            rest = left if len(ways) == 1 else left.copy()
            rest[leg] -= 1
            itinerary = Itinerary(vehicle, (*sites, site))
            if site:
                yield _Partial(done, itinerary.sites, rest)
            elif self._may_follow(done, itinerary):
                yield _Partial((*done, itinerary), (), rest)

    def _may_follow(self, done: tuple[Itinerary, ...], itinerary: Itinerary) -> bool:
        if not self._network.is_in_time(*itinerary):
            return False
        # Fresh vehicles are alike, so one order of their itineraries stands for all.
        if done and done[-1].vehicle.number is None:
            return self._rank(done[-1]) <= self._rank(itinerary)
        return True

    def _rank(self, itinerary: Itinerary) -> tuple[float, tuple[int, ...]]:
        return self._network.distances[0, itinerary.sites[1]], itinerary.sites
