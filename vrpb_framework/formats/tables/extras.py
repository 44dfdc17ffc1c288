"""Columns without a role: harmless ones are ignored, and the others are refused."""

import re
from difflib import get_close_matches

from ...model.errors import InputError
from ..clock import clock_time
from ..places import quoted
from ..unmodelled import folded, refuse_unmodelled, unmodelled
from .columns import Column, names_of, without_unit
from .numbers import readings

_ONE_VALUE_ONLY = {
    "several depots": r"depot(id|name)?|warehouse",
    "several days": r"(delivery|pickup|service)?(date|day)|weekday",
}
_FLAGS = {"0", "1", "yes", "no", "true", "false", "x", "y", "n"}
_WINDOW = re.compile(r"from|to|until|by|start|end|(ready|start|delivery|pickup)(time|at)|ready")


def check_extra(title: str, cells: set[str], columns: dict[str, Column]) -> None:
    """Raise an `InputError` if ignoring a column with these values would change the day."""
    subject = f"the column {quoted(title)}"
    name = without_unit(title)[0]
    try:
        _check_modelled(name, subject, cells)
    except InputError as error:
        raise InputError(f"{error}; remove the column to plan without it") from None
    if "pickup" not in columns and set(map(folded, cells)) & set(names_of("pickup")):
        raise InputError(
            f"{subject} marks some rows as pickups; put their quantities in a column 'pickup'"
        )
    for role in ("delivery", "pickup", "service", "time"):
        if role not in columns and _resembles(name, role) and _are_figures(cells):
            raise InputError(
                f"{subject} may be the {role}: call it {role!r} if it is, and remove it if not"
            )


def _check_modelled(name: str, subject: str, cells: set[str]) -> None:
    refuse_unmodelled(name, subject)
    if _WINDOW.fullmatch(name) and _are_figures(cells):
        raise unmodelled(subject, "time windows")
    for feature, pattern in _ONE_VALUE_ONLY.items():
        if re.fullmatch(pattern, name) and len(set(map(folded, cells)) - _FLAGS) > 1:
            raise unmodelled(subject, feature)


def _resembles(name: str, role: str) -> bool:
    names = names_of(role)
    return any(known in name for known in names) or bool(get_close_matches(name, names, 1, 0.8))


def _are_figures(cells: set[str]) -> bool:
    return 2 * sum(map(_is_figure, cells)) >= len(cells)


def _is_figure(cell: str) -> bool:
    try:
        return bool(readings(cell) or re.search(r"\d:\d\d", cell)) or clock_time(cell) is not None
    except InputError:
        return False
