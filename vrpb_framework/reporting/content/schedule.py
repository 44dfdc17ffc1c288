"""A run against the clock, a row for each stop: what the picture and the web page both draw."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from attrs import frozen

from ...model.orders import Request
from .duties import Duty, vehicle_colour
from .formatting import printable, shortened, window
from .outcomes import missed
from .run_facts import RunFacts
from .run_map import RED, RunMap

_TIMED = {"windows", "shifts", "releases"}
_LONGEST_NAME = 20
# A day of prizes may leave most of its requests, whose rows would crowd out the routes.
_MOST_LEFT = 20
_PLAIN, _OWN = "#22262b", vehicle_colour(1)
# What each kind of stroke means, and its colour in a key. Later ones are drawn over earlier ones.
_KINDS = {
    "off": ("outside the shift", "#eceef0"),
    "window": ("window", "#cfe0ef"),
    "paid": ("window, left and paid for", "#f6b9b9"),
    "missed": ("window, unserved", RED),
    "release": ("waits for a parcel", "#f3dc9a"),
    "trip": ("on a trip", _OWN),
    "reload": ("reloading", _PLAIN),
    "late": ("lateness", RED),
    "drive": ("driving", _OWN),
    "wait": ("waiting", _OWN),
    "service": ("service", _OWN),
}


class Stroke(NamedTuple):
    """A line between two points, each a time and a row. For "off" they are a box's corners."""

    kind: str
    colour: str
    start: tuple[float, int]
    end: tuple[float, int]


class RowLabel(NamedTuple):
    text: str
    colour: str
    is_heading: bool = False


@frozen
class Schedule:
    """A vehicle has a row for each departure and one for each stop. What was left comes last."""

    facts: RunFacts

    @cached_property
    def end(self) -> float:
        """The end of the run, or of a shift or of a window that was left, if that is near."""
        end, kinds = (
            self.facts.end,
            [d.kind for d in self.facts.duties] or self.facts.instance.kinds,
        )
        limits = [time for r in self._left for time in (r.earliest, r.latest)]
        limits += [kind.latest for kind in kinds if kind.latest < math.inf]
        return 1.02 * max([end, *(time for time in limits if time and (time < 2 * end or not end))])

    @cached_property
    def labels(self) -> list[RowLabel]:
        labels = []
        for duty in self.facts.duties:
            for index, trip in enumerate(duty.trips):
                name = f"trip {index + 1}" if index else f"Vehicle {duty.label}"
                labels.append(RowLabel(name, duty.colour, not index))
                for stop in trip.stops:
                    colour = RED if self.facts.lateness(stop) else _PLAIN
                    labels.append(RowLabel(_name(stop.request or stop.site), colour))
        labels += [RowLabel("Left", RED, True)] if self._left else []
        labels += [RowLabel(_name(request.id), RED) for request in self._left]
        more = len(self.facts.run.unserved) - len(self._left)
        return [*labels, RowLabel(f"and {more} more", RED)] if more else labels

    def strokes(self, end: float) -> list[Stroke]:
        """Return all that is drawn between time 0 and `end`, from the bottom layer up."""
        facts, row = self.facts, 0
        heights = [sum(len(trip.stops) + 1 for trip in duty.trips) for duty in facts.duties]
        strokes, priced = list(_off_shift(facts.duties, heights, end)), set(facts.run.priced)
        for duty in facts.duties:
            for index, trip in enumerate(duty.trips):
                strokes += self._trip(duty, index, row, end)
                row += len(trip.stops) + 1
        for index, request in enumerate(self._left, row + 1):
            kind = "paid" if request.id in priced else "missed"
            strokes.append(_bar(kind, index, *self._window(request, end)))
        return sorted(strokes, key=lambda stroke: list(_KINDS).index(stroke.kind))

    @cached_property
    def _left(self) -> list[Request]:
        names = [*missed(self.facts.run), *self.facts.run.priced][:_MOST_LEFT]
        return list(filter(None, map(self.facts.requests.get, names)))

    def _window(self, request: Request, end: float) -> tuple[float, float]:
        """Return a window as far as it is in view. One without a start begins at the reveal."""
        latest = end if request.latest is None else min(end, request.latest)
        revealed = self.facts.revealed.get(request.id, 0.0)
        return min(latest, revealed if request.earliest is None else request.earliest), latest

    def _trip(self, duty: Duty, index: int, first: int, end: float) -> Iterator[Stroke]:
        facts, colour, trip = self.facts, duty.colour, duty.trips[index]
        here, free = (trip.depart, first), duty.free_at(index)
        if index:
            yield _bar("reload", first, duty.trips[index - 1].back, free)
            if trip.depart - free > facts.margin:
                yield _bar("wait", first, free, trip.depart, colour)
        if parcel := facts.awaited(duty, index):
            yield _bar("release", first, max(free, facts.revealed.get(parcel.id, 0.0)), trip.depart)
        for row, stop in enumerate(trip.stops, first + 1):
            request, done = facts.request_at(stop), facts.done(stop)
            if request and (request.earliest or request.latest is not None):
                yield _bar("window", row, *self._window(request, end))
            if late := facts.lateness(stop):
                yield _bar("late", row, stop.start - late, stop.start)
            yield Stroke("drive", colour, here, (stop.arrive, row))
            for since, until in ((stop.arrive, stop.start), (done, stop.leave)):
                if until - since > facts.margin:
                    yield _bar("wait", row, since, until, colour)
            if request:
                yield _bar("service", row, stop.start, done, colour)
            here = stop.leave, row
        # The drive home leads on to the row of the next trip.
        yield Stroke("drive", colour, here, (trip.back, here[1] + (index + 1 < len(duty.trips))))


def lanes(facts: RunFacts, end: float) -> list[Stroke]:
    """Return the day in a row for each vehicle: its shift, its trips and its reloads."""
    strokes = list(_off_shift(facts.duties, [1] * len(facts.duties), end))
    for row, duty in enumerate(facts.duties):
        strokes += (_bar("trip", row, trip.depart, trip.back, duty.colour) for trip in duty.trips)
        strokes += (_bar("reload", row, *times) for times in duty.reloads())
    return sorted(strokes, key=lambda stroke: list(_KINDS).index(stroke.kind))


def _off_shift(duties: Sequence[Duty], heights: Sequence[int], end: float) -> Iterator[Stroke]:
    """Shade each vehicle's rows outside its shift. Neighbours with one shift share their boxes."""
    row = 0
    for (earliest, latest), group in groupby(
        zip(duties, heights, strict=True), lambda pair: pair[0].shift
    ):
        first, row = row, row + sum(height for _, height in group)
        for since, until in ((0.0, earliest or 0.0), (latest, end)):
            if since is not None and since < until:
                yield Stroke("off", _KINDS["off"][1], (since, first), (until, row - 1))


def schedules_of(run_maps: Sequence[RunMap]) -> list[Schedule]:
    """Return the runs' schedules, if anything is due, or cannot begin, at a given time."""
    return [Schedule(m.facts) for m in run_maps if m.facts.features & _TIMED]


def meanings(runs: Sequence[RunFacts], strokes: Iterable[Stroke]) -> dict[str, tuple[str, str]]:
    """Return the words and the colour for each kind among these strokes of these runs."""
    used = {stroke.kind for stroke in strokes}
    key = {kind: meaning for kind, meaning in _KINDS.items() if kind in used}
    shifts = {window(facts.instance, *duty.shift) for facts in runs for duty in facts.duties}
    if "off" in key and len(shifts) == 1:
        words, colour = key["off"]
        key["off"] = f"{words} ({shifts.pop()})", colour
    return key


def _bar(kind: str, row: int, since: float, until: float, colour: str | None = None) -> Stroke:
    return Stroke(kind, colour or _KINDS[kind][1], (since, row), (until, row))


def _name(text: str) -> str:
    return shortened(printable(text), _LONGEST_NAME)
