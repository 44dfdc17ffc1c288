"""The paper's days as instances."""

import json
from collections.abc import Collection
from functools import cache
from importlib.resources import files
from typing import Any

from ...model.fleet import Fleet
from ...model.instance import Instance
from ...model.orders import Event, Request, Site
from ...model.terms import Rules


@cache
def printed() -> dict[str, Any]:
    """Return the paper's tables."""
    tables: dict[str, Any] = json.loads((files(__package__) / "printed.json").read_text("utf-8"))
    return tables


def table9_case(demand_set: int, row: int) -> Instance:
    """Return one of the 30 six-customer days. Rows 1 and 10 of set 1 are Instances 1 and 2."""
    demands = printed()["table2" if demand_set == 1 else "table8"]
    late = printed()["table9"][row - 1]["late"]
    return _case(f"table9-set{demand_set}-{row:02}", printed()["table1"], demands, late, 3)


def table10_case(first: int, stop: int) -> Instance:
    """Return the 20-customer day whose `first` customers are known until this stop is reached."""
    name, late = f"table10-first{first}-stop{stop:02}", range(first + 1, 21)
    return _case(name, printed()["tableA1"], printed()["tableA2"], late, stop)


def _case(
    name: str, distances: Any, demands: list[list[float]], late: Collection[int], stop: int
) -> Instance:
    requests = [Request(str(n), str(n), d, p) for n, (d, p) in enumerate(demands, 1)]
    return Instance(
        name=name,
        depot="0",
        sites=[Site(str(n)) for n in range(len(distances))],
        distances=distances,
        fleet=Fleet(1.0, vehicles=2),
        rules=Rules(handovers=True, surplus=False),
        requests=[request for request in requests if int(request.id) not in late],
        events=[Event(at_stop=stop, requests=[r for r in requests if int(r.id) in late])],
    )
