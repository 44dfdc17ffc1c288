"""The day along the bottom of a chart, with its events."""

import math

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from ...model.instance import Instance
from ..content.formatting import moment
from ..content.run_facts import RunFacts
from .lettering import INK, MUTED, SMALL, quieten

_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)
_DAY = 24 * 60
_MANY_EVENTS = 40


def size_of(ax: Axes) -> tuple[float, float]:
    """Return the axis's width and height in points."""
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


def draw_time_axis(ax: Axes, facts: RunFacts, end: float) -> None:
    quieten(ax)
    ax.spines[["top", "right"]].set_visible(False)
    _label_times(ax, facts.instance, end)
    _draw_events(ax, facts)


def _label_times(ax: Axes, instance: Instance, end: float) -> None:
    if instance.start is None:
        ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        ax.xaxis.get_offset_text().set(size=SMALL, color=MUTED)
        ax.set_xlabel("time", size=SMALL, color=MUTED, labelpad=2)
        return
    least = end * 48 / size_of(ax)[0]
    step = next((step for step in _CLOCK_STEPS if step >= least), _DAY * math.ceil(least / _DAY))
    ax.xaxis.set_major_locator(MultipleLocator(step, offset=-instance.start % step))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: moment(instance, time)))


def _draw_events(ax: Axes, facts: RunFacts) -> None:
    """Draw a line at each event, and name those that have room. A crowd gets ticks alone."""
    times, across = facts.event_times, ax.get_xaxis_transform()
    if len(times) > _MANY_EVENTS:
        ax.plot(
            times, [1] * len(times), "|", transform=across, color=INK, ms=3, mew=0.4, clip_on=False
        )
    else:
        ax.vlines(times, 0, 1, transform=across, colors=INK, linewidths=0.6, linestyles=":")
    room = (len(str(len(times))) + 1.5) * 0.7 * SMALL * ax.get_xlim()[1] / size_of(ax)[0]
    last = -math.inf
    for number, time in enumerate(times, 1):
        if time - last >= room:
            ax.text(time, 1, f"E{number}", transform=across, ha="center", va="bottom", size=SMALL)
            last = time
