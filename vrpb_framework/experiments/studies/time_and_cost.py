"""The factors that limit or price time on any day, generated or read from a file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from attrs import evolve

from ...model.errors import InputError
from ...model.instance import Instance
from ...model.validation import check_number
from ..windows import check_one_limit, with_time_limits

LevelOrNone = float | Literal["none"]

_FLEET = ("fixed_cost", "distance_cost", "time_cost")
_COSTS = {"response_cost": "response", "lateness_cost": "lateness", "unserved_cost": "unserved"}
_OPTIONAL = ("deadline", "window", "lateness_cost", "unserved_cost")
FACTORS = ("deadline", "window", *_FLEET, *_COSTS)


def check_levels(factors: Mapping[str, Sequence[Any]]) -> None:
    for name in FACTORS:
        for level in factors.get(name, ()):
            if level != "none" or name not in _OPTIONAL:
                check_number(name, level)
    limits = factors.keys() & {"deadline", "window"}
    check_one_limit(factors.get("window"), factors.get("deadline"))
    if "lateness_cost" in factors and "customers" in factors and not limits:
        raise InputError("lateness_cost needs a window or a deadline to be late for")


def with_levels(day: Instance, cell: Mapping[str, Any], seed: int) -> Instance:
    """Return the day with the levels that its cell has of these factors."""
    given = {name: None if cell[name] == "none" else cell[name] for name in FACTORS if name in cell}
    if not given:
        return day
    fleet: dict[str, Any] = {name: given[name] for name in _FLEET if name in given}
    costs: dict[str, Any] = {key: given[name] for name, key in _COSTS.items() if name in given}
    day = evolve(day, fleet=evolve(day.fleet, **fleet), costs=evolve(day.costs, **costs))
    return with_time_limits(day, given.get("window"), given.get("deadline"), seed)


def factors_without_effect(
    day: Instance, factors: Mapping[str, Sequence[Any]]
) -> Iterator[tuple[str, str]]:
    """Yield each with the reason. Raise an `InputError` if the day cannot take a factor."""
    limited = day
    for name in factors.keys() & {"deadline", "window"}:
        limited = with_levels(day, {name: 0.0}, 0)
        if limited.all_requests == day.all_requests:
            yield name, "every request has its own window"
    if "lateness_cost" in factors and all(r.latest is None for r in limited.all_requests):
        yield "lateness_cost", "no request has a latest time"
    if "unserved_cost" in factors and all(r.penalty is not None for r in day.all_requests):
        yield "unserved_cost", "every request has its own penalty"
