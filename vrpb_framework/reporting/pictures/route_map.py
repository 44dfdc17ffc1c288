"""One run's routes on the map."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...model.geometry import Floats
from ..comparison import outcome
from ..formatting import shortened
from ..scene import Scene
from .lettering import INK, MUTED, SMALL, Label, place_labels, quieten, verbatim

_NAMED_POSITIONS = 24
_LONGEST_NAME = 22
_CURVE = np.linspace(0, 1, 31)


@frozen
class _Symbol:
    label: str
    marker: str
    size: float
    face: str
    edge: str = INK
    line: float = 0.9

    def at(self, points: Floats, scale: float = 1.0, zorder: float = 0) -> Line2D:
        return Line2D(
            points[:, 0],
            points[:, 1],
            linestyle="",
            marker=self.marker,
            markersize=self.size * scale,
            markerfacecolor=self.face,
            markeredgecolor=self.edge,
            markeredgewidth=self.line * scale,
            label=self.label,
            zorder=zorder,
        )


# Later ones are drawn over earlier ones.
_SYMBOLS = {
    "late": _Symbol("revealed late", "*", 11, "#ffd23f"),
    "known": _Symbol("known at the start", "o", 4, INK),
    "split": _Symbol("split", "o", 11.5, "none"),
    "handover": _Symbol("handover", "s", 14, "none"),
    "cancelled": _Symbol("cancelled", "X", 8, "#c9ced4", MUTED),
    "unserved": _Symbol("unserved", "X", 9, "#d62020", "white"),
    "depot": _Symbol("depot", "s", 8.5, INK, "white"),
}


def draw_routes(ax: Axes, scene: Scene) -> None:
    """Draw the routes with their direction, the sites, and the vehicles at each event."""
    scale = scene.scale
    _frame(ax, scene)
    lines = _draw_legs(ax, scene, scale)
    for order, (kind, symbol) in enumerate(_SYMBOLS.items()):
        if points := [scene.point(site) for site in scene.marks.get(kind, ())]:
            size = 1.0 if kind == "depot" else scale
            ax.add_line(symbol.at(np.array(points), size, zorder=4 + order / 10))
    positions = _draw_positions(ax, scene, scale)
    if not scene.crowded:
        names = [_name(scene, site) for site in scene.sites]
        markers = np.array([label.point for label in names + positions])
        labels = names + positions if len(positions) <= _NAMED_POSITIONS else names
        place_labels(ax, labels, markers, lines)


def key(scenes: Sequence[Scene]) -> list[Artist]:
    """Return legend entries for the symbols that these maps use."""
    kinds = [kind for kind in _SYMBOLS if any(kind in scene.marks for scene in scenes)]
    first = [kind for kind in ("depot", "known") if kind in kinds]
    symbols = [_SYMBOLS[kind] for kind in dict.fromkeys(first + kinds)]
    if any(scene.story.event_times for scene in scenes):
        symbols.append(_position_symbol(MUTED))
    return [symbol.at(np.empty((0, 2)), 0.85) for symbol in symbols]


def _name(scene: Scene, site: str) -> Label:
    size = max(_SYMBOLS[kind].size for kind, sites in scene.marks.items() if site in sites)
    return Label(shortened(site, _LONGEST_NAME), scene.point(site), max(5, size / 2))


def _position_symbol(colour: str) -> _Symbol:
    return _Symbol("vehicle at an event", "D", 7.5, "white", colour, 1.4)


def _frame(ax: Axes, scene: Scene) -> None:
    story, (low, high) = scene.story, scene.bounds
    policy, keywords = verbatim(shortened(story.run.policy, 48))
    ax.set_title(f"{policy}\n{outcome(story.instance, story.run)}", size=10, color=INK, **keywords)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_xlabel(scene.layout.caption, size=SMALL, color=MUTED, labelpad=2)
    quieten(ax)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.get_offset_text().set(size=SMALL, color=MUTED)
    if scene.layout.source == "scaling":
        ax.set(xticks=[], yticks=[])


def _draw_legs(ax: Axes, scene: Scene, scale: float) -> Floats:
    """Draw each leg, with an arrowhead if it has room for one. Return points along them all."""
    span = (scene.bounds[1] - scene.bounds[0]).max()
    arcs = [(arc, track.colour) for track in scene.tracks for arc in track.arcs]
    curves = np.array([arc.at(_CURVE) for arc, _ in arcs]).reshape(-1, len(_CURVE), 2)
    colours = to_rgba_array([colour for _, colour in arcs])
    if scene.crowded:
        # On a large day the drives out and home would bury the rounds between them.
        depot = scene.story.instance.depot
        colours[[depot in (arc.leg.origin, arc.leg.target) for arc, _ in arcs], 3] = 0.35
    lines = LineCollection(list(curves), colors=colours, linewidths=1.5 * scale, zorder=2)
    ax.add_collection(lines, autolim=False)
    roomy = np.hypot(*(curves[:, -1] - curves[:, 0]).T) > 0.045 * scale * span
    if roomy.any():
        # Past the middle, so that the heads of a drive there and back do not meet.
        heads, heading = curves[roomy, 18], curves[roomy, 19] - curves[roomy, 17]
        heading /= np.hypot(*heading.T)[:, None]
        ax.quiver(
            *heads.T,
            *heading.T,
            color=colours[roomy],
            angles="xy",
            pivot="middle",
            units="inches",
            scale_units="inches",
            scale=1 / (0.11 * scale),
            width=0.011 * scale,
            headwidth=8,
            headlength=10,
            headaxislength=8,
            zorder=3,
        )
    return curves.reshape(-1, 2)


def _draw_positions(ax: Axes, scene: Scene, scale: float) -> list[Label]:
    """Mark where each vehicle on the road was at each event, and return a label for each mark."""
    # Marks that are too many to name give way to the routes.
    crowded = len(scene.story.event_times) * len(scene.tracks) > 4 * _NAMED_POSITIONS
    size, labels = scale * (0.55 if crowded else 1), []
    for track in scene.tracks:
        spots: dict[tuple[float, ...], list[int]] = {}
        for number, time in enumerate(scene.story.event_times, 1):
            if (point := track.position(time)) is not None:
                spots.setdefault(tuple(point), []).append(number)
        if spots:
            ax.add_line(_position_symbol(track.colour).at(np.array(list(spots)), size, zorder=3.5))
        for spot, (first, *later) in spots.items():
            name = f"E{first}-{later[-1]}" if later else f"E{first}"
            labels.append(Label(name, np.array(spot), 5.5 * size, track.colour, "bold"))
    return labels
