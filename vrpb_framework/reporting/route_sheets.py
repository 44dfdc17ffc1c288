"""Route sheets in a terminal, and the drivers' stop lists as CSV."""

from collections.abc import Callable, Iterator, Sequence

from attrs import frozen
from rich.console import Console

from ..formats.files import FilePath, write_csv
from ..model.instance import Instance
from ..model.result import Result, Run, Trip, Visit
from .comparison import outcome
from .formatting import moment, printable
from .sheets import Line, sheets, tags
from .story import Story
from .terminal import GAP, bare_table, literal, print_paragraph, print_table, width_of

_LEAST_TEXT = 10
_CSV_HEADER = (
    *("policy", "vehicle", "stop", "site", "request", "arrive", "start", "leave"),
    *("deliver", "pickup", "leave_goods", "leave_returns", "goods", "returns", "distance", "note"),
)


@frozen
class _Column:
    header: str
    cell: Callable[[Line], str]
    figures: bool = True


_LEG = _Column("Leg", lambda line: f"{line.origin} - {line.target}", figures=False)
_TO = _Column("Leg to", lambda line: line.target, figures=False)
_DISTANCE = _Column("Distance", lambda line: line.distance)
_LOADS = (_Column("Goods", lambda line: line.goods), _Column("Returns", lambda line: line.returns))
_ARRIVE = _Column("Arrive", lambda line: line.arrive)
_LEAVE = _Column("Leave", lambda line: line.leave)
_WORK = _Column("At the stop", lambda line: line.work, figures=False)


def print_routes(instance: Instance, run: Run, console: Console) -> None:
    """Print each vehicle's legs with the goods and returns on board, and the work at each stop."""
    summary = outcome(instance, run) if run.status == "ok" else run.status
    print_paragraph(console, f"{printable(run.policy)}: {summary}", "bold")
    pages = sheets(Story(instance, run))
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
        for line in sheet.lines:
            table.add_row(*(literal(console, column.cell(line)) for column in layout))
        console.print()
        print_paragraph(console, sheet.title)
        print_table(console, table)


def _layout(console: Console, lines: Sequence[Line]) -> dict[_Column, int]:
    """Choose columns and widths. What the rest implies goes first; then text folds, not figures."""
    stays = any(line.leave not in ("", line.arrive) for line in lines)
    rest = (*_LOADS, _ARRIVE, *([_LEAVE] if stays else []), _WORK)
    widths = {
        column: max(width_of(console, text) for text in {column.header, *map(column.cell, lines)})
        for column in (_LEG, _TO, _DISTANCE, *rest)
    }
    # One wordy stop may fold: it should not cost every line a column.
    usual = sorted(len(line.work) for line in lines)[len(lines) * 3 // 4] if lines else 0
    for lead in ((_LEG, _DISTANCE), (_LEG,), (_TO, _DISTANCE), (_TO,)):
        layout = {column: widths[column] for column in (*lead, *rest)}
        room = console.width - sum(GAP + layout[column] for column in layout if column != _WORK)
        if room >= usual:
            break
    else:
        shared = room + layout[_TO]
        layout[_TO] = min(layout[_TO], max(_LEAST_TEXT, shared // 2))
        room = shared - layout[_TO]
    layout[_WORK] = min(layout[_WORK], max(_LEAST_TEXT, room))
    return layout


def save_routes_csv(instance: Instance, result: Result, path: FilePath) -> None:
    """Write a row for each stop of each vehicle of each policy, the depot at both ends."""
    stories = [Story(instance, run) for run in result.runs]
    rows = (row for story in stories for trip in story.run.routes for row in _rows(story, trip))
    write_csv(path, (*_CSV_HEADER, *_place(instance, instance.depot)), rows)


def _place(instance: Instance, name: str) -> dict[str, float | None]:
    site = instance.sites[instance.position(name)]
    if instance.coordinates is None:
        return {}
    return {"x": site.x, "y": site.y} if site.lat is None else {"lat": site.lat, "lon": site.lon}


def _rows(story: Story, trip: Trip) -> Iterator[list[str | float | None]]:
    """Yield the stops with the loads on leaving and the distance from the stop before."""
    instance, legs = story.instance, story.legs(trip)
    start, end = (Visit(instance.depot, None, t, t, t) for t in (trip.depart, trip.back))
    notes = ["depart", *(", ".join(tags(story, stop)) for stop in trip.stops), "back"]
    for index, stop in enumerate((start, *trip.stops, end)):
        onward = legs[min(index, len(legs) - 1)]
        times = (stop.arrive, stop.start, stop.leave)
        yield [
            *(story.run.policy, trip.vehicle, index, stop.site, stop.request or ""),
            *(_rounded(t) if instance.start is None else moment(instance, t) for t in times),
            *(stop.deliver, stop.pickup, stop.leave_goods, stop.leave_returns),
            *(onward.goods, onward.returns),
            _rounded(legs[index - 1].distance if index else 0.0),
            notes[index],
            *_place(instance, stop.site).values(),
        ]


def _rounded(value: float) -> float:
    return float(f"{value:.10g}")
