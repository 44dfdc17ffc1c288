"""What a table of orders means as a day."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from ...model.errors import InputError, counted
from ...model.instance import Event, Instance, Request
from ...model.limits import MAX_REQUESTS
from ..options import Options
from ..places import at, check_limit, quoted
from ..unmodelled import folded
from .grid import Grid
from .numbers import Numbers
from .road_matrix import read_road_matrix
from .sheet import NOTHING, Sheet, check_widths, find_sheet
from .sites import find_depot, read_sites, site_ids
from .times import clock_times, reveal_times, services

DEFAULT_START = 8 * 60.0
DEFAULT_KM_PER_HOUR = 40.0


def read_orders(grids: list[Grid], name: str, options: Options) -> tuple[Instance, list[str]]:
    """Return the instance and notes on what was assumed."""
    sheet = find_sheet(grids, options.decimal_mark, str(options.depot or "depot"))
    ids = site_ids(sheet)
    depot = find_depot(sheet, ids, options.depot)
    check_widths(sheet, depot)
    sites = read_sites(sheet, ids, depot)
    on_earth = "lat" in sheet.columns
    clocks, start = clock_times(sheet), options.start_minutes()
    if start is None and (on_earth or clocks):
        start = DEFAULT_START
    waves = _waves(sheet, ids, depot, reveal_times(sheet, clocks, start))
    fleet = options.fleet(per_hour=on_earth, speed=DEFAULT_KM_PER_HOUR / 60 if on_earth else 1.0)
    if options.distances is not None:
        distances, notes = read_road_matrix(options.distances, sites, options)
    elif on_earth or "x" in sheet.columns:
        distances, notes = None, ["great-circle km" if on_earth else "straight-line distances"]
    else:
        raise InputError("there are no columns x and y, or lat and lon; add them or --distances")
    instance = Instance(
        name=name,
        depot=depot,
        sites=sites,
        distances=distances,
        fleet=fleet,
        rules=options.rules(),
        requests=waves.pop(0.0, ()),
        events=[Event(time=time, requests=waves[time]) for time in sorted(waves)],
        start=start,
    )
    return instance, notes + _column_notes(sheet) + sheet.notes


def _waves(
    sheet: Sheet, ids: list[str], depot: str, times: list[float]
) -> dict[float, list[Request]]:
    """Group the requests by the time at which they become known."""
    loads, durations = list(_loads(sheet, ids, depot)), services(sheet)
    orders = [index for index, site in enumerate(ids) if site != depot or any(loads[index])]
    check_limit(len(orders), MAX_REQUESTS, "requests")
    waves: dict[float, list[Request]] = {}
    for name, index in zip(_request_ids([ids[index] for index in orders]), orders, strict=True):
        with at(sheet.grid.place(sheet.rows[index])):
            request = Request(name, ids[index], *loads[index], durations[index])
        waves.setdefault(times[index], []).append(request)
    if idle := sum(not any(loads[index]) for index in orders):
        sheet.notes.append(f"{counted(idle, 'row')} with no load, needing no stop")
    if at_home := sum(ids[index] == depot for index in orders):
        sheet.notes.append(f"{counted(at_home, 'request')} at the depot itself")
    return waves


def _loads(sheet: Sheet, ids: list[str], depot: str) -> Iterator[tuple[float, float]]:
    delivery, pickup = sheet.numbers("delivery"), sheet.numbers("pickup")
    for row, site in zip(sheet.rows, ids, strict=True):
        yield (
            sheet.read(row, "delivery", partial(_load, delivery, site == depot)),
            sheet.read(row, "pickup", partial(_load, pickup, site == depot)),
        )


def _load(numbers: Numbers, at_depot: bool, cell: str) -> float:
    return 0.0 if not cell or (at_depot and cell.lower() in NOTHING) else numbers.amount(cell)


def _request_ids(sites: list[str]) -> Iterator[str]:
    """A site's first request has its id; further ones add #2, #3 and so on."""
    taken = set(sites)
    counts: Counter[str] = Counter()
    for site in sites:
        counts[site] += 1
        while counts[site] > 1 and f"{site}#{counts[site]}" in taken:
            counts[site] += 1
        yield site if counts[site] == 1 else f"{site}#{counts[site]}"


def _column_notes(sheet: Sheet) -> list[str]:
    renamed = [
        f"{quoted(column.title)} as {role}"
        for role, column in sheet.columns.items()
        if folded(column.title) != role
    ]
    absent = [f"no {role} column" for role in ("delivery", "pickup") if role not in sheet.columns]
    return ([", ".join(renamed)] if renamed else []) + absent
