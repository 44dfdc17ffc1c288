"""Leave out optional requests that cost more to serve than to lose."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from .drive import Drive


def without_losses(planned: Sequence[Drive], penalties: Mapping[str, float]) -> list[Drive]:
    """Drop these requests while that pays: one by one, then a stretch, then all of a route."""
    drives = list(planned)
    served_by: dict[str, set[int]] = defaultdict(set)
    for index, drive in enumerate(drives):
        for stop in drive.stops:
            if stop.request is not None and stop.request in penalties:
                served_by[stop.request].add(index)

    def optional(drive: Drive) -> list[str]:
        return [*dict.fromkeys(s.request for s in drive.stops if s.request in served_by)]

    def drop(names: Collection[str]) -> bool:
        indices = {index for name in names for index in served_by[name]}
        if any(drives[index].route.hands_over for index in indices):
            return False
        kept = {i: [stop for stop in drives[i].stops if stop.request not in names] for i in indices}
        new = {index: drives[index].with_stops(stops).retimed() for index, stops in kept.items()}
        saving = sum(drives[index].cost - drive.cost for index, drive in new.items())
        pays = saving > sum(penalties[name] for name in names) + 1e-9 * saving
        if not pays or any(drive.fault for drive in new.values()):
            return False
        for index, drive in new.items():
            drives[index] = drive
        for name in names:
            del served_by[name]
        return True

    for index in range(len(drives)):
        while names := optional(drives[index]):
            if sum(drop([name]) for name in names):
                continue
            stretch = _dearest_stretch(drives[index], {name: penalties[name] for name in names})
            if not ((stretch and drop(stretch)) or drop(names)):
                break
    return drives


def _dearest_stretch(drive: Drive, penalties: Mapping[str, float]) -> set[str]:
    """Return the requests in a row whose detour exceeds their penalties by the most, if any do."""
    prices = [penalties.get(stop.request or "") for stop in drive.stops]
    nodes, driven = np.array(drive.nodes), np.cumsum([0.0, *drive.legs])
    lost = np.cumsum([0.0, *(price or 0.0 for price in prices)])
    kept = np.cumsum([0, *(price is None for price in prices)])
    # A row for the leg into a stretch, and a column for the leg out of it.
    detours = driven[1:] - driven[:-1, None] - drive.state.distances[nodes[:-1, None], nodes[1:]]
    gains = drive.vehicle.distance_cost * detours - (lost - lost[:, None])
    gains = np.triu(gains * (kept == kept[:, None]), 1)
    first, end = divmod(int(gains.argmax()), len(gains))
    return {stop.request or "" for stop in drive.stops[first:end]}
