"""The one line that says what was read and assumed."""

from ..model.instance import Instance
from .clock import clock_text
from .places import counted


def summary(file: str, instance: Instance, notes: list[str]) -> str:
    parts = [_demand(instance), _fleet(instance), *notes]
    if instance.start is not None:
        parts.insert(2, f"day starts at {clock_text(instance.start)}")
    return f"Read {file}: {'; '.join(parts)}."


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
