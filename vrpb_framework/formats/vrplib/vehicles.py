"""The fleet: figures for all vehicles, or a line for each, of which equal ones make a type."""

from typing import Any

from ...model.errors import InputError
from ...model.fleet import VehicleType
from ...model.limits import MAX_TYPES
from ..messages import check_limit
from ..unmodelled import unmodelled
from .customers import shift_of
from .nodes import Nodes, Table
from .numbering import MAX_VEHICLES, type_names
from .parsing import Entries, Entry, Line, stated

Keys = dict[str, Any]
Skills = dict[int, tuple[str, ...]]

# Each key's specification for all vehicles, its section for each, and what 0 or nothing means.
_FIGURES = {
    "capacity": ("CAPACITY", "CAPACITY_SECTION", None),
    "max_duration": ("DISTANCE", "VEHICLES_MAX_DURATION_SECTION", None),
    "fixed_cost": ("DISPATCHINGCOST", "VEHICLES_FIXED_COST_SECTION", 0.0),
    "distance_cost": ("UNITCOST", "VEHICLES_UNIT_DISTANCE_COST_SECTION", 0.0),
}
_DEPOT, _RELOAD = "VEHICLES_DEPOT_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"
ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"
SECTIONS = (*(section for _, section, _ in _FIGURES.values()), _DEPOT, _RELOAD, ALLOWED)
_LONGEST_LIST = 12


def read_vehicles(
    entries: Entries, nodes: Nodes, depots: list[int], table: Table
) -> tuple[Keys, str, Skills]:
    """Return the keys of the fleet, its default depot, and the skills that each node needs."""
    count = int(stated(entries, "VEHICLES", whole=True))
    if sections := [entries[name] for name in SECTIONS if name in entries]:
        vehicles = Nodes(count or len(sections[0].rows) or 1, 1, "VEHICLES", "vehicle")
        check_limit(vehicles.count, MAX_VEHICLES, "vehicles with a line each")
        groups = _groups(entries, vehicles, nodes, depots)
        names = type_names([numbers for _, numbers in groups])
        kinds: list[Keys] = [keys | {"vehicles": len(numbers)} for keys, numbers in groups]
    else:
        check_limit(len(depots), MAX_TYPES, "depots")
        names = [f"depot {nodes.name(depot)}" for depot in depots]
        kinds = [{"depot": depot, "vehicles": count or None} for depot in depots]
    needs = _as_skills(entries[ALLOWED], kinds, nodes, depots) if ALLOWED in entries else {}
    common = {"reload": 0.0 if "TYPE" in entries and "MT" in entries["TYPE"].word else None}
    for key, (name, _, zero) in _FIGURES.items():
        common[key] = stated(entries, name, default=float(key == "distance_cost")) or zero
    kinds = [common | k | shift_of(table, k["depot"]) for k in kinds]
    homes = [nodes.name(kind.pop("depot")) for kind in kinds]
    if len(kinds) == 1:
        return kinds[0], homes[0], needs
    shared = {key: value for key, value in kinds[0].items() if all(k[key] == value for k in kinds)}
    shared.pop("vehicles", None)
    types = [
        VehicleType(
            name,
            depot=home if len(set(homes)) > 1 else None,
            **{key: value for key, value in kind.items() if key not in shared},
        )
        for name, home, kind in zip(names, homes, kinds, strict=True)
    ]
    return shared | {"types": types}, homes[0], needs


def _groups(
    entries: Entries, vehicles: Nodes, nodes: Nodes, depots: list[int]
) -> list[tuple[Keys, list[int]]]:
    """Return each different set of keys, with the numbers of the vehicles that have it."""
    homes = _homes(entries, vehicles, nodes, depots)
    columns: dict[str, list[Any]] = {"depot": homes}
    for key, (name, section, zero) in _FIGURES.items():
        if section in entries:
            if name in entries:
                raise entries[name].fault(f"and {section} both give the {key}; keep one")
            figures = vehicles.table(entries[section], (key,))[key].tolist()
            if key == "capacity" and not all(figures):
                raise entries[section].fault(f"has 0 for vehicle {figures.index(0) + 1}")
            columns[key] = [figure or zero for figure in figures]
    if _RELOAD in entries:
        lists = _node_lists(entries[_RELOAD], vehicles, nodes)
        for (line, listed), home in zip(lists, homes, strict=True):
            if listed - {home}:
                raise line.fault(unmodelled(_RELOAD, "reloading at another depot than its own"))
        columns["reload"] = [0.0 if listed else None for _, listed in lists]
    if ALLOWED in entries:
        lists = _node_lists(entries[ALLOWED], vehicles, nodes)
        columns["skills"] = [listed.difference(depots) for _, listed in lists]
    groups: dict[tuple[Any, ...], list[int]] = {}
    for number, row in enumerate(zip(*columns.values(), strict=True), 1):
        groups.setdefault(row, []).append(number)
    check_limit(len(groups), MAX_TYPES, "types of vehicle")
    return [(dict(zip(columns, row, strict=True)), numbers) for row, numbers in groups.items()]


def _homes(entries: Entries, vehicles: Nodes, nodes: Nodes, depots: list[int]) -> list[int]:
    if _DEPOT not in entries:
        if len(depots) > 1:
            raise InputError(f"there are several depots, and no {_DEPOT} to place the vehicles")
        return depots * vehicles.count
    lists = _node_lists(entries[_DEPOT], vehicles, nodes)
    for line, listed in lists:
        if len(listed) != 1:
            raise line.fault(f"a line of {_DEPOT} has a vehicle and one depot")
        if listed.isdisjoint(depots):
            raise line.fault(f"node {nodes.name(min(listed))} is not a depot in DEPOT_SECTION")
    return [min(listed) for _, listed in lists]


def _node_lists(entry: Entry, vehicles: Nodes, nodes: Nodes) -> list[tuple[Line, frozenset[int]]]:
    """Read a section whose lines have a vehicle and any number of nodes."""
    known: dict[tuple[str, ...], frozenset[int]] = {}
    lists = []
    for line in vehicles.lines(entry):
        # The vehicles of a type repeat a list that may be thousands of nodes long.
        if (rest := tuple(line.text.split(None, 1)[1:])) not in known:
            known[rest] = frozenset(nodes.index(n, line) for n in line.numbers()[1:].tolist())
        lists.append((line, known[rest]))
    return lists


def _as_skills(entry: Entry, kinds: list[Keys], nodes: Nodes, depots: list[int]) -> Skills:
    """Turn the types' allowed customers into skills: one for each set of types that share some."""
    servers: dict[int, list[int]] = {node: [] for node in range(nodes.count) if node not in depots}
    for number, kind in enumerate(kinds, 1):
        for node in kind["skills"]:
            servers[node].append(number)
    names: dict[tuple[int, ...], str] = {}
    needs: Skills = {}
    for node, numbers in servers.items():
        if not numbers:
            raise entry.fault(f"lets no vehicle serve node {nodes.name(node)}")
        if len(numbers) < len(kinds):
            listed = f"type {' or '.join(map(str, numbers))}"
            name = listed if len(numbers) <= _LONGEST_LIST else f"group {len(names) + 1}"
            needs[node] = (names.setdefault(tuple(numbers), name),)
    skills: list[list[str]] = [[] for _ in kinds]
    for having, name in names.items():
        for number in having:
            skills[number - 1].append(name)
    for kind, own in zip(kinds, skills, strict=True):
        kind["skills"] = tuple(own)
    return needs
