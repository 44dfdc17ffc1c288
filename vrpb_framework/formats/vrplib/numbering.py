"""`Route #k` is vehicle k, so each type of a day has its own numbers."""

import re
from collections.abc import Sequence

from ...model.instance import Instance

MAX_VEHICLES = 100_000

_LISTED = re.compile(r"type \d+ \(vehicles ([0-9]{1,6}(?:, [0-9]{1,6})*)\)", re.ASCII)


def type_names(numbers: list[list[int]]) -> list[str]:
    """Name the types of a file. If their vehicles alternate, only the names can keep that."""
    in_blocks = all(own[-1] - own[0] < len(own) for own in numbers)
    return [
        f"type {index}" + ("" if in_blocks else f" (vehicles {', '.join(map(str, own))})")
        for index, own in enumerate(numbers, 1)
    ]


def vehicle_numbers(instance: Instance) -> dict[str | None, Sequence[int]]:
    """Number the vehicles type by type. Without a limit, a type has one for each request."""
    numbers: dict[str | None, Sequence[int]] = {}
    listed: dict[str | None, Sequence[int]] = {}
    first = 1
    for kind in instance.kinds:
        count = min(kind.vehicles or len(instance.requests), MAX_VEHICLES)
        numbers[kind.name], first = range(first, first + count), first + count
        match = _LISTED.fullmatch(kind.name or "")
        if match and len(own := match[1].split(", ")) == count:
            listed[kind.name] = list(map(int, own))
    named = sorted(number for own in listed.values() for number in own)
    return listed if len(named) == first - 1 and named == list(range(1, first)) else numbers
