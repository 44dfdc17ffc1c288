"""Each stop against its window: a vehicle steps down through its stops as the day goes by."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ..content.run_facts import RunFacts
from ..content.schedule import Schedule, Stroke, meanings
from .lettering import LETTER_WIDTH, SMALL, verbatim
from .time_axis import draw_time_axis, size_of

# In inches. Past the tallest chart the rows thin out, and stops lose their names.
_ROW, _TIGHT_ROW, _TALLEST = 0.15, 0.1, 14.0
_MANY_ROWS = 60
_SMALLEST_LETTERS = 5.0
# The width of a stroke as a share of its row.
_WIDTHS = {"drive": 0.11, "wait": 0.16, "late": 0.3, "service": 0.45, "reload": 0.35}
_BAR = 0.75


def room_for(schedules: Sequence[Schedule]) -> tuple[float, float]:
    """Return the inches that the names need, and the height of the chart."""
    rows = max(len(schedule.labels) for schedule in schedules)
    names = (verbatim(label.text)[0] for schedule in schedules for label in schedule.labels)
    letters = max(map(len, names), default=0)
    height = 0.3 + max(_ROW * min(rows, _MANY_ROWS), _TIGHT_ROW * rows)
    return 0.25 + letters * LETTER_WIDTH * SMALL / 72, min(_TALLEST, height)


def draw_schedule(ax: Axes, schedule: Schedule, end: float) -> None:
    """Draw a run's rows from time 0 to `end`."""
    rows, end = max(1, len(schedule.labels)), 1.01 * end or 1
    row_height = min(72 * _ROW, size_of(ax)[1] / rows)
    draw_strokes(ax, schedule.strokes(end), end, row_height)
    ax.set(xlim=(0, end), ylim=(rows - 0.3, -0.8))
    draw_time_axis(ax, schedule.facts, end)
    _label_rows(ax, schedule, row_height)
    ax.grid(axis="x", color="#e3e6e9", linewidth=0.5)
    ax.set_axisbelow(True)


def draw_strokes(ax: Axes, strokes: Iterable[Stroke], end: float, row_height: float) -> None:
    for kind, (*group,) in groupby(strokes, lambda stroke: stroke.kind):
        if kind == "off":
            for _, colour, (since, first), (until, last) in group:
                box = (since, first - 0.5), until - since, last - first + 1
                ax.add_patch(Rectangle(*box, color=colour, lw=0, label=kind, zorder=0))
            continue
        # A stroke without length would not be drawn.
        least = end / size_of(ax)[0] * (2.0 if kind != "drive" else 0.0)
        lines = [(s.start, (max(s.end[0], s.start[0] + least), s.end[1])) for s in group]
        colours = [stroke.colour for stroke in group]
        collection = LineCollection(lines, colors=colours, label=kind, **_style(kind, row_height))
        ax.add_collection(collection, autolim=False)


def key(runs: Sequence[RunFacts], strokes: Iterable[Stroke]) -> list[Artist]:
    return [
        Line2D([], [], color=colour, label=words, solid_capstyle="butt", **_style(kind, 72 * _ROW))
        for kind, (words, colour) in meanings(runs, strokes).items()
    ]


def _style(kind: str, row_height: float) -> dict[str, Any]:
    width = max(0.6, row_height * _WIDTHS.get(kind, _BAR))
    return {"linewidth": width, "linestyle": ":" if kind == "wait" else "-"}


def _label_rows(ax: Axes, schedule: Schedule, row_height: float) -> None:
    """Name every row if there is room, or else as many vehicles as there is room for."""
    ax.set_yticks([])
    names_all, free_from = row_height >= _SMALLEST_LETTERS, 0.0
    size = min(SMALL, 0.95 * row_height) if names_all else SMALL
    for row, label in enumerate(schedule.labels):
        if names_all or (label.is_heading and row >= free_from):
            text, keywords = verbatim(label.text)
            ax.annotate(
                text,
                (0, row),
                (-3, 0),
                xycoords=ax.get_yaxis_transform(),
                textcoords="offset points",
                ha="right",
                va="center",
                size=size,
                color=label.colour,
                weight="bold" if label.is_heading else "normal",
                **keywords,
            )
            free_from = row + size / row_height
