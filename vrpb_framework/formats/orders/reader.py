"""What a table of orders means as a day."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ...model.errors import InputError, counted
from ...model.instance import Instance
from ...model.limits import MAX_REQUESTS
from ...model.orders import Event, Request, Site
from ...model.terms import Costs, Rules
from ..fleet_options import overridden, stated_fleet
from ..messages import check_limit, listing
from ..options import Options
from ..road_matrices.roads import roads
from ..tables.grid import Grid, Row, readable
from ..unmodelled import folded
from .columns.choices import LOADS
from .depot import find_depot
from .header_and_rows import check_widths, find_sheet
from .loads import read_loads
from .missing_columns import check_complete
from .penalties import read_penalties
from .pickup_marks import find_pickup_marks
from .sheet import Sheet
from .sites import read_sites, site_ids
from .stray_sites import stray_warnings
from .time_columns import find_time_columns
from .time_limits import Keys, TimeLimits
from .times import clock_times, reveal_times, services
from .unused_columns import check_unused_columns

DEFAULT_KM_PER_HOUR = 40.0


def read_orders(grids: list[Grid], name: str, options: Options) -> tuple[Instance, list[str]]:
    """Return the instance and notes on what was assumed."""
    sheet = find_sheet(grids, options)
    find_time_columns(sheet, parcels=options.shared_goods is False)
    check_complete(sheet, has_matrix=options.distances is not None)
    ids = site_ids(sheet)
    place = find_depot(sheet, ids, options.depot)
    depot = place.id if isinstance(place, Site) else place
    check_widths(sheet, ids, depot)
    find_pickup_marks(sheet)
    check_unused_columns(sheet)
    sites = read_sites(sheet, ids, place)
    on_earth = "lat" in sheet.columns
    clocks, start = clock_times(sheet), options.start_minutes()
    has_clock = start is not None or on_earth or bool(clocks) or options.shift_is_on_clock
    limits = TimeLimits(sheet, _depot_row(sheet, ids, depot), has_clock)
    has_clock |= limits.has_clock
    shift = options.shift_of(has_clock) or limits.shift()
    if start is None and has_clock:
        start = shift.default_start()
    waves = _waves(sheet, ids, depot, reveal_times(sheet, clocks, start), limits.by_row(start))
    requests = [request for wave in waves.values() for request in wave]
    speed = DEFAULT_KM_PER_HOUR / 60 if on_earth else 1.0
    notes: list[str] = []
    fleet = stated_fleet(options, speed=speed, **shift.keys(start))
    fleet = overridden(fleet, options, start, notes, per_hour=on_earth)
    if options.distances is None:
        notes.append("great-circle km" if on_earth else "straight-line distances")
    listed = list(dict.fromkeys(ids if depot in ids else [depot, *ids]))
    distances, durations = roads(
        sites, (None, None), options, notes, has_clock=has_clock, listed=listed
    )
    instance = Instance(
        name=name,
        depot=depot,
        sites=sites,
        distances=distances,
        durations=durations,
        fleet=fleet,
        rules=options.rules(Rules(shared_goods="release" not in sheet.columns), requests),
        costs=options.costs(Costs()),
        requests=waves.pop(0.0, ()),
        events=[Event(time=time, requests=waves[time]) for time in sorted(waves)],
        start=start,
    )
    return instance, notes + _column_notes(sheet) + sheet.notes + stray_warnings(instance)


def _depot_row(sheet: Sheet, ids: list[str], depot: str) -> Row | None:
    """Return the row whose window is the shift. The depot's other rows are orders there."""
    rows = (row for row, site in zip(sheet.rows, ids, strict=True) if site == depot)
    return min(rows, key=sheet.has_load, default=None)


def _waves(
    sheet: Sheet, ids: list[str], depot: str, times: list[float], limits: dict[int, Keys]
) -> dict[float, list[Request]]:
    """Group the requests by the time at which they become known."""
    loads, durations = read_loads(sheet, ids, depot), services(sheet)
    orders = [index for index, site in enumerate(ids) if site != depot or any(loads[index])]
    check_limit(len(orders), MAX_REQUESTS, "requests")
    waves: dict[float, list[Request]] = {}
    names = [sheet.read(sheet.rows[index], "order", readable) or ids[index] for index in orders]
    penalties, overdue = read_penalties(sheet), []
    for name, index in zip(_request_ids(names), orders, strict=True):
        row = sheet.rows[index]
        keys: dict[str, Any] = limits.get(row.number, {})
        service, penalty = durations[index], penalties.get(row.number)
        try:
            request = Request(name, ids[index], *loads[index], service, **keys, penalty=penalty)
        except InputError as error:
            raise InputError(f"{sheet.grid.place(row)}: {error}") from None
        waves.setdefault(times[index], []).append(request)
        if request.latest is not None and request.latest < max(times[index], request.release or 0):
            overdue.append(str(row.number))
    if overdue:
        rows = f"row{'s' * (len(overdue) > 1)} {listing(overdue, 5)}"
        sheet.warn(f"in {rows}, the window ends before the order is known or released")
    if idle := sum(not any(loads[index]) for index in orders):
        sheet.notes.append(f"{counted(idle, 'row')} with no load, needing no stop")
    if at_home := sum(ids[index] == depot for index in orders):
        sheet.notes.append(f"{counted(at_home, 'request')} at the depot itself")
    return waves


def _request_ids(names: list[str]) -> Iterator[str]:
    """The first request of an order or a site has its id; further ones add #2, #3 and so on."""
    taken = set(names)
    counts: Counter[str] = Counter()
    for name in names:
        counts[name] += 1
        while counts[name] > 1 and f"{name}#{counts[name]}" in taken:
            counts[name] += 1
        yield str(name) if counts[name] == 1 else f"{name}#{counts[name]}"


def _column_notes(sheet: Sheet) -> list[str]:
    said = []
    for role, column in sheet.columns.items():
        if role.startswith("is_"):
            said.append(f"{role[3:]} where {column} is {column.detail or 'yes'}")
        elif role in LOADS and sheet.is_marked:
            said.append(f"{column} as the load")
        elif column.detail:
            said.append(f"{column} ({column.detail}) as {role}")
        elif folded(column.title) != role:
            said.append(f"{column} as {role}")
    absent = [role for role in LOADS if role not in sheet.columns and not sheet.is_marked]
    return ([", ".join(said)] if said else []) + [f"no {role} column" for role in absent]
