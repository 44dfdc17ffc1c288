"""Pickle a job for a solver that cannot be forked, with any python-mip model that it holds."""

import copyreg
import io
import pickle
from typing import Any

import mip
from mip.cbc import SolverCbc, cbclib, ffi

Column = tuple[float, float, float, str]
Row = tuple[list[int], list[float], bytes, float]


def pickled(job: object) -> bytes:
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    # A variable is a key in expressions, so it must be whole as soon as it exists.
    by_class = {SolverCbc: _read_solver, mip.Var: lambda var: (mip.Var, (var.model, var.idx))}
    pickler.dispatch_table = copyreg.dispatch_table | by_class
    pickler.dump(job)
    return stream.getvalue()


def _read_solver(solver: Any) -> tuple[Any, ...]:
    """CBC holds a model's columns and rows, in memory that pickle cannot see."""
    columns = [(var.obj, var.lb, var.ub, var.var_type) for var in solver.model.vars]
    rows = [_read_row(solver._model, row) for row in range(solver.num_rows())]
    objective = (solver.get_objective_sense(), solver.get_objective_const())
    return _make_solver, (solver.model, columns, rows, *objective)


def _read_row(handle: Any, row: int) -> Row:
    size = cbclib.Cbc_getRowNz(handle, row)
    columns = ffi.unpack(cbclib.Cbc_getRowIndices(handle, row), size) if size else []
    weights = ffi.unpack(cbclib.Cbc_getRowCoeffs(handle, row), size) if size else []
    return columns, weights, cbclib.Cbc_getRowSense(handle, row), cbclib.Cbc_getRowRHS(handle, row)


def _make_solver(
    model: Any, columns: list[Column], rows: list[Row], sense: str, constant: float
) -> Any:
    solver = SolverCbc(model, "", sense)
    solver.set_verbose(0)
    solver.set_objective(mip.LinExpr(const=constant))
    for number, column in enumerate(columns):
        solver.add_var(*column, name=f"var({number})")
    for indices, weights, row_sense, side in rows:
        # CBC drops a row without entries, which may be one that nothing meets.
        indices, weights = indices or [0], weights or [0.0]
        cbclib.Cbc_addRow(solver._model, b"", len(indices), indices, weights, row_sense, side)
    return solver
