"""A MILP that is mostly constants. It reaches the solver only if a variable is left in it."""

import math
from itertools import islice
from typing import Any

import mip
import numpy as np

from ..arrays import Floats
from ..branch_and_cut.algorithm import BranchAndCut, Problem, Verdict, ordered_set_escapes
from ..branch_and_cut.linear_program import Cut, LinearProgram, SolverError, new_model

_TOLERANCE = 1e-7
_MOST_STEPS = 2000


class SmallMilp(Problem):
    """Quantities are floats or python-mip expressions. The first solution found is taken."""

    def __init__(self) -> None:
        self._model: Any = None
        self._rows: dict[tuple[tuple[int, float], ...], float] = {}
        self._signs: list[tuple[list[int], int]] = []
        self._broken = False
        self._x: Floats = np.zeros(0)

    def amount(self, *, most: float = math.inf, cost: float = 0.0, whole: bool = False) -> Any:
        if self._model is None:
            self._model = new_model()
        return self._model.add_var(ub=most, obj=cost, var_type="I" if whole else "C")

    def switch(self, amount: Any, most: float) -> Any:
        """Return a binary that is 1 wherever the amount is positive."""
        if isinstance(amount, int | float):
            return float(amount > 0)
        switch = self.amount(most=1, whole=True)
        self.at_most(amount, float(most) * switch)
        return switch

    def either(self, first: Any, second: Any) -> Any:
        """Return a quantity that is 1 wherever one of two binaries is."""
        for fixed, other in ((first, second), (second, first)):
            if isinstance(fixed, float):
                return fixed or other
        either = self.amount(most=1)
        self.at_most(first, either)
        self.at_most(second, either)
        return either

    def greatest(self, quantities: list[Any]) -> Any:
        """Return a quantity that is no less than any of these, and can equal the greatest."""
        if len(quantities) == 1:
            return quantities[0]
        if all(isinstance(quantity, int | float) for quantity in quantities):
            return float(max(quantities))
        greatest = self.amount(cost=1e-3)
        for quantity in quantities:
            self.at_most(quantity, greatest)
        return greatest

    def size(self, quantity: Any) -> Any:
        """Return the absolute value. A binary for its sign would let too much slip through."""
        if isinstance(quantity, float):
            return abs(quantity)
        above, below = self.amount(), self.amount()
        self.at_most(quantity, above - below)
        self.at_most(above - below, quantity)
        self._signs.append(([above.idx, below.idx], 1))
        return above + below

    def one_of(self, count: int) -> list[Any]:
        """Return so many binaries, of which exactly one is 1."""
        others = [self.amount(most=1, whole=True) for _ in range(count - 1)]
        self.at_most(sum(others), 1.0)
        return [1.0 - sum(others), *others]

    def parts(self, total: float, count: int, *, exactly: bool = True) -> list[Any]:
        """Return so many amounts that add up to the total, or to no more than it."""
        if not total:
            return [0.0] * count
        # A cost on the later parts has the work done early, and on optional ones, not at all.
        others = [self.amount(cost=1e-2) for _ in range(count - exactly)]
        self.at_most(sum(others), float(total))
        return [float(total) - sum(others), *others] if exactly else others

    def at_most(self, left: Any, right: Any) -> None:
        excess = left - right
        if isinstance(excess, mip.Var):
            excess = mip.LinExpr([excess], [1.0])
        terms: tuple[tuple[int, float], ...] = ()
        if isinstance(excess, mip.LinExpr):
            terms = tuple(sorted((v.idx, -w) for v, w in excess.expr.items() if abs(w) > 1e-12))
            excess = excess.const
        if terms:
            # Along a run of fixed calls the rows differ only in their constants.
            self._rows[terms] = max(excess, self._rows.get(terms, -math.inf))
        elif excess > _TOLERANCE:
            self._broken = True

    def solve(self, deadline: float = math.inf) -> bool:
        """Return whether there is a solution, or raise `SolverError` if that stays open."""
        if self._broken or not self._rows:
            self._x = np.zeros(0 if self._model is None else self._model.num_cols)
            return not self._broken
        lp = LinearProgram(self._model)
        lp.deadline = deadline
        lp.add([Cut.of(terms, least) for terms, least in self._rows.items()], lasting=True)
        solver = BranchAndCut(lp, self)
        for _ in islice(solver.steps(), _MOST_STEPS):
            pass
        if self.cutoff == math.inf:
            if solver.bound < math.inf:
                raise SolverError("the loads could not be settled")
            return False
        # A binary that is almost 0 would let a little load through.
        for column in lp.integers.tolist():
            lp.set_range(column, round(self._x[column]), round(self._x[column]))
        for pair, _ in self._signs:
            lp.set_range(min(pair, key=lambda column: self._x[column]), 0, 0)
        if lp.solve() == math.inf:
            raise SolverError("the loads only fit within the solver's tolerance")
        self._x = lp.solution()
        return True

    def value(self, quantity: Any) -> float:
        if isinstance(quantity, int | float):
            return float(quantity)
        total = mip.xsum([quantity])
        return float(total.const + sum(w * self._x[var.idx] for var, w in total.expr.items()))

    def judge(self, x: Floats, value: float) -> Verdict:
        if not (escapes := ordered_set_escapes(x, self._signs)):
            self._x, self.cutoff = x, -math.inf
        return Verdict(escapes)
