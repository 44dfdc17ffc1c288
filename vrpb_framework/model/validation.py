"""Field checks shared by the values that users build."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any, TypeVar

from attrs import Attribute

from .errors import InputError
from .limits import MAX_FACTOR, MAX_MAGNITUDE, MAX_SKILLS

T = TypeVar("T")
Validator = Callable[[Any, "Attribute[Any]", Any], None]


def _subject(owner: object, field: "Attribute[Any]") -> str:
    kind, name = type(owner).__name__.lower(), getattr(owner, "id", None)
    if kind == "vehicletype":
        kind, name = "vehicle type", getattr(owner, "name", None)
    return f"{kind} {name!r}: {field.name}" if name else f"{kind}: {field.name}"


def check_number(
    subject: str,
    value: Any,
    low: float = 0.0,
    high: float = MAX_MAGNITUDE,
    *,
    positive: bool = False,
    whole: bool = False,
) -> None:
    """Raise an `InputError` about `subject` unless the value is a number within bounds."""
    kind = Integral if whole else Real
    if isinstance(value, bool) or not isinstance(value, kind):
        wanted = "a whole number" if whole else "a number"
    elif not -math.inf < value < math.inf:  # type: ignore[operator]
        wanted = "finite"
    elif positive and value < 1 / MAX_MAGNITUDE:
        wanted = "above 0"
    elif value < low:
        wanted = f"at least {low:g}"
    elif not value <= high:
        wanted = f"at most {high:g}"
    else:
        return
    raise InputError(f"{subject} must be {wanted}, not {value!r:.40}")


def number(
    low: float = 0.0,
    high: float = MAX_MAGNITUDE,
    *,
    positive: bool = False,
    whole: bool = False,
    optional: bool = False,
) -> Validator:
    """Make a validator for a number within bounds."""

    def validate(owner: object, field: "Attribute[Any]", value: Any) -> None:
        ordinary = type(value) is float and not (whole or positive) and low <= value <= high
        if not ordinary and not (optional and value is None):
            check_number(_subject(owner, field), value, low, high, positive=positive, whole=whole)

    return validate


speed_factor = number(1 / MAX_FACTOR, MAX_FACTOR, positive=True)


def text(owner: object, field: "Attribute[Any]", value: Any) -> None:
    if not isinstance(value, str) or not value:
        raise InputError(f"{_subject(owner, field)} must be non-empty text, not {value!r:.40}")


def flag(owner: object, field: "Attribute[Any]", value: Any) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{_subject(owner, field)} must be true or false, not {value!r:.40}")


def each(kind: type) -> Validator:
    """Make a validator for a tuple that holds one kind of value."""

    def validate(owner: object, field: "Attribute[Any]", values: Any) -> None:
        for value in values:
            if not isinstance(value, kind):
                raise InputError(
                    f"{_subject(owner, field)} must hold {kind.__name__} values, not {value!r:.40}"
                )

    return validate


def maybe(kind: type) -> Validator:
    """Make a validator for one kind of value, or None."""

    def validate(owner: object, field: "Attribute[Any]", value: Any) -> None:
        if value is not None and not isinstance(value, kind):
            raise InputError(
                f"{_subject(owner, field)} must be a {kind.__name__}, not {value!r:.40}"
            )

    return validate


def listed(values: Iterable[T]) -> tuple[T, ...]:
    """Freeze a list. A bare string is refused, since it would be read letter by letter."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"expected a list, not {values!r:.40}")
    return tuple(values)


def names(values: Iterable[str]) -> tuple[str, ...]:
    return values if type(values) is tuple else listed(values)


def optional_names(values: Iterable[str] | None) -> tuple[str, ...] | None:
    return None if values is None else names(values)


def skill_list(owner: object, field: "Attribute[Any]", values: Any) -> None:
    if values and len(values) > MAX_SKILLS:
        raise InputError(f"{_subject(owner, field)} are more than the limit of {MAX_SKILLS:,}")
    for value in values or ():
        text(owner, field, value)


def check_unique(kind: str, ids: list[str]) -> None:
    if len(set(ids)) < len(ids):
        name, count = Counter(ids).most_common(1)[0]
        raise InputError(f"{kind} {name!r} is used {count} times")


def check_span(subject: str, earliest: float | None, latest: float) -> None:
    if earliest is not None and latest < earliest:
        raise InputError(f"{subject} ends at {latest:g}, before it starts at {earliest:g}")
