"""What a table of orders means as a day."""

from collections import Counter
from collections.abc import Iterator

from ...model.errors import InputError, counted
from ...model.instance import Costs, Event, Instance, Request, Rules, Site
from ...model.limits import MAX_REQUESTS
from ..messages import check_limit
from ..options import Options
from ..road_matrices.reader import read_road_matrix
from ..tables.grid import Grid, readable
from ..unmodelled import folded
from .columns.choices import LOADS
from .depot import find_depot
from .header_and_rows import check_widths, find_sheet
from .loads import read_loads
from .missing_columns import check_complete
from .pickup_marks import find_pickup_marks
from .sheet import Sheet
from .sites import read_sites, site_ids
from .stray_sites import stray_warnings
from .times import clock_times, reveal_times, services
from .unused_columns import check_unused_columns

DEFAULT_START = 8 * 60.0
DEFAULT_KM_PER_HOUR = 40.0


def read_orders(grids: list[Grid], name: str, options: Options) -> tuple[Instance, list[str]]:
    """Return the instance and notes on what was assumed."""
    sheet = find_sheet(grids, options)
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
    if start is None and (on_earth or clocks):
        start = DEFAULT_START
    waves = _waves(sheet, ids, depot, reveal_times(sheet, clocks, start))
    fleet = options.fleet(per_hour=on_earth, speed=DEFAULT_KM_PER_HOUR / 60 if on_earth else 1.0)
    if options.distances is not None:
        listed = list(dict.fromkeys(ids if depot in ids else [depot, *ids]))
        distances, notes = read_road_matrix(options.distances, sites, options, listed)
    else:
        distances, notes = None, ["great-circle km" if on_earth else "straight-line distances"]
    instance = Instance(
        name=name,
        depot=depot,
        sites=sites,
        distances=distances,
        fleet=fleet,
        rules=options.rules(Rules()),
        costs=options.costs(Costs()),
        requests=waves.pop(0.0, ()),
        events=[Event(time=time, requests=waves[time]) for time in sorted(waves)],
        start=start,
    )
    return instance, notes + _column_notes(sheet) + sheet.notes + stray_warnings(instance)


def _waves(
    sheet: Sheet, ids: list[str], depot: str, times: list[float]
) -> dict[float, list[Request]]:
    """Group the requests by the time at which they become known."""
    loads, durations = read_loads(sheet, ids, depot), services(sheet)
    orders = [index for index, site in enumerate(ids) if site != depot or any(loads[index])]
    check_limit(len(orders), MAX_REQUESTS, "requests")
    waves: dict[float, list[Request]] = {}
    names = [sheet.read(sheet.rows[index], "order", readable) or ids[index] for index in orders]
    for name, index in zip(_request_ids(names), orders, strict=True):
        try:
            request = Request(str(name), ids[index], *loads[index], durations[index])
        except InputError as error:
            raise InputError(f"{sheet.grid.place(sheet.rows[index])}: {error}") from None
        waves.setdefault(times[index], []).append(request)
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
        yield name if counts[name] == 1 else f"{name}#{counts[name]}"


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
