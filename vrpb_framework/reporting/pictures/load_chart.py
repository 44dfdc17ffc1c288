"""Each vehicle's goods and returns over the day, in a lane as high as its capacity."""

import math

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ...model.instance import Instance
from ...model.result import Trip
from ..content.formatting import quantity
from ..content.run_facts import RunFacts
from ..content.run_map import vehicle_colour
from .lettering import MUTED, SMALL
from .time_axis import draw_time_axis, size_of

_LANE = 0.8
_RETURNS = "#c3c8ce"

_Outline = list[tuple[float, float]]


def draw_loads(ax: Axes, facts: RunFacts, end: float) -> None:
    """Draw a lane for each vehicle, from time 0 to `end`, with returns stacked on goods."""
    trips, capacity = facts.run.routes, facts.instance.capacity
    lanes = [_outlines(trip, row, capacity) for row, trip in enumerate(trips)]
    colours = [vehicle_colour(trip.vehicle) for trip in trips]
    goods, loads, frames = ([lane[part] for lane in lanes] for part in range(3))
    frame_width = min(0.5, 0.07 * size_of(ax)[1] / max(1, len(trips)))
    for collection in (
        PolyCollection(loads, facecolors=_RETURNS, linewidths=0, label="returns"),
        PolyCollection(goods, facecolors=colours, linewidths=0, label="goods"),
        PolyCollection(frames, facecolors="none", edgecolors=MUTED, linewidths=frame_width),
    ):
        ax.add_collection(collection, autolim=False)
    ax.set(xlim=(0, 1.01 * end or 1), ylim=(max(1, len(trips)) - 0.4, -0.6))
    draw_time_axis(ax, facts, end)
    _label_vehicles(ax, trips)


def key(instance: Instance) -> list[Artist]:
    capacity = f"capacity {quantity(instance.capacity)}"
    return [
        Patch(facecolor=vehicle_colour(1), label="goods (vehicle's colour)"),
        Patch(facecolor=_RETURNS, label="returns"),
        Patch(facecolor="none", edgecolor=MUTED, linewidth=0.6, label=capacity),
    ]


def _outlines(trip: Trip, row: int, capacity: float) -> tuple[_Outline, _Outline, _Outline]:
    """Return the outlines of the goods, of the whole load, and of a full vehicle."""
    times = [trip.depart, *(stop.start for stop in trip.stops), trip.back]
    floor = row + _LANE / 2

    def outline(loads: list[float]) -> _Outline:
        steps = [
            (time, floor - _LANE * load / capacity)
            for index, load in enumerate(loads)
            for time in times[index : index + 2]
        ]
        return [(trip.depart, floor), *steps, (trip.back, floor)]

    loads = list(trip.loads())
    return (
        outline([goods for goods, _ in loads]),
        outline([goods + returns for goods, returns in loads]),
        outline([capacity] * len(loads)),
    )


def _label_vehicles(ax: Axes, trips: tuple[Trip, ...]) -> None:
    rows = range(0, len(trips), max(1, math.ceil(len(trips) * SMALL / size_of(ax)[1])))
    ax.set_yticks(rows, [str(trips[row].vehicle) for row in rows], weight="bold")
    for row, label in zip(rows, ax.get_yticklabels(), strict=True):
        label.set_color(vehicle_colour(trips[row].vehicle))
    ax.set_ylabel("vehicle", size=SMALL, color=MUTED, labelpad=2)
