"""The factors beyond the paper's: limits on time, prices and the fleet."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, Literal

from attrs import evolve

from ...model.errors import InputError
from ...model.instance import Instance
from ...model.terms import Costs
from ...model.validation import check_number
from ..mixed_fleets import check_mix
from ..windows import check_one_limit, with_time_limits

LevelOrNone = float | Literal["none"]
CountOrUnlimited = int | Literal["unlimited"]

MIX = {"types": 1, "depots": 1, "skills": 0.0}
"""The factors that only generated days have, and their defaults."""

_PRICES = ("fixed_cost", "distance_cost", "time_cost")
_FLEET = (*_PRICES, "vehicles", "reload")
_COSTS = {"response_cost": "response", "lateness_cost": "lateness", "unserved_cost": "unserved"}
_ABSENT = dict.fromkeys(("deadline", "window", "lateness_cost", "unserved_cost", "reload"), "none")
_ABSENT["vehicles"] = "unlimited"
# This order is part of the seeds. The statistics rely on past_days being last.
FACTORS = ("deadline", "window", *_PRICES, *_COSTS, "vehicles", "reload", *MIX, "past_days")


def check_levels(factors: Mapping[str, Sequence[Any]]) -> None:
    for name in FACTORS:
        for level in factors.get(name, ()):
            if name not in _ABSENT or level != _ABSENT[name]:
                check_number(name, level, low=int(name == "vehicles"), whole=name == "vehicles")
    limits = factors.keys() & {"deadline", "window"}
    check_one_limit(factors.get("window"), factors.get("deadline"))
    if "lateness_cost" in factors and "customers" in factors and not limits:
        raise InputError("lateness_cost needs a window or a deadline to be late for")
    for mix in product(*(factors.get(name, [default]) for name, default in MIX.items())):
        check_mix(*mix)


def given_levels(cell: Mapping[str, Any]) -> dict[str, Any]:
    """Return a cell as keywords, with None for what a level leaves out."""
    return {name: None if level == _ABSENT.get(name) else level for name, level in cell.items()}


def costs_with(costs: Costs, given: dict[str, Any]) -> Costs:
    """Return the costs with these levels, which are taken out of `given`."""
    return evolve(costs, **{key: given.pop(name) for name, key in _COSTS.items() if name in given})


def with_levels(day: Instance, cell: Mapping[str, Any], seed: int) -> Instance:
    """Return a file's day with the levels that its cell has of these factors."""
    if cell.keys().isdisjoint(FACTORS):
        return day
    given = given_levels(cell)
    keys: dict[str, Any] = {name: given[name] for name in _FLEET if name in given}
    types = [evolve(kind, **keys) for kind in day.fleet.types]
    fleet = evolve(day.fleet, **(keys | {"vehicles": None} if types else keys), types=types)
    day = evolve(day, fleet=fleet, costs=costs_with(day.costs, given))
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
