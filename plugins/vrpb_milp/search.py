"""One branch-and-cut search of a relaxation, with its solutions traced to plans."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from vrpb_framework import Plan

from .arrays import Floats
from .lp import Cut
from .relaxation import Relaxation
from .tracing import Tracer
from .tree import Limit, Tree, Verdict


class Effort(NamedTuple):
    """When to give a search up. Only the deadline is a matter of time, so results repeat."""

    deadline: float
    rejections: float = math.inf
    steps: float = math.inf


class Search:
    """`accept` takes a plan with its value in the model, and returns the cutoff from then on."""

    def __init__(
        self,
        relaxation: Relaxation,
        tracer: Tracer,
        cutoff: float,
        accept: Callable[[Plan, float], float],
    ) -> None:
        self._relaxation = relaxation
        self._tracer = tracer
        self._accept = accept
        self._rejections = 0
        self.cutoff = cutoff
        self.bound = -math.inf

    def run(
        self,
        left_out: int,
        effort: Effort,
        prove: Callable[[float], None] = lambda bound: None,
        within: Sequence[Limit] = (),
    ) -> float:
        """Search the plans that leave so many requests out, and return the bound reached."""
        for _ in self.steps(left_out, effort, within):
            prove(self.bound)
        prove(self.bound)
        return self.bound

    def steps(self, left_out: int, effort: Effort, within: Sequence[Limit] = ()) -> Iterator[None]:
        relaxation = self._relaxation
        relaxation.lp.deadline = self._tracer.deadline = effort.deadline
        limits = [*relaxation.leaving_out(left_out), *within]
        tree = Tree(relaxation.lp, self, limits, relaxation.priorities)
        steps = tree.steps()
        for step, _ in enumerate(steps):
            self.bound = tree.bound
            yield
            spent = self._rejections > effort.rejections or step > effort.steps
            if spent or time.monotonic() > effort.deadline:
                steps.close()
        self.bound = tree.bound

    def separate(self, x: Floats, *, thorough: bool) -> Sequence[Cut]:
        return self._relaxation.separate(x, thorough=thorough)

    def judge(self, x: Floats, value: float) -> Verdict:
        relaxation = self._relaxation
        trace = self._tracer.trace(relaxation.traffic(x), relaxation.served(x))
        if trace.routes is None:
            self._rejections += 1 if trace.certain else 5
            return Verdict(relaxation.escapes(x, trace.sites), trace.certain)
        self.cutoff = self._accept(Plan(trace.routes), value)
        return Verdict(certain=self.cutoff <= value + 1e-6 * (1 + abs(value)))
