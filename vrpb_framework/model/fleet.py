"""The vehicles: as the user describes them, and with every key resolved."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from attrs import evolve, field, fields, frozen
from attrs.validators import optional

from .errors import InputError
from .limits import MAX_DAYS, MAX_SHIFTS, MAX_TYPES
from .precision import tick
from .validation import (
    check_span,
    check_unique,
    each,
    listed,
    names,
    number,
    optional_names,
    skill_list,
    text,
)


def _optional(**bounds: Any) -> Any:
    return field(default=None, validator=number(**bounds, optional=True), kw_only=True)


@frozen
class VehicleType:
    """A kind of vehicle. What it leaves as None comes from its `Fleet`, or the instance's depot."""

    name: str = field(validator=text)
    depot: str | None = field(default=None, validator=optional(text), kw_only=True)
    vehicles: int | None = _optional(low=1, whole=True)
    capacity: float | None = _optional(positive=True)
    max_duration: float | None = _optional(positive=True)
    earliest: float | None = _optional()
    latest: float | None = _optional()
    reload: float | None = _optional()
    fixed_cost: float | None = _optional()
    distance_cost: float | None = _optional()
    time_cost: float | None = _optional()
    skills: tuple[str, ...] | None = field(
        default=None, converter=optional_names, validator=skill_list, kw_only=True
    )


def _types(values: Iterable[VehicleType]) -> tuple[VehicleType, ...]:
    return listed(values)


@frozen
class Fleet:
    """The vehicles. `vehicles` is their number; None means as many as needed.

    Each makes one trip or, with `reload`, any number, with that much time at its depot between two.
    `earliest` and `latest` are the shift. `fixed_cost` is for each vehicle used, and the other two
    costs for each unit of distance, and of time from the first departure to the last return.
    With `types`, these keys are only their defaults.
    """

    capacity: float | None = field(default=None, validator=number(positive=True, optional=True))
    vehicles: int | None = field(default=None, validator=number(1, whole=True, optional=True))
    speed: float = field(default=1.0, validator=number(positive=True))
    max_duration: float | None = field(default=None, validator=number(positive=True, optional=True))
    earliest: float | None = _optional()
    latest: float | None = _optional()
    fixed_cost: float = field(default=0.0, validator=number(), kw_only=True)
    distance_cost: float = field(default=1.0, validator=number(), kw_only=True)
    time_cost: float = field(default=0.0, validator=number(), kw_only=True)
    reload: float | None = _optional()
    skills: tuple[str, ...] = field(default=(), converter=names, validator=skill_list, kw_only=True)
    types: tuple[VehicleType, ...] = field(
        default=(), converter=_types, validator=each(VehicleType), kw_only=True
    )

    def __attrs_post_init__(self) -> None:
        if len(self.types) > MAX_TYPES:
            raise InputError(f"{len(self.types):,} types are more than the limit of {MAX_TYPES:,}")
        if self.types and self.vehicles is not None:
            raise InputError("a fleet with types has no vehicles of its own: give them by type")
        check_unique("vehicle type name", [kind.name for kind in self.types])
        for kind in self.types or [None]:
            subject = "fleet" if kind is None else f"vehicle type {kind.name!r}"
            if self._key(kind, "capacity") is None:
                raise InputError(f"{subject}: the key 'capacity' is missing")
            if (latest := self._key(kind, "latest")) is not None:
                check_span(f"{subject}: the shift", self._key(kind, "earliest"), latest)

    def kinds(self, depot: str) -> "tuple[Kind, ...]":
        """Return each type resolved, or without types the fleet as a nameless one."""
        resolved = []
        for kind in self.types or [None]:
            keys = {key: value for key in _KEYS if (value := self._key(kind, key)) is not None}
            keys["skills"] = frozenset(keys["skills"])
            own = (None, depot) if kind is None else (kind.name, kind.depot or depot)
            resolved.append(Kind(*own, **keys))
        return tuple(resolved)

    def _key(self, kind: VehicleType | None, key: str) -> Any:
        own = None if kind is None else getattr(kind, key)
        return getattr(self, key) if own is None else own


@frozen
class Kind:
    """A vehicle type with nothing left out. A limit that it does not have is infinite."""

    name: str | None
    depot: str
    capacity: float = field(converter=float)
    vehicles: int | None = None
    max_duration: float = field(default=math.inf, converter=float)
    earliest: float = field(default=0.0, converter=float)
    latest: float = field(default=math.inf, converter=float)
    reload: float | None = None
    fixed_cost: float = field(default=0.0, converter=float)
    distance_cost: float = field(default=1.0, converter=float)
    time_cost: float = field(default=0.0, converter=float)
    skills: frozenset[str] = frozenset()


_KEYS = [key.name for key in fields(Kind)[2:]]


@frozen
class Days:
    """Every shift comes `count` times, `length` apart. One that has no end lasts that long."""

    count: int = field(validator=number(1, MAX_DAYS, whole=True))
    length: float = field(validator=number(positive=True))

    def of(self, kinds: Sequence[Kind]) -> tuple[Kind, ...]:
        """Return the kinds with the shifts of the first day."""
        if self.count * len(kinds) > MAX_SHIFTS:
            raise InputError(
                f"{self.count} days of {len(kinds):,} vehicle types are more than the limit of "
                f"{MAX_SHIFTS:,} shifts"
            )
        for kind in kinds:
            if kind.earliest + self.length + tick(kind.latest) < kind.latest < math.inf:
                whose = "the shift" if kind.name is None else f"the shift of {kind.name!r}"
                raise InputError(
                    f"days: {whose} lasts {kind.latest - kind.earliest:g}, longer than a day's "
                    f"length of {self.length:g}"
                )
        return tuple(evolve(k, latest=min(k.latest, k.earliest + self.length)) for k in kinds)
