"""Strict JSON, laid out with one site, request or stop to a line."""

import json
import math
from collections.abc import Collection, Mapping
from numbers import Integral, Real
from typing import Any

import attrs
import numpy as np

from ...model.limits import MAX_MAGNITUDE

_WIDTH = 100
_compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def plain(value: Any, keep: Collection[str] = ()) -> Any:
    """Turn a value into JSON's types, leaving out fields at their default unless in `keep`.

    Equal values give the same text, whether they hold 1, 1.0 or a NumPy number.
    """
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, float | int | Real):
        return _number(value)
    if isinstance(value, np.ndarray | np.bool_):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item, keep) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item, keep) for key, item in value.items()}
    if attrs.has(type(value)):
        return _fields(value, keep)
    return str(value)


def _number(value: Any) -> int | float | str:
    if type(value) is not float and isinstance(value, Integral):
        return int(value)
    number = float(value)
    if not math.isfinite(number):
        return str(number)
    return int(number) if number.is_integer() and abs(number) <= MAX_MAGNITUDE else number


def _fields(value: Any, keep: Collection[str]) -> dict[str, Any]:
    written = {}
    for field in attrs.fields(type(value)):
        item = getattr(value, field.name)
        usual = not isinstance(item, np.ndarray) and item == field.default
        if field.name in keep or not usual:
            written[field.name] = plain(item, keep)
    return written


def laid_out(document: dict[str, Any]) -> str:
    return _block(document, 0) + "\n"


def _layout(value: Any, depth: int) -> str:
    if not isinstance(value, list | dict):
        return _compact(value)
    items = value.values() if isinstance(value, dict) else value
    kinds = set(map(type, items))
    if not kinds & {list, dict}:
        return _compact(value)
    # Only a short value is tried on one line, so that no long one is encoded once for each level.
    if list not in kinds and len(value) <= 10 and len(line := _compact(value)) <= _WIDTH - depth:
        return line
    return _block(value, depth)


def _block(value: list[Any] | dict[str, Any], depth: int) -> str:
    if isinstance(value, dict):
        lines = [f"{_compact(key)}: {_layout(item, depth + 1)}" for key, item in value.items()]
    else:
        lines = [_layout(item, depth + 1) for item in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    indent = "\n" + " " * depth
    return f"{opening}{indent} " + f",{indent} ".join(lines) + indent + closing
