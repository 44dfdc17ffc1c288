"""The python-mip model that a subclass works on.

Only its linear programs reach CBC, so what CBC's own search would see to is kept here instead.
Nothing is passed over in silence: it is honoured, refused, or named in a warning.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

import mip
import numpy as np
from mip.cbc import cbclib

from ..arrays import Floats
from ..branch_and_cut.algorithm import Limit, ordered_set_escapes
from ..branch_and_cut.linear_program import Cut, LinearProgram

_HONOURED = {"name", "objective", "objective_const", "sense"}
_GENERATORS = {"cuts_generator", "lazy_constrs_generator"}
_LIMITS = {"cutoff", "max_mip_gap", "max_mip_gap_abs", "max_seconds"}
_TOLERANCE = 1e-6


def _refused(name: str, reason: str) -> Any:
    def refuse(*_: object, **__: object) -> NoReturn:
        raise NotImplementedError(f"`{name}` cannot be used on variables.model: {reason}")

    return refuse


class OpenModel(mip.Model):  # type: ignore[misc]
    """The rows and columns from before `open` are the policy's, and may only be narrowed."""

    optimize = _refused("optimize", "the policy solves it, and tests each solution for routes")
    relax = _refused("relax", "a fraction of a drive is no route")
    clear = _refused("clear", "the policy needs its rows")
    read = _refused("read", "the policy needs its rows")
    clique_merge = _refused("clique_merge", "the policy needs its rows")

    def __init__(self) -> None:
        self._own: tuple[Floats, Floats] | None = None
        super().__init__(solver_name=mip.CBC)
        self.verbose = 0
        self.limits: dict[str, float] = {}
        self._ordered_sets: list[tuple[list[Any], int]] = []
        self._generated: list[Cut] = []
        self._is_generating = False

    def open(self) -> None:
        self._own = self._columns(), self._rows(self.num_rows)
        self._last = self.vars[-1], self.constrs[-1]
        # python-mip does nothing at all when the expression of a row is set.
        self.solver.constr_set_expr = _refused("Constr.expr", "remove the row and add another")

    def check(self) -> None:
        """Raise if the policy's own part no longer describes routes."""
        assert self._own is not None
        (lower, upper, whole, _), rows = self._own
        if [last.idx + 1 for last in self._last] != [len(lower), len(rows)]:
            raise ValueError("`remove` cannot take out the policy's variables or rows")
        now = self._columns()[:, : len(lower)]
        if (now[2] < whole).any():
            raise ValueError("`var_type` cannot make one of the policy's variables continuous")
        if (now[0] < lower).any() or (now[1] > upper).any():
            raise ValueError("`lb` and `ub` may only narrow the policy's variables")
        if not np.array_equal(self._rows(len(rows)), rows):
            raise ValueError("`rhs` and `column` cannot change the policy's rows")
        self.require_own([var for members, _ in self._ordered_sets for var in members], "add_sos")

    def require_own(self, variables: Sequence[Any], where: str) -> None:
        if any(var.model is not self or var.idx < 0 for var in variables):
            raise ValueError(f"`{where}` got a variable that was removed, or of another decision")

    def __setattr__(self, name: str, value: Any) -> None:
        is_setting = isinstance(getattr(mip.Model, name, None), property)
        if not is_setting or self._own is None or name in _HONOURED | _GENERATORS:
            if name == "objective":
                self.require_own(list(mip.xsum([value]).expr), name)
            super().__setattr__(name, value)
        elif name in _LIMITS:
            if math.isnan(value) or (name != "cutoff" and value < 0):
                raise ValueError(f"`{name}` cannot be {value}")
            self.limits[name] = float(value)
        else:
            warnings.warn(
                f"`{name}` has no effect on variables.model: it is for CBC's own search, "
                "and the policy uses another",
                stacklevel=2,
            )

    def add_constr(self, lin_expr: Any, name: str = "", priority: Any = None) -> Any:
        if self._own is not None and isinstance(lin_expr, mip.LinExpr):
            self.require_own(list(lin_expr.expr), "add_constr")
            if lin_expr.sense not in ("<", ">", "="):
                raise ValueError("`add_constr` needs a comparison; return an objective instead")
            if math.isnan(lin_expr.const) or not np.isfinite([*lin_expr.expr.values()]).all():
                raise ValueError("`add_constr` got a number that is not finite")
            if self._is_generating:
                self._generated.extend(_cuts(lin_expr))
                return None
        return super().add_constr(lin_expr, name, priority)

    def add_lazy_constr(self, expr: Any) -> None:
        self.add_constr(expr)

    def add_cut(self, cut: Any) -> None:
        self.add_constr(cut)

    def add_sos(self, sos: Sequence[tuple[Any, float]], sos_type: int) -> None:
        if sos_type not in (1, 2):
            raise ValueError(f"`add_sos` takes the type 1 or 2, not {sos_type!r}")
        members = [self._variable(member) for member, _ in sorted(sos, key=lambda pair: pair[1])]
        self._ordered_sets.append((members, sos_type))

    def translate(self, ref: Any) -> Any:
        """A generator is shown this very model, so its variables need no translation."""
        return ref

    @property
    def has_generators(self) -> bool:
        return any(getattr(self, name) is not None for name in _GENERATORS)

    def escapes(self, x: Floats) -> list[Limit]:
        """Return limits, one of which must hold, if a solution breaks a special ordered set."""
        sets = (([var.idx for var in members], most) for members, most in self._ordered_sets)
        return ordered_set_escapes(x, sets)

    def generated(self, lp: LinearProgram, x: Floats) -> list[Cut]:
        """Return the generators' rows that a solution breaks. A generator may give each once."""
        if not self.has_generators:
            return []
        if not self._broken(x):
            is_whole = np.allclose(x[lp.integers], np.rint(x[lp.integers]), 0, _TOLERANCE)
            for generator in (self.cuts_generator, is_whole and self.lazy_constrs_generator):
                if generator:
                    self._generate(generator, x)
        return self._broken(x)

    def _broken(self, x: Floats) -> list[Cut]:
        return [c for c in self._generated if c.weights @ x[c.columns] < c.least - _TOLERANCE]

    def _generate(self, generator: Any, x: Floats) -> None:
        def shape() -> tuple[Any, ...]:
            return self._columns().tobytes(), self.num_rows, len(self._ordered_sets), self.sense

        self._is_generating, self._status = True, mip.OptimizationStatus.OPTIMAL
        self.solver.var_get_x = lambda var: float(x[var.idx])
        before = shape()
        generator.generate_constrs(self, 0, 0)
        if shape() != before:
            raise ValueError("`generate_constrs` may only add constraints")

    def _variable(self, member: Any) -> Any:
        if isinstance(member, mip.Var):
            return member
        var = self.add_var(lb=-mip.INF)
        self.add_constr(var == member)
        return var

    def _columns(self) -> Floats:
        """Return a row each of lower bounds, upper bounds, whether whole, and costs."""
        described = [(v.lb, v.ub, v.var_type != mip.CONTINUOUS, v.obj) for v in self.vars]
        return np.array(described, dtype=float).T

    def _rows(self, count: int) -> Floats:
        handle, readers = self.solver._model, (cbclib.Cbc_getRowRHS, cbclib.Cbc_getRowNz)
        return np.array([[read(handle, row) for read in readers] for row in range(count)])


def _cuts(row: Any) -> Iterator[Cut]:
    # The tolerance is absolute, and the row may be in any units.
    scale = 1 / (max(map(abs, row.expr.values()), default=0.0) or 1.0)
    for factor in {">": [scale], "<": [-scale], "=": [scale, -scale]}[row.sense]:
        yield Cut.of([(var.idx, factor * w) for var, w in row.expr.items()], -factor * row.const)
