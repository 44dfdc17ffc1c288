"""Pictures of a day. matplotlib loads on first use, and its settings are left as they are."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ...formats.files import FilePath, write_atomically
from ...model.errors import InputError
from ...model.instance import Instance
from ...model.result import Result, Run
from ...model.without_history import without_history
from ..content.ranking import costed_run
from ..content.run_facts import RunFacts
from ..content.run_map import RunMap
from ..content.schedule import Schedule
from ..content.site_layout import Layout

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# Without a date in it, the same result gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def plot_routes(instance: Instance, run: Run, ax: "Axes | None" = None) -> "Axes":
    """Draw a run's map on this axis, or on a new pyplot figure, and return the axis."""
    from .route_map import draw_routes, key

    instance = without_history(instance)
    run_map = RunMap(_facts(instance, run), Layout.of(instance))
    return _plot(ax, lambda ax: draw_routes(ax, run_map), key([run_map]))


def plot_loads(instance: Instance, run: Run, ax: "Axes | None" = None) -> "Axes":
    """Draw each vehicle's goods and returns against capacity over time, and return the axis."""
    from . import schedule_chart
    from .load_chart import draw_loads, key, strokes

    facts = _facts(instance, run)
    marks = schedule_chart.key([facts], strokes(facts, facts.end))
    return _plot(ax, lambda ax: draw_loads(ax, facts, facts.end), [*key(instance), *marks])


def plot_schedule(instance: Instance, run: Run, ax: "Axes | None" = None) -> "Axes":
    """Draw each stop against its window over time, and return the axis."""
    from .schedule_chart import draw_schedule, key

    schedule = Schedule(_facts(instance, run))
    marks = key([schedule.facts], schedule.strokes(schedule.end))
    return _plot(ax, lambda ax: draw_schedule(ax, schedule, schedule.end), marks)


def save_plot(instance: Instance, result: Result, path: FilePath) -> None:
    """Draw the policies side by side, each with its routes and loads, as png, svg or pdf."""
    check_plot_path(path)
    from .panels import comparison_figure

    kind, file = _kind(path), io.BytesIO()
    figure = comparison_figure(instance, result)
    figure.savefig(file, format=kind, dpi="figure", metadata=_METADATA[kind])
    write_atomically(path, file.getvalue())


def check_plot_path(path: FilePath) -> None:
    """Raise an `InputError` unless the file's suffix is one that `save_plot` can write."""
    if _kind(path) not in _METADATA:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")


def _kind(path: FilePath) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def _facts(instance: Instance, run: Run) -> RunFacts:
    if run.status != "ok":
        raise InputError(f"{run.policy} has no routes to draw ({run.status}: {run.message})")
    return RunFacts(instance, costed_run(instance, run))


def _plot(ax: "Axes | None", draw: "Callable[[Axes], None]", key: "list[Artist]") -> "Axes":
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(8, 5.5), layout="constrained").add_subplot()
    draw(ax)
    ax.legend(handles=key, loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, frameon=False)
    return ax
