"""Text in pictures: users' names stay text, and labels keep out of each other's way."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from attrs import frozen
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes

from ...model.geometry import Floats
from ..content.formatting import printable

INK = "#22262b"
MUTED = "#69717a"
SMALL = 7.5
LETTER_WIDTH = 0.6
"""The width of an average letter, as a share of the font size."""

_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
# A label at a corner is less plainly its point's, so it is worth covering a little line instead.
_DOUBT = (0, 0, 0, 0, 3, 3, 3, 3)
_CLEARANCE = 2.5


def verbatim(text: str) -> tuple[str, dict[str, Any]]:
    """Return the text and the keywords with which matplotlib draws it as it is.

    A letter that the font lacks comes from another installed font, or else is spelled out.
    """
    families: list[str] = list(rcParams["font.family"])
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    letters = []
    for letter in printable(text):
        if usual.get_char_index(ord(letter)):
            letters.append(letter)
        elif family := _family_with(letter):
            letters.append(letter)
            families += [] if family in families else [family]
        else:
            letters.append(ascii(letter)[1:-1])
    return "".join(letters), {"parse_math": False, "usetex": False, "family": families}


@cache
def _family_with(letter: str) -> str | None:
    return next((name for name, codes in _fonts().items() if ord(letter) in codes), None)


@cache
def _fonts() -> dict[str, frozenset[int]]:
    fonts = {}
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        upright = font.style == "normal" and font.weight == 400
        # The last-resort font claims every letter, and draws a box for it.
        if upright and font.name not in fonts and not font.name.startswith("Last Resort"):
            with suppress(OSError, RuntimeError):
                fonts[font.name] = frozenset(font_manager.get_font(font.fname).get_charmap())
    return fonts


@frozen(eq=False)
class Label:
    """Text for a marker of this radius, in points. One that is needed is written, room or not."""

    text: str
    point: Floats
    radius: float
    colour: str = INK
    weight: str = "normal"
    is_needed: bool = False


def place_labels(ax: Axes, labels: Sequence[Label], markers: Floats, lines: Floats) -> None:
    """Put each label on the side of its point where it covers least. One with no room is left out.

    Labels keep off the `markers` and each other, and off the points of `lines` if they can.
    """
    ax.apply_aspect()
    to_points = 72 / ax.figure.dpi

    def placed(points: Floats) -> Floats:
        return np.asarray(ax.transData.transform(points) * to_points, dtype=np.float64)

    frame, traffic, centres = ax.bbox.get_points() * to_points, placed(lines), placed(markers)
    taken = [np.array([centre - 3, centre + 3]) for centre in centres]
    for label in labels:
        text, keywords = verbatim(label.text)
        anchor, half = placed(label.point), np.array([LETTER_WIDTH * len(text), 1]) * SMALL / 2
        shifts = [np.array(s) * (half + (label.radius + _CLEARANCE) / np.hypot(*s)) for s in _SIDES]
        boxes = [np.array([anchor + shift - half, anchor + shift + half]) for shift in shifts]
        free = [side for side, box in enumerate(boxes) if _is_free(box, frame, np.array(taken))]
        if not free and label.is_needed:
            free = [s for s, box in enumerate(boxes) if _is_free(box, frame, np.empty((0, 2, 2)))]
            free = free or [0]
        if not free:
            continue
        costs = [
            (_misleads(box, anchor, centres), _covered(box, traffic) + doubt)
            for box, doubt in zip(boxes, _DOUBT, strict=True)
        ]
        box = boxes[min(free, key=costs.__getitem__)]
        taken.append(box)
        _annotate(ax, label, text, box.mean(axis=0) - anchor, half[0], keywords)


def _misleads(box: Floats, anchor: Floats, centres: Floats) -> bool:
    """Whether a label here would be nearer to another marker than to its own."""
    points = np.vstack([anchor, centres])
    gaps = np.hypot(*(points - points.clip(box[0], box[1])).T)
    return bool(gaps.min() < gaps[0] - 1)


def _covered(box: Floats, points: Floats) -> int:
    return int(((points > box[0] - 1) & (points < box[1] + 1)).all(axis=1).sum())


def _is_free(box: Floats, frame: Floats, taken: Floats) -> bool:
    inside = (box[0] >= frame[0]).all() and (box[1] <= frame[1]).all()
    return bool(inside and not ((box[0] < taken[:, 1]) & (box[1] > taken[:, 0])).all(1).any())


def _annotate(
    ax: Axes, label: Label, text: str, shift: Floats, half_width: float, keywords: dict[str, Any]
) -> None:
    # The width is an estimate, so the text is aligned on the edge next to its point.
    side = int(np.sign(round(shift[0])))
    ax.annotate(
        text,
        tuple(label.point),
        (shift[0] - side * half_width, shift[1]),
        textcoords="offset points",
        ha=("center", "left", "right")[side],
        va="center",
        size=SMALL,
        color=label.colour,
        weight=label.weight,
        bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.4},
        zorder=10,
        **keywords,
    )


def quieten(ax: Axes) -> None:
    """Let the frame and the ticks stand back behind the data."""
    ax.tick_params(labelsize=SMALL, labelcolor=MUTED, color="#c9ced4", length=2.5, pad=2)
    for spine in ax.spines.values():
        spine.set_color("#c9ced4")
