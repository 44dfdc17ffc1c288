"""The installed policies in a terminal."""

import inspect

import attrs
from rich.console import Console

from ...policies.base import Policy, Wrapper
from ...policies.options import format_value, option_fields
from ...policies.registry import Offer, Registry
from .console import bare_table, literal, print_paragraph, print_table, width_of


def print_policies(registry: Registry, console: Console) -> None:
    name_width = width_of(console, "Wrapper", *registry.offers)
    package_width = width_of(console, "Package", *map(_package, registry.offers.values()))
    rest = max(24, min(80, console.width - name_width - package_width - 4))
    columns = ("Package", package_width, True), ("What it does, and its options", rest, True)
    for kind in (Policy, Wrapper):
        table = bare_table(console, (kind.__name__, name_width, True), *columns)
        for name in registry.names(kind):
            offer = registry.offers[name]
            about = literal(console, _summary(offer))
            for option in _options(offer):
                about.append_text(literal(console, f"\n{option}", "dim"))
            table.add_row(literal(console, name, "bold"), literal(console, _package(offer)), about)
        if table.row_count:
            print_table(console, table)
            console.print()
    print_paragraph(console, "Use them as: vrpb compare -p POLICY[:key=value,...][+WRAPPER]")


def _package(offer: Offer) -> str:
    return offer.package.partition(".")[0]


def _summary(offer: Offer) -> str:
    return inspect.cleandoc(offer.cls.__doc__ or "").partition("\n")[0]


def _options(offer: Offer) -> list[str]:
    lines = []
    for name, field in option_fields(offer.cls).items():
        plain = field.default is not attrs.NOTHING and not hasattr(field.default, "factory")
        text = f"- {name}={format_value(field.default) if plain else '...'}"
        lines.append(f"{text}: {field.metadata['help']}" if "help" in field.metadata else text)
    return lines
