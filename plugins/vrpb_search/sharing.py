"""Spread trips over the vehicles. To the search it is all the same whether one makes them all."""

from attrs import evolve

from vrpb_framework import Drive, Plan, State, Stop

_RELOAD = Stop(reload=True)


def shared_out(state: State, plan: Plan) -> Plan:
    """Hand last trips to vehicles that are back from them sooner, while that costs no more."""
    drives = [state.drive(route) for route in plan.routes]
    stuck: set[int] = set()
    while state.seconds_left() or len(drives) < 20:
        movable = [index for index, d in enumerate(drives) if d.reloads and index not in stuck]
        if not movable:
            break
        source = max(movable, key=lambda index: drives[index].back)
        unused = evolve(state, plan=Plan(drive.route for drive in drives)).empty_drives()
        if not _hand_over(drives, source, unused):
            stuck.add(source)
    return Plan(drive.route for drive in drives)


def _hand_over(drives: list[Drive], source: int, unused: list[Drive]) -> bool:
    old = drives[source]
    rest = old.with_stops(old.stops[: old.reloads[-1]]).retimed()
    trip, saving = old.stops[old.reloads[-1] + 1 :], old.cost - rest.cost
    takers = [
        (drive.back, index, drive)
        for index, drive in enumerate(drives + unused)
        if drive.back < old.trips[-2].back
        and (drive.vehicle.reload is not None or not drive.is_driven)
    ]
    for _, index, drive in [] if rest.fault else sorted(takers):
        new = drive.with_stops([*drive.stops, _RELOAD, *trip]).retimed()
        if new.back < old.back and new.cost - drive.cost <= saving * (1 + 1e-12) and not new.fault:
            drives[source] = rest
            drives[index : index + 1] = [new]
            return True
    return False
