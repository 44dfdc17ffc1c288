"""Branch and cut around CBC's linear programs, so that no proof rests on a solver's callbacks."""

import heapq
import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .branching import Brancher
from .linear_program import Cut, LinearProgram, SolverError

_WHOLE = 1e-6
_ROUNDS_AT_ROOT, _ROUNDS = 200, 12
_DIVE_EVERY = 3


class Limit(NamedTuple):
    """`x[column] >= value` if `at_least`, and otherwise `x[column] <= value`."""

    column: int
    at_least: bool
    value: float

    def negated(self, *, whole: bool = True) -> "Limit":
        step = -whole if self.at_least else whole
        return Limit(self.column, not self.at_least, self.value + step)


class Verdict(NamedTuple):
    """What became of a whole-numbered solution.

    Any better solution meets one of `escapes`. Unless the verdict is `certain`, it may not, and
    the bound can rise no further.
    """

    escapes: Sequence[Limit] = ()
    certain: bool = True


class Problem:
    cutoff = math.inf
    """Only solutions below this value are of interest."""

    def separate(self, x: Floats, *, thorough: bool) -> Sequence[Cut]:
        """Return valid rows that this solution breaks."""
        return ()

    def judge(self, x: Floats, value: float) -> Verdict:
        """Take a whole-numbered solution that breaks no row, or reject it."""
        raise NotImplementedError


def ordered_set_escapes(x: Floats, sets: Iterable[tuple[list[int], int]]) -> list[Limit]:
    """Return how to branch if x uses more neighbouring columns of a set than that set allows."""
    for columns, most in sets:
        used = np.flatnonzero(np.abs(x[columns]) > _WHOLE)
        if used.size and used[-1] - used[0] >= most:
            return [Limit(columns[end], bool(x[columns[end]] < 0), 0) for end in used[[0, -1]]]
    return []


class _Node(NamedTuple):
    bound: float
    order: int
    limits: tuple[Limit, ...]


class BranchAndCut:
    """Best bound first, with a dive now and then to find plans early."""

    def __init__(
        self,
        lp: LinearProgram,
        problem: Problem,
        limits: Sequence[Limit] = (),
        priorities: Sequence[Ints] = (),
    ) -> None:
        self._lp = lp
        self._problem = problem
        self._priorities = [*priorities, lp.integers]
        self._brancher = Brancher(lp)
        self._lower, self._upper = lp.lower.copy(), lp.upper.copy()
        # Among equal bounds the newest node comes first, which gets through plateaus.
        self._order = count(0, -1)
        self._open = [_Node(-math.inf, next(self._order), tuple(limits))]
        self._diving: _Node | None = None
        self._unsettled = math.inf
        self._root: tuple[float, Floats] | None = None
        self._fixed_for = math.inf
        self._nodes = 0
        self._picks = 0

    @property
    def bound(self) -> float:
        """No solution below the cutoff has a smaller value."""
        waiting = [*self._open[:1], *([self._diving] if self._diving else [])]
        return min([self._unsettled, *(node.bound for node in waiting)])

    def steps(self) -> Generator[None, None, None]:
        """Search to the end, and pause after each linear program that moves it on."""
        original = self._lower.copy(), self._upper.copy()
        try:
            while node := self._next():
                try:
                    yield from self._explore(node)
                except SolverError:
                    self._unsettled = min(self._unsettled, node.bound)
                    self._diving = None
                self._nodes += 1
                yield
        finally:
            self._lp.set_bounds(*original)

    def _next(self) -> _Node | None:
        cutoff = self._problem.cutoff
        if self._diving and self._diving.bound < cutoff:
            return self._diving
        self._picks += 1
        self._diving = heapq.heappop(self._open) if self._open else None
        return self._diving if self._diving and self._diving.bound < cutoff else None

    def _explore(self, node: _Node) -> Iterator[None]:
        self._fix_by_reduced_cost()
        if not self._enter(node):
            self._diving = None
            return
        lp, at_root = self._lp, self._nodes == 0
        values: list[float] = []
        while (value := lp.solve()) < self._problem.cutoff:
            self._diving = node = node._replace(bound=max(node.bound, value))
            x = lp.solution()
            lp.age_cuts()
            values.append(value)
            if at_root:
                self._root = value, np.where(lp.lower == 0, lp.reduced_costs(), 0.0)
            fractional = self._fractional(node, x)
            spent = fractional.size > 0 and _tails_off(values, at_root=at_root)
            cuts = () if spent else self._problem.separate(x, thorough=at_root)
            if not cuts:
                self._split(node, x, value, fractional)
                lp.drop_cuts(idle=10, batch=20)
                return
            lp.drop_cuts(idle=10, batch=20)
            lp.add(cuts)
            yield
        self._diving = None

    def _enter(self, node: _Node) -> bool:
        lower, upper = self._lower.copy(), self._upper.copy()
        for column, at_least, value in node.limits:
            if at_least:
                lower[column] = max(lower[column], value)
            else:
                upper[column] = min(upper[column], value)
        if (lower > upper).any():
            return False
        self._lp.set_bounds(lower, upper)
        return True

    def _fractional(self, node: _Node, x: Floats) -> Ints:
        if len(set(node.limits)) < len(node.limits):
            # CBC has overstepped a bound a little, and branching on it again has not helped.
            x = x.clip(self._lp.lower, self._lp.upper)
        off = np.abs(x - np.rint(x)) > _WHOLE
        for columns in self._priorities:
            found: Ints = columns[off[columns]]
            if found.size:
                break
        return found

    def _split(self, node: _Node, x: Floats, value: float, fractional: Ints) -> None:
        if fractional.size == 0:
            self._settle(node, x, value)
            return
        column, down, up = self._brancher.choose(fractional, x, value, self._problem.cutoff)
        below = Limit(column, False, math.floor(x[column]))
        sides = [self._child(node, down, [below]), self._child(node, up, [below.negated()])]
        first, second = sorted(sides)
        self._diving = first
        # A dead end needs no limits, and an endless dive would fill the memory with them.
        heapq.heappush(
            self._open, second if second.bound < math.inf else second._replace(limits=())
        )
        if (self._picks - 1) % _DIVE_EVERY and first.bound > self._open[0].bound:
            heapq.heappush(self._open, first)
            self._diving = None

    def _settle(self, node: _Node, x: Floats, value: float) -> None:
        """Hand a solution over. If it is rejected, branch so that it alone is left out."""
        verdict = self._problem.judge(x, value)
        if not verdict.certain:
            self._unsettled = min(self._unsettled, node.bound)
        passed: list[Limit] = []
        for escape in verdict.escapes:
            column, at_least, limit = escape
            if self._lp.upper[column] >= limit if at_least else self._lp.lower[column] <= limit:
                heapq.heappush(self._open, self._child(node, value, [*passed, escape]))
                passed.append(escape.negated(whole=column in self._lp.integers))
        self._diving = None

    def _child(self, node: _Node, bound: float, limits: list[Limit]) -> _Node:
        return _Node(max(bound, node.bound), next(self._order), (*node.limits, *limits))

    def _fix_by_reduced_cost(self) -> None:
        """Cap each whole-numbered column at what the gap above the root's bound can pay for."""
        cutoff = self._problem.cutoff
        if self._root is None or cutoff >= self._fixed_for:
            return
        self._fixed_for = cutoff
        value, costs = self._root
        columns = self._lp.integers[costs[self._lp.integers] > 1e-5]
        most = np.floor((cutoff - value + 1e-5) / costs[columns])
        self._upper[columns] = np.minimum(self._upper[columns], most)
        zero = (self._upper == 0) & (self._lower == 0) & self._lp.alive
        if not self._lp.keeps_columns and zero.sum() > max(50, 0.1 * self._lp.alive.sum()):
            self._lp.drop_columns(zero)


def _tails_off(values: list[float], *, at_root: bool) -> bool:
    """Whether more rounds of cuts would be worth less than a branch."""
    rounds, window, gain = (_ROUNDS_AT_ROOT, 15, 1e-5) if at_root else (_ROUNDS, 3, 1e-4)
    stalled = len(values) > window and values[-1] - values[-1 - window] <= gain * abs(values[-1])
    return stalled or len(values) > rounds
