"""Let several commands share a set of options, declared once as an attrs class."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import attrs


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Spread each attrs-typed parameter into its fields for Typer, and gather them for the call."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, Any] = {}
    for parameter in inspect.signature(command).parameters.values():
        if isinstance(parameter.annotation, type) and attrs.has(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            parameters += [
                parameter.replace(name=field.name, default=field.default, annotation=field.type)
                for field in attrs.fields(parameter.annotation)
            ]
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def spread(**values: Any) -> None:
        for name, cls in groups.items():
            values[name] = cls(
                **{field.name: values.pop(field.name) for field in attrs.fields(cls)}
            )
        command(**values)

    spread.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spread
