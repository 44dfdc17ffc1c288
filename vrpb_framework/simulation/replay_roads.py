"""When a leg of a finished run can have ended. Like the replay, it shares no code with plans."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from ..model.disruptions import Jam
from ..model.precision import COARSE_TICK
from ..model.traffic import Traffic


class Roads:
    def __init__(self, traffic: Sequence[Traffic], jams: Sequence[tuple[float, Jam]]) -> None:
        self._ends = [*(change.time for change in traffic), math.inf]
        self._speeds = [1.0, *(change.factor for change in traffic)]
        # The jams at each site in their order, and under None those that are everywhere.
        self._jams: dict[str | None, list[tuple[float, int, float]]] = defaultdict(list)
        for order, (time, jam) in enumerate(sorted(jams, key=lambda each: each[0])):
            for site in [None] if jam.sites is None else jam.sites:
                self._jams[site].append((time, order, jam.factor))

    def arrival(self, origin: str, target: str, leave: float, normal: float) -> float:
        """`normal` is the leg's usual time. One that begins with a jam may count as before it."""
        moments = (leave - COARSE_TICK, leave + COARSE_TICK) if self._jams else ()
        factors = (min(self._jam(origin, time), self._jam(target, time)) for time in moments)
        left = normal / max(factors, default=1.0)
        period = bisect_right(self._ends, leave)
        while left > (driven := (self._ends[period] - leave) * self._speeds[period]):
            left, leave, period = left - driven, self._ends[period], period + 1
        return leave + left / self._speeds[period]

    def _jam(self, site: str, time: float) -> float:
        last = (-math.inf, 0, 1.0)
        for jams in (self._jams.get(site, []), self._jams.get(None, [])):
            if count := bisect_right(jams, (time, math.inf)):
                last = max(last, jams[count - 1])
        return last[2]
