"""What a subclass asks to have minimised, in whichever of python-mip's ways it says so."""

import math
from collections.abc import Callable
from typing import Any

import mip

from ..variables import Variables
from .open_model import OpenModel

Hook = Callable[[Variables], Any]


def apply_hooks(variables: Variables, objective: Hook, add_constraints: Hook) -> float:
    """Call a subclass's methods, and leave the model minimising. Return the objective's scale."""
    model: OpenModel = variables.model
    model.objective = variables.cost
    model.open()
    default = _terms(model.objective)
    add_constraints(variables)
    returned = objective(variables)
    model.check()
    expression = _chosen(model, returned, default)
    if not all(map(math.isfinite, _terms(expression).values())):
        raise ValueError("the objective has a number that is not finite")
    # The typical coefficient must be of a size that suits the solver's tolerances.
    sizes = sorted(abs(weight) for weight in expression.expr.values() if weight)
    scale: float = 100 / sizes[len(sizes) // 2] if sizes else 1.0
    factor = -scale if _is_maximised(model, returned) else scale
    if math.isfinite(cutoff := model.limits.get("cutoff", math.inf)):
        model.add_constr(expression * factor <= cutoff * factor)
    model.objective = mip.minimize(expression * factor)
    return scale


def _chosen(model: OpenModel, returned: Any, default: dict[int, float]) -> Any:
    in_model = _terms(model.objective)
    if returned is None and (in_model != default or model.sense == mip.MAXIMIZE):
        return model.objective
    is_expression = isinstance(returned, mip.LinExpr) and returned.sense not in ("<", ">", "=")
    if not (is_expression or isinstance(returned, mip.Var)):
        shown = "a comparison" if isinstance(returned, mip.LinExpr) else f"{returned!r:.60}"
        raise TypeError(f"objective must return a python-mip expression, not {shown}")
    expression = mip.xsum([returned])
    model.require_own(list(expression.expr), "objective")
    if _terms(expression) == default:
        return model.objective
    if in_model not in (default, _terms(expression)):
        raise ValueError(
            "`objective` returns one objective, and `model.objective` or a variable's `obj` "
            "sets another; give it in one place"
        )
    return expression


def _is_maximised(model: OpenModel, returned: Any) -> bool:
    senses = {model.sense, getattr(returned, "sense", "")}
    if model.sense == mip.MAXIMIZE and mip.MINIMIZE in senses:
        raise ValueError("`objective` returns mip.minimize(...), and `model.sense` is to maximise")
    return mip.MAXIMIZE in senses


def _terms(expression: Any) -> dict[int, float]:
    """Return the weight of each column, and the constant under -1."""
    terms = {var.idx: weight for var, weight in expression.expr.items() if weight}
    return terms | {-1: expression.const}
