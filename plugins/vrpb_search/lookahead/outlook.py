"""What the past days say of the rest of today, and futures to solve."""

from itertools import islice
from operator import attrgetter

import numpy as np
from attrs import evolve

from vrpb_framework import Sample, State

from ..kernel.layout import FLEET
from ..packing import servable

_HORIZON = 100  # Requests. A longer future takes more iterations than it is worth.
_SURE = 0.9  # The share of past days on which the next event had come by `next_event`.


class Outlook:
    """`size` is how many requests a future has, and `calm` the share of days that had no more.

    `next_event` and `last_event` are when the next and the last orders will probably have come.
    """

    def __init__(self, state: State, variant: int) -> None:
        self._variant, now = variant, state.time * (1 + 1e-9)
        days = [
            sorted((e for e in day if e.requests and (e.time or 0) > now), key=attrgetter("time"))
            for day in state.history
        ]
        busy = [day for day in days if day]
        self.calm = 1 - len(busy) / max(1, len(days))
        firsts = [day[0].time or 0.0 for day in busy] or [state.time]
        self.next_event = float(np.quantile(firsts, _SURE, method="higher"))
        self.last_event = max((day[-1].time or 0.0 for day in busy), default=state.time)
        coming = [
            request
            for day in busy
            for request in islice((r for event in day for r in event.requests), _HORIZON)
        ]
        self.size = -(-len(coming) // max(1, len(days)))
        self.goods = sum(request.delivery for request in coming)
        self.returns = sum(request.pickup for request in coming)
        self.has_bare_pickups = any(request.pickup and not request.delivery for request in coming)

    def future(self, state: State, number: int) -> Sample:
        """Return a sample that depends on its number alone, without what no vehicle can reach."""
        sample = evolve(state, seed=(*state.seed, 1 + number)).sample(requests=_HORIZON)
        drawn = tuple(servable(evolve(sample, requests=sample.drawn))) if sample.drawn else ()
        # A lone type has every skill, and that variant of the kernel may not be compiled.
        needless = {"skills"} if self._variant < FLEET else set()
        requests, features = state.requests + drawn, sample.features - needless
        return evolve(sample, requests=requests, drawn=drawn, features=features)
