"""What a VRPLIB file means as a day. Each node but the depot is one request, known at time 0."""

import numpy as np
from attrs import evolve

from ...model.errors import InputError
from ...model.geometry import Floats
from ...model.instance import Fleet, Instance, Request, Rules, Site
from ..messages import quoted
from ..options import Options
from ..unmodelled import unmodelled
from .nodes import Nodes
from .parsing import Entry, parse
from .weights import distances

NO_DEADLINE = 10_000_000

_WHOLE = Rules(splits=False, pass_through=False)
_RULES = {
    **dict.fromkeys(("CVRP", "ACVRP", "DCVRP", "VRPSPD", "VRPMPD", "MVRPB"), _WHOLE),
    "SDVRP": Rules(pass_through=False),
    "VRPB": evolve(_WHOLE, linehaul_first=True, pickup_only_routes=False),
}
_UNMODELLED_TYPES = {
    "TW": "time windows",
    "MD": "several depots",
    "HF": "mixed fleets",
    "OVRP": "routes that do not return",
    "PDP": "paired pickups and deliveries",
}

Entries = dict[str, Entry]


def read_vrplib(text: str, name: str, options: Options) -> tuple[Instance, list[str]]:
    """Return the instance, called `name` unless it says otherwise, and notes on the reading."""
    entries = parse(text)
    nodes = Nodes.of(entries)
    rules = _rules(entries)
    _check_windows(entries, nodes)
    depot, fleet = _depot(entries, nodes), _fleet(entries, options)
    requests = _requests(entries, nodes, depot)
    points = _points(entries, nodes)
    notes = [f"VRPLIB {entries['TYPE'].word}" if "TYPE" in entries else "VRPLIB with no TYPE"]
    # A road matrix replaces the file's distances, and what there is to say about them.
    matrix = distances(entries, nodes.count, points, options, [] if options.distances else notes)
    instance = Instance(
        name=("NAME" in entries and entries["NAME"].head.text) or name,
        depot=nodes.name(depot),
        sites=[
            Site(nodes.name(index), *(() if points is None else points[index].tolist()))
            for index in range(nodes.count)
        ],
        distances=matrix,
        fleet=fleet,
        rules=rules,
        requests=requests,
    )
    if "DEPOT_SECTION" not in entries and options.depot is None:
        notes.append(f"node {instance.depot} taken as the depot")
    return instance, notes


def _rules(entries: Entries) -> Rules:
    entry = entries.get("TYPE")
    if entry is None:
        if "BACKHAUL_SECTION" in entries:
            raise InputError("TYPE is missing: VRPB puts deliveries first, and MVRPB does not")
        return _WHOLE
    if entry.word in _RULES:
        return _RULES[entry.word]
    for letters, feature in _UNMODELLED_TYPES.items():
        if letters in entry.word:
            raise entry.head.fault(unmodelled(f"TYPE {entry.word[:40]}", feature))
    raise entry.fault(f"{quoted(entry.word)} is not supported; use one of {', '.join(_RULES)}")


def _check_windows(entries: Entries, nodes: Nodes) -> None:
    for name in ("TIME_WINDOW_SECTION", "PICKUP_AND_DELIVERY_SECTION"):
        if name in entries:
            table = nodes.table(entries[name])
            opens, closes = table["earliest"], table["latest"]
            if len(real := np.flatnonzero((opens > 0) | (closes < NO_DEADLINE))):
                index = int(real[0])
                subject = (
                    f"{name} (node {nodes.name(index)}: {opens[index]:g} to {closes[index]:g})"
                )
                raise entries[name].head.fault(unmodelled(subject, "time windows"))


def _depot(entries: Entries, nodes: Nodes) -> int:
    if (entry := entries.get("DEPOT_SECTION")) is None:
        return 0
    depots = nodes.listed(entry)
    if len(depots) > 1:
        raise entry.head.fault(unmodelled(entry.name, "several depots"))
    if not depots:
        raise entry.fault("names no node")
    return depots[0]


def _fleet(entries: Entries, options: Options) -> Fleet:
    def stated(name: str, whole: bool = False) -> float:
        return entries[name].number(whole=whole) if name in entries else 0

    return options.fleet(
        capacity=stated("CAPACITY") or None,
        vehicles=int(stated("VEHICLES", whole=True)) or None,
        max_duration=stated("DISTANCE") or None,
    )


def _points(entries: Entries, nodes: Nodes) -> Floats | None:
    entry = entries.get("NODE_COORD_SECTION") or entries.get("DISPLAY_DATA_SECTION")
    return None if entry is None else np.column_stack(list(nodes.table(entry).values()))


def _requests(entries: Entries, nodes: Nodes, depot: int) -> list[Request]:
    delivery, pickup, service = _amounts(entries, nodes)
    if delivery[depot] or pickup[depot]:
        raise InputError(
            f"node {nodes.name(depot)} is the depot but has a demand; is DEPOT_SECTION right?"
        )
    rows = np.column_stack([delivery, pickup, service]).tolist()
    return [
        Request(nodes.name(index), nodes.name(index), *row)
        for index, row in enumerate(rows)
        if index != depot
    ]


def _amounts(entries: Entries, nodes: Nodes) -> tuple[Floats, Floats, Floats]:
    """Return each node's delivery, pickup and service time."""
    both = entries.get("PICKUP_AND_DELIVERY_SECTION")
    if both is None:
        return (*_demands(entries, nodes), _service(entries, nodes))
    table = nodes.table(both)
    for name in ("DEMAND_SECTION", "BACKHAUL_SECTION"):
        if name in entries:
            raise entries[name].fault(f"and {both.name} both give the loads; keep one")
    service = _service(entries, nodes)
    if service.any() and table["service"].any() and (service != table["service"]).any():
        raise both.fault("and SERVICE_TIME give different service times; keep one")
    return table["delivery"], table["pickup"], np.maximum(service, table["service"])


def _demands(entries: Entries, nodes: Nodes) -> tuple[Floats, Floats]:
    if "DEMAND_SECTION" not in entries:
        raise InputError("there is no DEMAND_SECTION or PICKUP_AND_DELIVERY_SECTION")
    demand = nodes.table(entries["DEMAND_SECTION"])["demand"]
    if (entry := entries.get("BACKHAUL_SECTION")) is None:
        return demand, np.zeros(nodes.count)
    words = [word for line in entry.body for word in line.text.split()]
    if words[-1:] != ["-1"] or len(words) > nodes.count:
        return demand, nodes.table(entry)["pickup"]
    # LKH-3 lists the nodes whose demand is a pickup, where PyVRP gives every node's pickup.
    backhaul = np.isin(np.arange(nodes.count), nodes.listed(entry))
    return np.where(backhaul, 0.0, demand), np.where(backhaul, demand, 0.0)


def _service(entries: Entries, nodes: Nodes) -> Floats:
    each, common = entries.get("SERVICE_TIME_SECTION"), entries.get("SERVICE_TIME")
    if each and common:
        raise each.fault("and SERVICE_TIME both give service times; keep one")
    if each:
        return nodes.table(each)["service"]
    return np.full(nodes.count, common.number() if common else 0.0)
