"""The paper's tables in a terminal."""

from itertools import zip_longest

from rich.console import Console

from ...experiments.paper.reproduction import (
    DistanceTable,
    Leg,
    Pair,
    Reproduction,
    RouteTable,
    agree,
)
from ..content.formatting import number
from .console import print_paragraph, print_rows


def print_reproduction(paper: Reproduction, console: Console) -> None:
    print_paragraph(console, "Mitra (2012), recomputed. A * marks a difference from the print.")
    for routes in paper.routes:
        _section(console, routes.title, *_route_rows(routes), routes.note)
    for distances in paper.distances:
        _section(console, distances.title, *_distance_rows(distances), distances.note)
    tests = [[sample, number(p, 4), verdict] for sample, p, verdict in paper.tests]
    title = "Paired t-test of static against dynamic, on Table 9's 30 days"
    _section(console, title, ["Sample", "p", "At 1%"], tests, paper.test_note)


def _section(
    console: Console, title: str, header: list[str], rows: list[list[str]], note: str
) -> None:
    console.print()
    print_paragraph(console, title, "bold")
    print_rows(console, header, rows)
    print_paragraph(console, note)


def _route_rows(table: RouteTable) -> tuple[list[str], list[list[str]]]:
    rows = [
        [*_leg(paper), *_leg(ours), "" if paper == ours else "*"]
        for paper, ours in zip_longest(table.printed, table.computed)
    ]
    paper_total, our_total = (f"{total:.2f} km" for total in table.totals)
    rows.append([paper_total, "", "", our_total, "", "", "" if agree(*table.totals) else "*"])
    return ["Printed", "Goods", "Returns", "Computed", "Goods", "Returns", ""], rows


def _leg(leg: Leg | None) -> list[str]:
    if leg is None:
        return ["", "", ""]
    vehicle, start, end, goods, returns = leg
    return [f"vehicle {vehicle}: {start}-{end}", f"{goods:.2f}", f"{returns:.2f}"]


def _distance_rows(table: DistanceTable) -> tuple[list[str], list[list[str]]]:
    rows = [
        [label, *_pair(paper), *_pair(ours), "" if all(map(agree, paper, ours)) else "*"]
        for label, paper, ours in table.rows
    ]
    figures = [
        "Printed\nstatic",
        "\ndynamic",
        "\nratio",
        "Computed\nstatic",
        "\ndynamic",
        "\nratio",
    ]
    return [table.heading, *figures, ""], rows


def _pair(pair: Pair) -> list[str]:
    static, dynamic = pair
    return [f"{static:.2f}", f"{dynamic:.2f}", f"{dynamic / static:.2f}"]
