"""The places in a table of orders, and which of them is the depot."""

import re
from collections.abc import Callable
from functools import partial

from ...model.errors import InputError, suggest
from ...model.instance import Site
from ...model.limits import MAX_SITES
from ..places import check_limit, quoted
from ..unmodelled import folded, unmodelled
from .grid import Row, readable, trimmed
from .numbers import degrees
from .sheet import Sheet


def site_ids(sheet: Sheet) -> list[str]:
    """Return each row's site."""
    ids = [sheet.read(row, "id", _id) for row in sheet.rows]
    check_limit(len(set(ids)), MAX_SITES, "sites")
    return ids


def _id(cell: str) -> str:
    if not cell:
        raise InputError("the id is empty")
    return str(readable(cell))


def find_depot(sheet: Sheet, ids: list[str], chosen: str | None) -> str:
    if chosen is not None:
        return site_called(chosen, ids)
    rows = dict(zip(ids, sheet.rows, strict=True))
    found = [name for name in rows if folded(name) == "depot"]
    if found:
        # A customer may be called "Depot 2", but then it has something to deliver or pick up.
        found += [name for name, row in rows.items() if _is_second_depot(sheet, name, row)]
    else:
        found = [name for name, row in rows.items() if "depot" in map(folded, row.cells)]
    if not found:
        raise InputError("no row is called depot; name the depot's id with --depot")
    if len(found) > 1:
        cause = unmodelled(f"{quoted(found[1])} beside {quoted(found[0])}", "several depots")
        raise sheet.fault(rows[found[1]], "id", f"{cause}; choose one with --depot")
    if folded(found[0]) != "depot":
        sheet.notes.append(f"{quoted(found[0])} taken as the depot")
    return found[0]


def _is_second_depot(sheet: Sheet, name: str, row: Row) -> bool:
    loads = sheet.cell(row, "delivery") + sheet.cell(row, "pickup")
    return bool(re.fullmatch("depot.+", folded(name))) and not loads.strip("0.,")


def site_called(chosen: str, ids: list[str]) -> str:
    """Return the id that `--depot` means. Letter case matters only where it tells ids apart."""
    name = trimmed(str(chosen))
    alike = {each for each in ids if each.casefold() == name.casefold()}
    if name in ids or len(alike) == 1:
        return name if name in ids else alike.pop()
    raise InputError(f"--depot {quoted(name)} is not a site{suggest(name, set(ids))}")


def read_sites(sheet: Sheet, ids: list[str], depot: str) -> list[Site]:
    """Return the sites, the depot first. One row of a repeated id is enough to place it."""
    readers = _coordinate_readers(sheet)
    placed: dict[str, tuple[Site, Row]] = {}
    for name, row in zip(ids, sheet.rows, strict=True):
        if any(sheet.cell(row, role) for role in readers) or not readers:
            site = Site(name, **{role: sheet.read(row, role, how) for role, how in readers.items()})
            first, first_row = placed.setdefault(name, (site, row))
            if first != site:
                raise sheet.fault(row, "id", _moved(name, first_row, depot))
    for name, row in zip(ids, sheet.rows, strict=True):
        if name not in placed:
            raise sheet.fault(row, next(iter(readers)), f"{quoted(name)} has no coordinates")
    return [placed[name][0] for name in dict.fromkeys([depot, *ids])]


def _moved(name: str, first: Row, depot: str) -> object:
    if name == depot:
        return unmodelled(f"another place than in row {first.number}", "several depots")
    return f"{quoted(name)} has other coordinates in row {first.number}; give each place its own id"


def _coordinate_readers(sheet: Sheet) -> dict[str, Callable[[str], float]]:
    if "lat" in sheet.columns:
        return {
            "lat": partial(degrees, hemispheres="NS", limit=90),
            "lon": partial(degrees, hemispheres="EW", limit=180),
        }
    return {role: sheet.numbers(role).signed for role in ("x", "y") if role in sheet.columns}
