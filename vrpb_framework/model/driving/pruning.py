"""Leave out optional requests that cost more to serve than to lose."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from .drive import Drive


def without_losses(planned: Sequence[Drive], penalties: Mapping[str, float]) -> list[Drive]:
    """Drop these requests while that pays: one by one, and then all of a route together."""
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
            if not (sum(drop([name]) for name in names) or drop(names)):
                break
    return drives
