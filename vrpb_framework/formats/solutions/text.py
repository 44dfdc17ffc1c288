"""The text of a .sol file. A customer's number is its site's place in the day, from 0."""

import re
from collections.abc import Iterable, Mapping

from attrs import frozen

from ...model.errors import InputError
from ...model.limits import MAX_REQUESTS
from ..messages import check_limit, quoted
from ..tables.numbers import readings
from ..vrplib.parsing import Line, content_lines

MAX_CHARACTERS = 10_000_000
_MOST_EMPTY_ROUTES = 50_000

_ROUTE = re.compile(r"route\s*+#?\s*+([0-9]{1,9})\s*+:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\s*+[:=]?\s*+(.*)", re.IGNORECASE)
_SIGNATURE = re.compile(r"^[ \t]*+(route[ \t#]*+[0-9]|cost[ \t:=]++[0-9])", re.I | re.M)


@frozen
class ListedRoute:
    vehicle: int
    customers: list[int]
    line: Line


def looks_like_solution(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 10_000) is not None


def parse_solution(text: str) -> tuple[list[ListedRoute], float | None]:
    """Return the routes and the stated cost. Other lines that begin with a word are remarks."""
    check_limit(len(text), MAX_CHARACTERS, "characters")
    if not looks_like_solution(text):
        raise InputError("found no route; a solution has lines such as 'Route #1: 3 1 2'")
    routes: dict[int, ListedRoute] = {}
    cost, stops = None, 0
    for line in content_lines(text):
        if match := _ROUTE.fullmatch(line.text):
            words = match[2].replace(",", " ").split()
            check_limit(stops := stops + max(1, len(words)), MAX_REQUESTS, "stops and empty routes")
            for word in (word for word in words if not re.fullmatch("[0-9]{1,9}", word)):
                raise line.fault(f"{quoted(word)} is not the number of a customer")
            route = ListedRoute(int(match[1]), list(map(int, words)), line)
            if (first := routes.setdefault(route.vehicle, route)) is not route:
                raise line.fault(f"route {route.vehicle} is also on line {first.line.number}")
        elif match := _COST.fullmatch(line.text):
            cost = next(iter(readings(match[1]).values()), None)
        elif not re.match(r"(?!route\b|route[0-9])[a-z]", line.text, re.IGNORECASE):
            raise line.fault(f"{quoted(line.text)} is not a route such as 'Route #1: 3 1 2'")
    return list(routes.values()), cost


def solution_text(routes: Mapping[int, Iterable[int]], vehicles: int, cost: float) -> str:
    """Other programs tell a vehicle by its line, so the unused ones get an empty route."""
    numbers = range(1, vehicles + 1) if vehicles <= _MOST_EMPTY_ROUTES else sorted(routes)
    lines = [" ".join([f"Route #{k}:", *map(str, routes.get(k, ()))]) for k in numbers]
    return "\n".join([*lines, f"Cost {cost:.12g}", ""])
