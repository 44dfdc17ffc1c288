"""The comparison in a terminal."""

from collections.abc import Sequence

from rich.console import Console
from rich.table import Table

from ...model.instance import Instance
from ...model.result import Result
from ..content.comparison import Column, Comparison, summarise
from .console import GAP, bare_table, literal, print_paragraph, print_table, width_of
from .route_tables import print_routes

_STYLES = {"best": "bold green", "skipped": "dim", "failed": "red", "reference": "italic"}
_MOST_TABLES = 3


def print_result(
    instance: Instance, result: Result, *, routes: bool = False, console: Console | None = None
) -> None:
    """Print the comparison table, and with `routes` each run's route sheets after it."""
    console = console or Console()
    comparison = summarise(instance, result)
    print_paragraph(console, comparison.heading, "bold")
    labels = ["Policy", *(row.label for row in comparison.rows)]
    # Labels may fold, so that figures never have to.
    label_width = min(max(width_of(console, label) for label in labels), console.width * 3 // 8)
    for columns in _stacked(console, comparison, console.width - label_width):
        table = _table(console, comparison, columns, label_width)
        if table.row_count:
            console.print()
            print_table(console, table)
    if comparison.notes:
        console.print()
    for note in comparison.notes:
        print_paragraph(console, note)
    if routes:
        for run in result.runs:
            if run.status == "ok":
                console.print()
                print_routes(instance, run, console)


def _width(console: Console, column: Column) -> int:
    return max(width_of(console, text) for text in (column.header, *column.cells))


def _stacked(console: Console, comparison: Comparison, room: int) -> list[list[Column]]:
    """Share the columns among as many tables as it takes for each to fit the room."""

    def fits(columns: Sequence[Column]) -> bool:
        return sum(GAP + _width(console, column) for column in columns) <= room

    def flowed(*, by_group: bool) -> list[list[Column]]:
        tables: list[list[Column]] = [[]]
        for group in comparison.groups:
            if by_group and fits(group) and not fits([*tables[-1], *group]):
                tables.append([])
            for column in group:
                if tables[-1] and not fits([*tables[-1], column]):
                    tables.append([])
                tables[-1].append(column)
        return tables

    # A group stays together, unless the terminal is too narrow for that to help.
    if len(comparison.groups) <= 2:
        return flowed(by_group=all(map(fits, comparison.groups)))
    grouped = flowed(by_group=True)
    return grouped if len(grouped) <= _MOST_TABLES else flowed(by_group=False)


def _table(
    console: Console, comparison: Comparison, columns: Sequence[Column], label_width: int
) -> Table:
    table = bare_table(console)
    table.add_column("Policy", width=label_width, overflow="fold")
    for column in columns:
        table.add_column(column.header, justify="right", no_wrap=True, overflow="fold")
    for index, row in enumerate(comparison.rows):
        cells = [column.cells[index] for column in columns]
        if any(cells):
            if row.role == "reference":
                table.add_section()
            texts = (literal(console, text) for text in (row.label, *cells))
            table.add_row(*texts, style=_STYLES.get(row.role))
    return table
