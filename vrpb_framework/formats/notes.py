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
    parts = [_demand(instance), _fleet(instance), *_pace(instance), *notes]
    return f"Read {file}: {'; '.join(parts)}."


def in_km_and_minutes(instance: Instance) -> bool:
    return instance.start is not None and instance.sites[0].lat is not None


def _pace(instance: Instance) -> list[str]:
    speed = instance.fleet.speed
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
    return text


def _fleet(instance: Instance) -> str:
    fleet = instance.fleet
    vehicles = counted(fleet.vehicles, "vehicle") if fleet.vehicles else "unlimited vehicles"
    text = f"{vehicles} of capacity {fleet.capacity:.12g}"
    if fleet.max_duration is not None:
        text += f", trips up to {fleet.max_duration:.12g}"
    return text + (", splits allowed" if instance.rules.splits else ", no splits")
