"""Which vehicle makes the next trip from a depot."""

import math
from collections.abc import Callable, Iterator

from vrpb_framework import State, Vehicle

from .tour import Demand, Tour


def send_trips(
    state: State, demand: Demand, tours: list[Tour], step: Callable[[Tour], bool], *, thrifty: bool
) -> None:
    """Add trips to `tours`, one after another, while any can serve something.

    Where several vehicles could make the next, each tries, and the least cost for its load wins.
    """
    unused = {kind.vehicle: math.inf if kind.count is None else kind.count for kind in state.unused}
    spent: set[Tour] = set()
    while senders := list(_senders(state, demand, tours, unused, spent)):
        has_choice, tried = len(senders) > 1, []
        starts = [sender.next_trip(demand).end for sender in senders] if thrifty else []
        for index, sender in enumerate(senders):
            tour = sender.next_trip(demand.copy() if has_choice else demand, loads_first=True)
            if step(tour):
                is_last = unused.get(sender.vehicle, 0) < 2
                tour.defer_to([end for k, end in enumerate(starts) if k != index or not is_last])
                while step(tour):
                    pass
                tried.append((_price(state, sender, tour) if has_choice else (0, 0), index, tour))
            elif sender in tours:
                spent.add(sender)
            else:
                unused[sender.vehicle] = 0
        # One that is spent may have hidden another of its type.
        if len(tried) == len(senders):
            _, index, tour = min(tried)
            tour.adopt(demand)
            if senders[index] in tours:
                tours[tours.index(senders[index])] = tour
            else:
                tours.append(tour)
                unused[tour.vehicle] -= 1


def _senders(
    state: State, demand: Demand, tours: list[Tour], unused: dict[Vehicle, float], spent: set[Tour]
) -> Iterator[Tour]:
    """Yield an unused vehicle of each type, and of each the one in use that can reload first."""
    yield from (Tour(state, demand, vehicle) for vehicle, count in unused.items() if count)
    reloading = [tour for tour in tours if tour.vehicle.reload is not None and tour not in spent]
    reloading.sort(key=lambda tour: tour.end.reloaded().leave, reverse=True)
    yield from {tour.vehicle.type: tour for tour in reloading}.values()


def _price(state: State, before: Tour, after: Tour) -> tuple[float, float]:
    """Return what a trip costs for each unit of load. Of equal trips, the sooner is better."""
    added = state.drive(after.route()).cost - state.drive(before.route()).cost
    stops = after.stops[len(before.stops) :]
    load = sum((stop.deliver or 0.0) + (stop.pickup or 0.0) for stop in stops)
    return float(f"{added / load:.9g}"), after.end.leave
