"""Serve more requests, until it is proven that no plan serves even one more."""

import heapq
import math
import time
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from attrs import define, evolve, field

from vrpb_framework import Plan

from . import exchanges, reinsertion
from .arc_model import ArcModel
from .flow_model import FlowModel
from .layer import finest_crews
from .load_model import choose_loads
from .network import Network
from .packing import Packing
from .record import Record
from .relaxation import Relaxation
from .search import Effort, Search
from .starts import Starts
from .tracing import Tracer

Attempt = Iterator[float]
"""Works in slices, and yields a guess of each one's seconds. A clock would not repeat."""


@define(slots=False)
class Serving:
    """Several attempts take turns, and all start again whenever one of them succeeds."""

    _network: Network
    _record: Record
    _tracer: Tracer
    _starts: Starts | None
    _deadline: float
    _rng: np.random.Generator = field(factory=lambda: np.random.default_rng(0))

    @cached_property
    def _packing(self) -> Packing | None:
        state = self._network.state
        return None if state.idle is None or state.stock else Packing(self._network, state.idle)

    def run(self) -> None:
        network, record = self._network, self._record
        is_tight = record.unserved > network.hopeless
        if is_tight and network.rules.splits and self._packing:
            record.offer(self._packing.smallest_in_parts())
        while record.unserved > network.hopeless and not record.serves_most:
            if not self._serve_more():
                break
        if record.unserved == network.hopeless:
            record.prove_most_served()
        if is_tight:
            # The models seldom find a shorter plan where it was hard to find any.
            has_model = network.has_flows or record.unserved == network.hopeless
            until = (time.monotonic() + self._deadline) / 2 if has_model else self._deadline
            for _ in self._shortening():
                if time.monotonic() >= until:
                    break

    def _serve_more(self) -> bool:
        record, before = self._record, self._record.unserved
        for _ in _in_turns(list(self._attempts())):
            if record.unserved < before or record.serves_most or self._is_late():
                break
        return record.unserved < before and not self._is_late()

    def _is_late(self) -> bool:
        return time.monotonic() >= self._deadline

    def _attempts(self) -> Iterator[Attempt]:
        network, record, state = self._network, self._record, self._network.state
        left_out = record.unserved - network.hopeless - 1
        served = len(network.requests) - left_out
        if packing := self._packing:
            if (packing.slack(served) < 0).any():
                record.prove_most_served()
                return
            if not (network.rules.splits or network.hands_over):
                yield _after(0.1 * (served > 8), choose_loads(packing, record, served))
            exchanging = self._heuristic(exchanges.serve_more(packing, record, self._rng))
            # Exchanges see only the loads, and are the best hope if nothing else binds.
            yield (seconds / (1 if network.is_timed else 4) for seconds in exchanging)
        yield self._heuristic(reinsertion.wander(state, record, self._rng, to_serve=True))
        yield self._heuristic(self._searching())
        yield (3 * seconds for seconds in self._shortening())
        # A model takes long to build, and is of no use while the heuristics succeed quickly.
        delay = 1e-4 * network.size**2
        yield _after(delay, self._all_by_arcs())
        if network.has_flows:
            yield _after(delay, self._by_flows(left_out))

    def _heuristic(self, attempt: Attempt) -> Attempt:
        """End an attempt that cannot end by itself. A few requests are soon exhausted."""
        left = 5e-4 * len(self._network.requests) ** 4
        for seconds in attempt:
            yield seconds
            if (left := left - seconds) < 0:
                return

    def _shortening(self) -> Attempt:
        """Keep the best plan short. End when that has brought nothing for some time."""
        state, record = self._network.state, self._record
        attempts = [reinsertion.wander(state, record, self._rng, to_serve=False), self._searching()]
        if self._packing:
            attempts.append(exchanges.shorten(self._packing, record, self._rng))
        best, idle = record.distance, 0.0
        for seconds in _in_turns(attempts):
            best, idle = record.distance, (idle + seconds) * (record.distance == best)
            if idle > 1e-3 * len(state.requests) ** 2:
                return
            yield seconds

    def _searching(self) -> Attempt:
        state, record = self._network.state, self._record
        while self._starts:
            seed = (*state.seed, int(self._rng.integers(2**31)))
            best = evolve(state, plan=record.plan, seed=seed)
            if not (plan := self._starts.searched(best, self._deadline)):
                return
            record.offer(plan)
            yield 3e-3 * len(state.requests)

    def _all_by_arcs(self) -> Attempt:
        effort = Effort(self._deadline, rejections=3, steps=10 * self._network.size)
        yield from self._by_model(ArcModel(self._network), 0, effort)

    def _by_flows(self, left_out: int) -> Attempt:
        network = self._network
        model = FlowModel(network, finest_crews(network, len(self._record.plan.routes)))
        # With splits there may be no end to the solutions that fail, however small the day.
        effort = Effort(self._deadline, rejections=max(100, len(network.requests) ** 3))
        yield from self._by_model(model, left_out, effort)

    def _by_model(self, relaxation: Relaxation, left_out: int, effort: Effort) -> Attempt:
        network, record = self._network, self._record

        def accept(plan: Plan, value: float) -> float:
            record.offer(plan)
            return -math.inf

        search = Search(relaxation, self._tracer, math.inf, accept)
        for _ in search.steps(left_out, effort):
            is_infeasible = search.bound == search.cutoff == math.inf
            if is_infeasible and record.unserved == network.hopeless + left_out + 1:
                record.prove_most_served()
            yield relaxation.lp.seconds()


def _in_turns(attempts: list[Attempt]) -> Attempt:
    """Always go on with the attempt that has had the least time."""
    turns = [(0.0, index) for index in range(len(attempts))]
    while turns:
        spent, index = heapq.heappop(turns)
        if (seconds := next(attempts[index], None)) is not None:
            heapq.heappush(turns, (spent + seconds, index))
            yield seconds


def _after(seconds: float, attempt: Attempt) -> Attempt:
    yield seconds
    yield from attempt
