"""Let each vehicle that takes a handover's load wait until it is there."""

import heapq
from collections import defaultdict
from collections.abc import Sequence

from attrs import evolve

from ..errors import PlanError
from ..plan import Stop
from ..situation import Situation
from .drive import Drive

Load = tuple[float, float]
Call = tuple[int, int]
"""A drive's index, and that of its stop."""


def with_waits(state: Situation, planned: Sequence[Drive]) -> list[Drive]:
    """Return the drives with their waits, or raise a `PlanError` if the handovers cannot work."""
    drives = list(planned)
    stock: dict[str, Load] = defaultdict(lambda: (0.0, 0.0))
    stock.update({left.site: (left.goods, left.returns) for left in state.stock})
    waiting: dict[str, dict[Call, Stop]] = defaultdict(dict)
    arrivals: list[tuple[float, Call]] = []

    def drive_on(index: int, first: int) -> None:
        stops = drives[index].stops
        at = next((at for at in range(first, len(stops)) if stops[at].hands_over), None)
        if at is not None:
            heapq.heappush(arrivals, (drives[index].clock.start[at], (index, at)))

    for index in range(len(drives)):
        drive_on(index, 0)
    while arrivals:
        now, (index, at) = heapq.heappop(arrivals)
        site = drives[index].stops[at].site or ""
        waiting[site][index, at] = drives[index].stops[at]
        while group := _next_group(state, stock[site], waiting[site]):
            stock[site] = _after(stock[site], [waiting[site].pop(call) for call in group])
            for index, at in group:
                drives[index] = evolve(
                    drives[index], handed_over={**(drives[index]._handed_over or {}), at: now}
                )
                drive_on(index, at + 1)
    for site, stuck in waiting.items():
        for index, at in stuck:
            raise PlanError(
                f"vehicle {drives[index].number} waits for ever at stop {at + 1} "
                f"(site {site}) to take load that is never left there in time",
                "handover_wait",
            )
    for site, (goods, returns) in stock.items():
        if max(goods, returns) > state.tolerance:
            raise PlanError(
                f"{state.snap(goods):g} goods and {state.snap(returns):g} returns "
                f"stay behind at site {site}",
                "left_behind",
            )
    return drives


def _after(stock: Load, stops: list[Stop]) -> Load:
    return (
        stock[0] + sum(stop.leave_goods for stop in stops),
        stock[1] + sum(stop.leave_returns for stop in stops),
    )


def _next_group(state: Situation, stock: Load, waiting: dict[Call, Stop]) -> list[Call]:
    """Return a vehicle that can go on, or several that can by swapping load with each other."""
    pairs = ([a, b] for a in waiting for b in waiting if a < b)
    for group in (*([call] for call in waiting), *pairs, list(waiting)):
        if min(_after(stock, [waiting[call] for call in group])) >= -state.tolerance:
            return group
    return []
