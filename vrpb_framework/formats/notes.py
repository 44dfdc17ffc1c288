"""What a reader tells the user: one line on what was read and assumed, and warnings apart."""

import sys
import warnings
from pathlib import Path

from ..model.errors import InputWarning, counted
from ..model.instance import Instance
from .clock import clock_text

_PACKAGE = Path(__file__).parents[1]


class WarningNote(str):
    """A note that is a warning: the file was read, but the results may mislead."""


def warn(message: str) -> None:
    """Issue an `InputWarning`, attributed to the code that called the framework."""
    frame, level = sys._getframe(), 1
    while frame.f_back and _PACKAGE in Path(frame.f_code.co_filename).parents:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def summary(file: str, instance: Instance, notes: list[str]) -> str:
    parts = [_demand(instance), _fleet(instance), *_pace(instance), *_terms(instance), *notes]
    return f"Read {file}: {'; '.join(parts)}."


def in_km_and_minutes(instance: Instance) -> bool:
    return instance.start is not None and instance.sites[0].lat is not None


def _pace(instance: Instance) -> list[str]:
    speed = instance.fleet.speed
    if instance.durations is not None:
        since = "" if instance.start is None else f" from {clock_text(instance.start)}"
        return [f"given travel times{since}"]
    if instance.start is None:
        return [] if speed == 1 else [f"speed {speed:g}"]
    pace = f"{speed * 60:g} km/h" if in_km_and_minutes(instance) else f"speed {speed:g} a minute"
    return [f"{pace} from {clock_text(instance.start)}"]


def _demand(instance: Instance) -> str:
    requests = instance.all_requests
    sites = len({request.site for request in requests})
    text = f"{counted(len(requests), 'request')} at {counted(sites, 'site')}"
    if instance.events:
        late = len(requests) - len(instance.requests)
        text += f", {late:,} of them revealed in {counted(len(instance.events), 'event')}"
    for name, having in (
        ("a window", sum(bool(r.earliest) or r.latest is not None for r in requests)),
        ("a release time", sum(r.release is not None for r in requests)),
        ("a penalty", sum(r.penalty is not None for r in requests)),
    ):
        text += f", {having:,} with {name}" if having else ""
    return text


def _terms(instance: Instance) -> list[str]:
    """Say what the day has of a shift, parcels, promises and prices."""
    fleet, costs, rules = instance.fleet, instance.costs, instance.rules
    said = []
    if fleet.earliest or fleet.latest is not None:
        end = "" if fleet.latest is None else f" to {instance.clock(fleet.latest)}"
        said.append(f"shift from {instance.clock(fleet.earliest or 0.0)}{end}")
    said += ["deliveries are parcels"] * (not rules.shared_goods) + ["promises"] * rules.promises
    prices = {
        "distance": None if fleet.distance_cost == 1 else fleet.distance_cost,
        "vehicle": fleet.fixed_cost or None,
        "time": fleet.time_cost or None,
        "response": costs.response or None,
        "lateness": costs.lateness,
        "unserved": costs.unserved,
    }
    listed = [f"{name} {price:.12g}" for name, price in prices.items() if price is not None]
    return said + ([f"prices: {', '.join(listed)}"] if listed else [])


def _fleet(instance: Instance) -> str:
    fleet = instance.fleet
    vehicles = counted(fleet.vehicles, "vehicle") if fleet.vehicles else "unlimited vehicles"
    text = f"{vehicles} of capacity {fleet.capacity:.12g}"
    if fleet.max_duration is not None:
        text += f", trips up to {fleet.max_duration:.12g}"
    return text + (", splits allowed" if instance.rules.splits else ", no splits")
