"""Traffic, events and overruns in words."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...model.disruptions import Jam
from ...model.errors import counted
from ...model.instance import Instance
from ...model.orders import Event
from ...simulation.replay import event_time
from . import formatting as fmt
from .holdups import unusual_traffic
from .outcomes import some
from .run_facts import RunFacts

_LISTED, _LISTED_SITES = 4, 3
_MOST_DISRUPTIONS = 20


def speeds(factors: Iterable[float]) -> str:
    """Write one factor of the speed, or the range of several."""
    ordered = sorted(factors)
    ends = (fmt.quantity(round(100 * factor, 1)) for factor in (ordered[0], ordered[-1]))
    return f"{'-'.join(dict.fromkeys(ends))}% speed"


def traffic_text(factor: float) -> str:
    name = "Rush hour" if factor < 1 else "Clear roads"
    return "" if factor == 1 else f"{name} ({speeds([factor])})"


def traffic_notes(instance: Instance) -> Iterator[str]:
    """Say when vehicles are slower or faster than normal, each day's hours only once."""
    periods = unusual_traffic(instance)
    for name, is_slow in (("Rush hours", True), ("Clear roads", False)):
        days = defaultdict(list)
        for since, until, factor in (p for p in periods if (p.factor < 1) == is_slow):
            day, end = fmt.day_at(instance, since), until if until < math.inf else None
            hours = fmt.window(instance, since, end, on=day) or "throughout"
            days[hours, speeds([factor])].append(fmt.window(instance, since, end) or hours)
        texts = [
            f"{hours} at {speed} on {len(each)} days" if each[1:] else f"{each[0]} at {speed}"
            for (hours, speed), each in days.items()
        ]
        if texts:
            yield f"{name}: {some(texts, _LISTED)}."


def news(facts: RunFacts) -> dict[float, str]:
    """Say what happened at each event and overrun of a run, in order of time."""
    instance, said = facts.instance, defaultdict[float, list[str]](list)
    for event in instance.events:
        counts = {"new request": len(event.requests), "cancellation": len(event.cancel)}
        orders = [counted(count, word) for word, count in counts.items() if count]
        said[event_time(event, facts.run)] += [*orders, *_disruptions(instance, event)]
    for stop in facts.stops:
        if by := facts.holdups.overrun(stop):
            text = f"{stop.request} overruns by {fmt.duration(instance, by)}"
            said[facts.planned_end(stop)].append(text)
    return {time: fmt.printable(", ".join(said[time])) or "no news" for time in sorted(said)}


def jams_and_delays(facts: RunFacts) -> Iterator[str]:
    """List them above a run's sheets. An overrun is told at its stop."""
    instance = facts.instance
    events = ((event_time(e, facts.run), e) for e in instance.events if e.disruptions)
    texts = [
        f"{fmt.moment(instance, time)} {text}"
        for time, event in sorted(events, key=lambda pair: pair[0])
        for text in _disruptions(instance, event)
    ]
    if texts:
        more = [f"and {len(texts) - _MOST_DISRUPTIONS} more"] * (len(texts) > _MOST_DISRUPTIONS)
        lines = ["Jams and delays:", *texts[:_MOST_DISRUPTIONS], *more]
        yield "\n".join(map(fmt.printable, lines))


def _disruptions(instance: Instance, event: Event) -> Iterator[str]:
    if event.jam:
        yield _jam(event.jam)
    if delay := event.delay:
        yield f"vehicle {delay.vehicle} is delayed by {fmt.duration(instance, delay.by)}"


def _jam(jam: Jam) -> str:
    where = (
        "everywhere" if jam.sites is None else f"at {some(jam.sites, _LISTED_SITES) or 'no site'}"
    )
    if jam.factor == 1:
        return f"jam cleared {where}"
    return f"{'jam' if jam.factor < 1 else 'clear roads'} {where} ({speeds([jam.factor])})"
