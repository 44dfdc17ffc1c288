"""Route sheets in a terminal."""

from collections.abc import Callable, Sequence

from attrs import evolve, frozen
from rich.console import Console

from ...model.instance import Instance
from ...model.result import Run
from ..content.formatting import printable, wrapped
from ..content.outcomes import left_behind, outcome
from ..content.ranking import costed_run
from ..content.route_sheets import Line, sheets
from ..content.run_facts import RunFacts
from .console import GAP, bare_table, literal, print_paragraph, print_table, width_of

_LEAST_TEXT = 10


@frozen
class _Column:
    header: str
    cell: Callable[[Line], str]
    figures: bool = True


_LEG = _Column("Leg", lambda line: f"{line.origin} - {line.target}", figures=False)
_TO = _Column("Leg to", lambda line: line.target, figures=False)
_DISTANCE = _Column("Distance", lambda line: line.distance)
_LOADS = (_Column("Goods", lambda line: line.goods), _Column("Returns", lambda line: line.returns))
_WINDOW = _Column("Window", lambda line: line.window)
_WAIT = _Column("Wait", lambda line: line.wait)
_ARRIVE = _Column("Arrive", lambda line: line.arrive)
_LEAVE = _Column("Leave", lambda line: line.leave)
_WORK = _Column("At the stop", lambda line: line.work, figures=False)


def print_routes(instance: Instance, run: Run, console: Console) -> None:
    """Print each vehicle's legs with the goods and returns on board, and the work at each stop."""
    facts = RunFacts(instance, costed_run(instance, run))
    summary = outcome(facts) if run.status == "ok" else run.status
    print_paragraph(console, f"{printable(run.policy)}: {summary}", "bold")
    for note in left_behind(facts) if facts.features else ():
        print_paragraph(console, note)
    pages = sheets(facts)
    layout = _layout(console, [line for sheet in pages for line in sheet.lines])
    for sheet in pages:
        table = bare_table(console)
        for column, width in layout.items():
            table.add_column(
                column.header,
                justify="right" if column.figures else "left",
                width=width,
                no_wrap=column.figures,
                overflow="fold",
            )
        for line in (_folded(line, layout) for line in sheet.lines):
            cells = (literal(console, column.cell(line)) for column in layout)
            table.add_row(*cells, style="red" if line.is_late else None)
        console.print()
        print_paragraph(console, sheet.title)
        print_table(console, table)


def _folded(line: Line, layout: dict[_Column, int]) -> Line:
    """Beside windows most work has to fold, and it reads better in whole phrases."""
    if _WINDOW not in layout:
        return line
    return evolve(line, work="\n".join(wrapped(line.work, layout[_WORK])))


def _layout(console: Console, lines: Sequence[Line]) -> dict[_Column, int]:
    """Choose columns and widths. What the rest implies goes first; then text folds, not figures."""
    stays = any(line.leave not in ("", line.arrive) for line in lines)
    window, wait = ([c] if any(map(c.cell, lines)) else [] for c in (_WINDOW, _WAIT))
    rest = (*_LOADS, *window, _ARRIVE, *wait, *([_LEAVE] if stays else []), _WORK)
    widths = {
        column: max(width_of(console, text) for text in {column.header, *map(column.cell, lines)})
        for column in (_LEG, _TO, _DISTANCE, *rest)
    }
    # One wordy stop may fold: it should not cost every line a column.
    usual = sorted(len(line.work) for line in lines)[len(lines) * 3 // 4] if lines else 0
    choices = [(*lead, *rest) for lead in ((_LEG, _DISTANCE), (_LEG,), (_TO, _DISTANCE), (_TO,))]
    if window:
        choices.append(tuple(column for column in choices[-1] if column != _LEAVE))
    for choice in choices:
        layout = {column: widths[column] for column in choice}
        room = console.width - sum(GAP + layout[column] for column in layout if column != _WORK)
        if room >= usual:
            break
    else:
        shared = room + layout[_TO]
        layout[_TO] = min(layout[_TO], max(_LEAST_TEXT, shared // 2))
        room = shared - layout[_TO]
    layout[_WORK] = min(layout[_WORK], max(_LEAST_TEXT, room))
    return layout
