"""Simple tables of text."""

from collections.abc import Iterable, Sequence

from rich.console import Console

from .terminal import GAP, bare_table, literal, print_table, width_of


def print_rows(console: Console, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table with labels in its first column, which may fold, and figures in the rest."""
    lines = [header, *rows]
    widths = [
        max(width_of(console, text) for text in column) for column in zip(*lines, strict=True)
    ]
    room = max(console.width // 4, console.width - sum(width + GAP for width in widths[1:]))
    table = bare_table(console)
    table.add_column(literal(console, header[0]), width=min(widths[0], room), overflow="fold")
    for title in header[1:]:
        table.add_column(literal(console, title), justify="right", no_wrap=True)
    for row in lines[1:]:
        table.add_row(*(literal(console, text) for text in row))
    print_table(console, table)
