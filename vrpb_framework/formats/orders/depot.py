"""Which row of a table is the depot, and whether the table asks for more than one."""

import re
import shlex

from ...model.errors import InputError, suggest
from ...model.orders import Site
from ..messages import at, listing, quoted
from ..tables.grid import Row, trimmed
from ..tables.numbers import DEGREES
from ..unmodelled import folded, unmodelled
from .columns.cells import ANSWERS, NO, YES, two_numbers
from .columns.choices import IGNORE, outside_model
from .sheet import Sheet

_WORD = "(?:depot|warehouse|hub|dc)"
_FLAG_TITLE = re.compile(f"(is)?{_WORD}(flag|yn|indicator)?")
_TIE_TITLE = re.compile(
    f"(home|assigned|from|origin|source|start|serving)?{_WORD}"
    "(id|name|no|nr|number|code|ref|index|x|y|lat|latitude|lon|lng|long|longitude)?"
)


def find_depot(sheet: Sheet, ids: list[str], chosen: str | None) -> str | Site:
    """Return the depot's id, or its site if `--depot` gives the place of one that has no row."""
    rows = dict(zip(ids, sheet.rows, strict=True))

    def several(depots: list[str], role: str, advice: str) -> InputError:
        cause = unmodelled(f"{quoted(depots[1])} beside {quoted(depots[0])}", "several depots")
        return sheet.fault(rows[depots[1]], role, f"{cause}; {advice}")

    flagged = _flagged(sheet, ids)
    _check_ties(sheet)
    if len(flagged) > 1:
        keep = f"{sheet.columns['is_depot'].flag(IGNORE)} --depot {shlex.quote(flagged[0])}"
        raise several(flagged, "is_depot", f"give {keep} to plan from one")
    if chosen is not None:
        depot = _place(sheet, str(chosen), ids) or site_called(chosen, ids)
        named = dict.fromkeys(flagged + _called_depot(sheet, rows))
        idle = [name for name in named if name != depot and not sheet.has_load(rows[name])]
        if isinstance(depot, str) and depot in named and idle:
            left_out = listing(list(map(quoted, idle)), 5)
            sheet.warn(f"several depots are not modelled: {left_out} is not used")
        return depot
    found = flagged or _called_depot(sheet, rows)
    if not found:
        raise InputError(
            "no row is called depot; name the depot's id with --depot, or if it has no row, its "
            "coordinates, as in --depot 52.09,5.12"
        )
    if len(found) > 1:
        raise several(found, "id", "choose one with --depot")
    if folded(found[0]) != "depot":
        sheet.notes.append(f"{quoted(found[0])} taken as the depot")
    return found[0]


def _flagged(sheet: Sheet, ids: list[str]) -> list[str]:
    """Return the sites that a column such as `is_depot` marks."""
    for column in sheet.unused if "is_depot" not in sheet.columns else ():
        if _FLAG_TITLE.fullmatch(column.parsed.name):
            codes, of_orders = (sheet.codes(column, rows) for rows in (sheet.rows, sheet.loaded))
            # A column `depot` with 0 and 1 among the orders may rather number the depots.
            plain = of_orders <= NO or column.parsed.name.startswith("is")
            if codes <= YES | NO and codes & YES and plain:
                sheet.assign("is_depot", column)
                break
    if (flag := sheet.columns.get("is_depot")) is None:
        return []
    pairs = zip(ids, sheet.rows, strict=True)
    return list(dict.fromkeys(name for name, row in pairs if flag.is_marked(row)))


def _check_ties(sheet: Sheet) -> None:
    """Refuse a column that ties the orders to different depots."""
    for column in sheet.unused:
        tied = _TIE_TITLE.fullmatch(column.parsed.name)
        if tied and len(sheet.codes(column, sheet.loaded) - ANSWERS) > 1:
            raise sheet.refusal(outside_model([column], "several depots"))


def _called_depot(sheet: Sheet, rows: dict[str, Row]) -> list[str]:
    """Return the sites whose id, or failing that any cell, says depot."""
    names = {name: folded(name) for name in rows if name[:1] in "dD" or not name[0].isalpha()}
    found = [name for name, plain in names.items() if plain == "depot"]
    # A customer may be called "Depot 2", but then it has something to deliver or pick up.
    others = [name for name, plain in names.items() if re.fullmatch("depot.+", plain)]
    others = [name for name in others if not sheet.has_load(rows[name])]
    marked = []
    for column in sheet.unused if found else (*sheet.unused, *sheet.columns.values()):
        words = {c for c in sheet.values(column) if "p" in c.lower() and folded(c) == "depot"}
        sites = [name for name, row in rows.items() if row[column.index] in words]
        if not found or all(not sheet.has_load(rows[name]) for name in sites):
            marked += sites
    return list(dict.fromkeys(found + others + marked if found else marked or others))


def _place(sheet: Sheet, chosen: str, ids: list[str]) -> Site | None:
    pair = two_numbers(trimmed(chosen))
    if pair is None or trimmed(chosen) in ids or sheet.columns.keys().isdisjoint(("x", "lat")):
        return None
    if "depot" in map(str.casefold, ids):
        raise InputError("--depot gives a place, but a row is called depot already")
    with at("--depot"):
        if "lat" in sheet.columns:
            return Site("depot", lat=DEGREES["lat"](pair[0]), lon=DEGREES["lon"](pair[1]))
        return Site("depot", *map(float, pair))


def site_called(chosen: str, ids: list[str]) -> str:
    """Return the id that `--depot` means. Letter case matters only where it tells ids apart."""
    name = trimmed(str(chosen))
    alike = {each for each in ids if each.casefold() == name.casefold()}
    if name in ids or len(alike) == 1:
        return name if name in ids else alike.pop()
    raise InputError(f"--depot {quoted(name)} is not a site{suggest(name, set(ids))}")
