"""Let several commands share a set of options, declared once as an attrs class."""

import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any

import attrs


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Spread each attrs-typed parameter into its fields for Typer, and gather them for the call."""
    parameters = list(_spread(command))

    @functools.wraps(command)
    def flat(**values: Any) -> None:
        _called(command, values)

    flat.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat


def _spread(function: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(function).parameters.values():
        if attrs.has(parameter.annotation):
            yield from (p.replace(kind=p.KEYWORD_ONLY) for p in _spread(parameter.annotation))
        else:
            yield parameter


def _called(function: Callable[..., Any], values: dict[str, Any]) -> Any:
    return function(
        **{
            name: _called(each.annotation, values) if attrs.has(each.annotation) else values[name]
            for name, each in inspect.signature(function).parameters.items()
        }
    )
