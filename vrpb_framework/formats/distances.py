"""Distances in any format: rounding them, shortest paths, and warnings where either matters."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..model.errors import InputError
from ..model.geometry import Floats, Indices, euclidean, great_circle
from ..model.instance import Instance
from .messages import check_limit, quoted
from .notes import WarningNote

Measure = Callable[[Floats, Floats], Floats]
Rounding = Callable[[Floats], Floats]

MAX_SHORTEST_PATH_SITES = 5_000

ROUNDINGS: dict[str, Rounding] = {
    "none": lambda legs: legs,
    # Halves go up, as in TSPLIB, where NumPy rounds them to the even number.
    "nearest": lambda legs: np.floor(legs + 0.5),
    # From 0.4 to 0.7 is a hair under 0.3 in floats, and must not be cut to 0.2.
    "dimacs": lambda legs: np.floor(10 * legs + 1e-9) / 10,
    "exact": lambda legs: np.floor(1000 * legs + 0.5) / 1000,
}

_MUCH_ROUNDING = 0.05
_SAMPLED_SITES = 100
_FAR_LONGER = 3
_COMPARISONS = 1_000_000
_BLOCK = 2**15


def rounded_matrix(
    points: Floats, measure: Measure, rounding: Rounding, notes: list[str]
) -> Floats:
    matrix = np.empty((len(points), len(points)))
    for rows in _blocks(len(points), len(points)):
        matrix[rows] = rounding(measure(points[rows, None], points))
    # Routes are made of short legs, and those are the ones that rounding distorts.
    sample = points[:: 1 + len(points) // _SAMPLED_SITES]
    legs = measure(sample[:, None], points)
    shortest = legs.min(axis=1, where=legs > 0, initial=legs.max())
    change = np.abs(rounding(shortest) - shortest).sum()
    if change > _MUCH_ROUNDING * shortest.sum():
        notes.append(
            WarningNote(
                f"rounding changes the legs between neighbours by {change / shortest.sum():.0%} on "
                "average; --rounding none keeps them as they are"
            )
        )
    # An instance takes a read-only matrix without copying it.
    matrix.setflags(write=False)
    return matrix


def rounding_of(day: Instance, likely: str | None = None) -> str | None:
    """Return the rounding that makes a day's matrix of its coordinates, if one does."""
    if (points := day.coordinates) is None or (matrix := day.distances) is None:
        return None
    measure = euclidean if day.sites[0].lat is None else great_circle
    for name in sorted(("nearest", "dimacs", "exact"), key=lambda name: name != likely):
        blocks = _blocks(len(points), len(points))
        if all(
            (ROUNDINGS[name](measure(points[r, None], points)) == matrix[r]).all() for r in blocks
        ):
            return name
    return None


def _blocks(rows: int, width: int) -> Iterator[slice]:
    """Part the rows so that the arrays worked on at once stay in the processor's cache."""
    step = max(1, _BLOCK // width)
    return (slice(start, start + step) for start in range(0, rows, step))


def shortest_paths(
    matrix: Floats, ids: Sequence[str], wanted: Sequence[int], times: Floats | None = None
) -> tuple[Floats, Floats | None]:
    """Return the shortest ways between the wanted sites, through any, and their `times`.

    Infinity is no road.
    """
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    check_limit(len(matrix), MAX_SHORTEST_PATH_SITES, "sites for --shortest-paths")
    graph, among = csgraph_from_dense(matrix, null_value=np.inf), np.ix_(wanted, wanted)
    found = shortest_path(graph, return_predecessors=times is not None)
    ways = (found if times is None else found[0])[among]
    if len(cut_off := np.argwhere(np.isinf(ways))):
        origin, target = (quoted(ids[wanted[index]]) for index in cut_off[0])
        raise InputError(f"no way leads from {origin} to {target}, even through other sites")
    if times is None:
        return ways, None
    is_direct = matrix[among] <= ways * (1 + 1e-12)
    along = np.array([_along(times, found[1][origin])[wanted] for origin in wanted])
    return ways, np.where(is_direct, times[among], along)


def _along(times: Floats, before: Indices) -> Floats:
    """Add up the times from the root of a tree of ways, doubling the legs covered at each step."""
    sites = np.arange(len(before))
    total = np.where(before < 0, 0.0, times[before.clip(0), sites])
    before = np.where(before < 0, sites, before)
    for _ in range(len(before).bit_length()):
        total, before = total + total[before], before[before]
    return total


def long_leg_warnings(
    matrix: Floats,
    ids: Sequence[str],
    lead: str = "",
    advice: str = "--shortest-paths lets every policy take such ways",
) -> list[str]:
    """Name the leg that a way through another site shortens most, if by a great deal.

    Trying every way would take cubic time. From each site this tries all ways to its farthest
    site, and the ways to all sites through its nearest ones, which on a small map are all.
    """
    size = len(matrix)
    near = min(size, max(3, _COMPARISONS // size**2))
    # A leg across the street may well be thrice a way round, and no plan suffers from it.
    most, worst = _ordinary_leg(matrix), None
    for rows in _blocks(size, size * near):
        legs = matrix[rows]
        through, farthest = legs.argpartition(near - 1)[:, :near], legs.argmax(axis=1)
        ways = (np.take_along_axis(legs, through, 1)[..., None] + matrix[through]).min(axis=1)
        ways[range(len(legs)), farthest] = (legs + matrix[:, farthest].T).min(axis=1)
        savings = np.where(legs > _FAR_LONGER * ways, legs - ways, 0.0)
        if savings.max() > most:
            row, column = divmod(int(savings.argmax()), size)
            most, worst = savings.max(), (rows.start + row, column)
    if worst is None:
        return []
    origin, target = worst
    ways = matrix[origin] + matrix[:, target]
    leg = f"the leg from {quoted(ids[origin])} to {quoted(ids[target])} is {matrix[worst]:,.12g}"
    way = f"the way through {quoted(ids[ways.argmin()])} is {ways.min():,.12g}"
    return [WarningNote(f"{lead}{leg}, but {way}; {advice}")]


def _ordinary_leg(matrix: Floats) -> float:
    """Return the median leg, leaving out the largest value, which may stand for "no road"."""
    sample = matrix[:: 1 + len(matrix) // _SAMPLED_SITES]
    legs = sample[(sample > 0) & (sample < sample.max())]
    return float(np.median(legs)) if len(legs) else 0.0
