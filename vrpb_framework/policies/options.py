"""Options of policies and wrappers: attrs fields, written as `key=value,...`."""

import math
import types
import typing
from typing import Any, Literal, TypeVar

import attrs

from ..model.errors import InputError, suggest
from .base import Plugin

P = TypeVar("P", bound=Plugin)

_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)
_WANTED = {bool: "true or false", int: "a whole number", float: "a number"}


def option_fields(cls: type[Plugin]) -> dict[str, "attrs.Attribute[Any]"]:
    """Return the public attrs fields of a class."""
    fields = attrs.fields(cls) if attrs.has(cls) else ()
    return {field.name: field for field in fields if field.init and not field.name.startswith("_")}


def option_values(plugin: Plugin) -> dict[str, Any]:
    """Return a plugin's options as values that JSON can hold."""
    return {name: _plain(getattr(plugin, name)) for name in option_fields(type(plugin))}


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    return value if value is None or isinstance(value, int | str) else str(value)


def format_value(value: Any) -> str:
    """Write an option's value as it is typed."""
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def describe(plugin: Plugin) -> str:
    """Write a plugin as for `-p`, with the options that differ from their defaults."""
    changed = [
        f"{name}={format_value(value)}"
        for name, field in option_fields(type(plugin)).items()
        if isinstance(value := getattr(plugin, name), int | float | str | None)
        and value != field.default
    ]
    return f"{plugin.name}:{','.join(changed)}" if changed else plugin.name


def configure(cls: type[P], options: str) -> P:
    """Make a plugin from its class and `key=value,...`."""
    fields = option_fields(cls)
    values: dict[str, Any] = {}
    for item in filter(str.strip, options.split(",")):
        key, equals, text = (part.strip() for part in item.partition("="))
        key = key.replace("-", "_")
        if key not in fields:
            hint = suggest(key, fields) if fields else "; it takes none"
            raise InputError(f"`{cls.name}` has no option {key!r}{hint}")
        if not equals or key in values:
            raise InputError(f"`{cls.name}`: give option {key} once, as {key}=VALUE")
        values[key] = _parse(f"`{cls.name}`: option {key}", text, _type_of(cls, fields[key]))
    try:
        return cls(**values)
    except (TypeError, ValueError) as error:
        raise InputError(f"`{cls.name}`: {error.args[0] if error.args else error!r}") from error


def _type_of(cls: type[Plugin], field: "attrs.Attribute[Any]") -> Any:
    kind: Any = field.type
    if isinstance(kind, str):
        try:
            kind = typing.get_type_hints(cls)[field.name]
        except NameError:
            kind = None
    return kind or type(field.default)


def _parse(subject: str, text: str, kind: Any) -> Any:
    union = typing.get_origin(kind) in (typing.Union, types.UnionType)
    kinds = typing.get_args(kind) if union else (kind,)
    if type(None) in kinds and text.lower() in ("none", "null"):
        return None
    wanted: list[str] = []
    for one in kinds:
        if typing.get_origin(one) is Literal:
            choices = {format_value(choice): choice for choice in typing.get_args(one)}
            if text in choices:
                return choices[text]
            wanted.extend(choices)
        elif one in _WANTED:
            try:
                value = _TRUTH[text.lower()] if one is bool else one(text)
                if value == value:
                    return value
            except (KeyError, ValueError):
                pass
            wanted.append(_WANTED[one])
        elif one is not type(None) or not union:
            return text
    raise InputError(f"{subject} must be {' or '.join(wanted)}, not {text!r}")
