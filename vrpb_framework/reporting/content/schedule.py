"""A run against the clock, a row for each stop: what the picture and the web page both draw."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from attrs import frozen

from ...model.orders import Request
from ...model.result import Trip
from .formatting import printable, shortened, window
from .outcomes import missed
from .run_facts import RunFacts
from .run_map import RED, RunMap, vehicle_colour

_TIMED = {"windows", "shifts", "releases"}
_LONGEST_NAME = 20
# A day of prizes may leave most of its requests, whose rows would crowd out the routes.
_MOST_LEFT = 20
_PLAIN = "#22262b"
# What each kind of stroke means, and its colour in a key. Later ones are drawn over earlier ones.
_KINDS = {
    "off": ("outside the shift", "#eceef0"),
    "window": ("window", "#cfe0ef"),
    "paid": ("window, left and paid for", "#f6b9b9"),
    "missed": ("window, unserved", RED),
    "release": ("waits for a parcel", "#f3dc9a"),
    "late": ("lateness", RED),
    "drive": ("driving", _PLAIN),
    "wait": ("waiting", _PLAIN),
    "service": ("service", _PLAIN),
}


class Stroke(NamedTuple):
    """A line between two points, each a time and a row."""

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
    """Each vehicle has a row for its departure and one for each stop. What was left comes last."""

    facts: RunFacts

    @cached_property
    def end(self) -> float:
        """The end of the run, or of the shift or of a window that was left, if that is near."""
        end, fleet = self.facts.end, self.facts.instance.fleet
        limits = [time for r in self._left for time in (r.earliest, r.latest)] + [fleet.latest]
        return 1.02 * max([end, *(time for time in limits if time and (time < 2 * end or not end))])

    @cached_property
    def labels(self) -> list[RowLabel]:
        labels = []
        for trip in self.facts.run.routes:
            labels.append(RowLabel(f"Vehicle {trip.vehicle}", vehicle_colour(trip.vehicle), True))
            for stop in trip.stops:
                colour = RED if self.facts.lateness(stop) else _PLAIN
                labels.append(RowLabel(_name(stop.request or stop.site), colour))
        labels += [RowLabel("Left", RED, True)] if self._left else []
        labels += [RowLabel(_name(request.id), RED) for request in self._left]
        more = len(self.facts.run.unserved) - len(self._left)
        return [*labels, RowLabel(f"and {more} more", RED)] if more else labels

    def strokes(self, end: float) -> list[Stroke]:
        """Return all that is drawn between time 0 and `end`, from the bottom layer up."""
        facts, fleet, row = self.facts, self.facts.instance.fleet, 0
        strokes: list[Stroke] = []
        priced = set(facts.run.priced)
        for trip in facts.run.routes:
            strokes += self._trip(trip, row, end)
            row += len(trip.stops) + 1
        for index, request in enumerate(self._left, row + 1):
            kind = "paid" if request.id in priced else "missed"
            strokes.append(_bar(kind, index, *self._window(request, end)))
        for since, until in ((0.0, fleet.earliest or 0.0), (fleet.latest, end)):
            if since is not None and since < until:
                strokes.append(Stroke("off", _KINDS["off"][1], (since, 0), (until, 0)))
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

    def _trip(self, trip: Trip, first: int, end: float) -> Iterator[Stroke]:
        facts, colour, here = self.facts, vehicle_colour(trip.vehicle), (trip.depart, first)
        if parcel := facts.awaited(trip):
            since = max(facts.instance.fleet.earliest or 0.0, facts.revealed.get(parcel.id, 0.0))
            yield _bar("release", first, since, trip.depart)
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
        yield Stroke("drive", colour, here, (trip.back, here[1]))


def schedules_of(run_maps: Sequence[RunMap]) -> list[Schedule]:
    """Return the runs' schedules, if anything is due, or cannot begin, at a given time."""
    return [Schedule(m.facts) for m in run_maps if m.facts.features & _TIMED]


def meanings(schedules: Sequence[Schedule]) -> dict[str, tuple[str, str]]:
    """Return the words and the colour for each kind of stroke that these schedules have."""
    end = max((schedule.end for schedule in schedules), default=0.0)
    used = {stroke.kind for schedule in schedules for stroke in schedule.strokes(end)}
    key = {kind: meaning for kind, meaning in _KINDS.items() if kind in used}
    if "off" in key:
        day, (words, colour) = schedules[0].facts.instance, key["off"]
        key["off"] = f"{words} ({window(day, day.fleet.earliest, day.fleet.latest)})", colour
    return key


def _bar(kind: str, row: int, since: float, until: float, colour: str | None = None) -> Stroke:
    return Stroke(kind, colour or _KINDS[kind][1], (since, row), (until, row))


def _name(text: str) -> str:
    return shortened(printable(text), _LONGEST_NAME)
