"""Which column holds what, from the names in the header."""

import re
from functools import lru_cache

from attrs import frozen

from ...model.errors import InputError
from ..places import quoted
from ..unmodelled import folded
from .grid import Row

# Each role's names in order of preference: beside `id`, a column `name` is only an extra.
_NAMES = {
    "id": (
        "id",
        "siteid customerid clientid locationid stopid nodeid storeid custid custno customerno "
        "customernumber customercode",
        "site customer client location stop node store shop",
        "name sitename customername clientname locationname stopname storename",
        "code label no nr number orderid order orderno ordernumber requestid request",
        "address",
    ),
    "x": ("x xcoord xcoordinate coordx xpos posx easting",),
    "y": ("y ycoord ycoordinate coordy ypos posy northing",),
    "lat": ("lat latitude",),
    "lon": ("lon lng long longitude",),
    "delivery": (
        "delivery deliveries deliver todeliver deliverydemand drop dropoff linehaul goods",
        "demand",
        "quantity qty amount",
    ),
    "pickup": (
        "pickup pickups topickup pickupdemand collect tocollect collection collections return "
        "returns backhaul",
    ),
    "service": ("service servicetime serviceduration dwell dwelltime stoptime", "duration"),
    "time": (
        "time reveal revealed revealtime revealedat release released releasetime known knownat "
        "ordertime ordered orderedat requesttime requestedat calltime received receivedat",
    ),
}
_ROLES = {
    name: (role, rank)
    for role, ranks in _NAMES.items()
    for rank, names in enumerate(ranks)
    for name in names.split()
}
_FILLERS = r"qty|quantity|amount|size|weight|volume|load|in"
_UNITS = (
    r"kgs?|g|t|tonnes?|tons?|lbs?|l|litres?|liters?|m3|pallets?|box(?:es)?|crates?|cases?|units?"
    r"|pcs|pieces|parcels?|km|m|deg|degrees|mins?|minutes?|h|hrs?|hours?|s|secs?|seconds?"
)
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")
_LOADS = ("delivery", "pickup")


@frozen
class Column:
    index: int
    title: str
    unit: str = ""


def names_of(role: str) -> list[str]:
    return _NAMES[role][0].split()


def without_unit(title: str) -> tuple[str, str]:
    """Split "Service time (min)" or "service_time_min" into "servicetime" and "min"."""
    title = title[:100]
    unit = "".join(map(folded, _BRACKETED.findall(title)))
    words = [folded(word) for word in _WORD_BREAK.split(_BRACKETED.sub(" ", title)) if word]
    if len(words) > 1 and re.fullmatch(_UNITS, words[-1]):
        unit = words.pop()
    kept = [word for word in words if not re.fullmatch(_FILLERS, word)]
    return "".join(kept or words), unit


def are_units(row: Row) -> bool:
    """Whether this row, right below the header, gives the columns' units."""
    words = set(map(folded, row.cells)) - {""}
    return all(re.fullmatch(f"{_UNITS}|hhmm|mmss", word) for word in words)


def with_units(header: Row, units: Row) -> Row:
    titles = enumerate(header.cells)
    return Row(header.number, [f"{t} ({units[i]})" if folded(units[i]) else t for i, t in titles])


@lru_cache(maxsize=1024)
def _meaning(title: str) -> tuple[str, int] | None:
    return _ROLES.get(without_unit(title)[0]) or _ROLES.get(folded(title[:100]))


def header_score(row: Row) -> int:
    """Count the roles that a row names. A title may name one by chance, so one is not enough."""
    roles = {meaning[0] for cell in row.cells[:1000] if (meaning := _meaning(cell))}
    return len(roles) if len(roles) > 1 else 0


def find_columns(header: Row) -> dict[str, Column]:
    """Return the column of each role that the header has."""
    candidates: dict[str, list[tuple[int, Column]]] = {}
    for index, title in enumerate(header.cells):
        if meaning := _meaning(title):
            column = Column(index, title, without_unit(title)[1])
            candidates.setdefault(meaning[0], []).append((meaning[1], column))
    columns = {role: _preferred(role, found) for role, found in candidates.items()}
    if "lat" in columns and "lon" in columns:
        columns = {role: column for role, column in columns.items() if role not in ("x", "y")}
    return columns


def _preferred(role: str, found: list[tuple[int, Column]]) -> Column:
    (rank, first), *others = sorted(found, key=lambda pair: pair[0])
    if others and others[0][0] == rank and not (role == "id" and rank):
        raise InputError(
            f"the columns {quoted(first.title)} and {quoted(others[0][1].title)} could both be "
            f"the {role}; rename or remove one"
        )
    return first


def check_columns(columns: dict[str, Column], header: Row) -> None:
    """Refuse a header that lacks a column, or that measures the two loads differently."""
    titles = ", ".join(quoted(title) for title in header.cells[:12] if title)
    missing = [] if "id" in columns else ["id"]
    for pair in (("x", "y"), ("lat", "lon")):
        if any(role in columns for role in pair):
            missing += [role for role in pair if role not in columns]
    if not any(role in columns for role in _LOADS):
        missing.append("delivery or pickup")
    if missing:
        raise InputError(f"there is no column for {missing[0]} among {titles}")
    loads = [columns[role] for role in _LOADS if role in columns]
    if len({load.unit.removesuffix("s") for load in loads if re.fullmatch(_UNITS, load.unit)}) > 1:
        raise InputError(
            f"{quoted(loads[0].title)} and {quoted(loads[1].title)} are in different units, "
            "but share a vehicle's capacity"
        )
