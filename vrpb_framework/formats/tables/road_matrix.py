"""A road matrix: site ids across the top and down the side, row = from."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError
from ...model.geometry import Floats, great_circle
from ...model.instance import Site
from ...model.limits import MAX_MAGNITUDE, MAX_SITES
from ..decoding import decode
from ..files import FilePath, read_bytes
from ..options import Options
from ..places import check_limit, in_file, quoted
from .delimited import text_grids
from .grid import Exact, Grid, Row, find_header, trimmed
from .numbers import DASHES, Numbers
from .workbook import is_workbook, workbook_grids

Mask = NDArray[np.bool_]

# No road is this many times the straight line, but a matrix in metres is.
_LARGEST_DETOUR = 200


def read_road_matrix(
    path: FilePath, sites: Sequence[Site], options: Options
) -> tuple[Floats, list[str]]:
    """Return the distances between these sites, in their order. The file may hold more sites."""
    with in_file(path):
        grids, notes = _grids(read_bytes(path), options)
        grid, header = _header(grids, sites)
        labels, matrix = _read(grid, header, options, notes)
        order = _positions(labels, [site.id for site in sites])
        matrix = matrix[np.ix_(order, order)]
        _check_kilometres(matrix, sites)
    unit = "km" if sites[0].lat is not None else "distances"
    return matrix, [f"road {unit} from {Path(path).name}", *notes]


def _grids(data: bytes, options: Options) -> tuple[list[Grid], list[str]]:
    if is_workbook(data):
        return workbook_grids(data, None), []
    text, notes = decode(data, options.encoding)
    return text_grids(text), notes


def _key(label: str) -> str:
    return trimmed(label).casefold()


def _header(grids: list[Grid], sites: Sequence[Site]) -> tuple[Grid, Row]:
    """The header is the first row to name sites: with ids 0, 1, 2, so might a row of distances."""
    keys = {_key(site.id) for site in sites}
    least = min(2, len(keys))

    def score(row: Row) -> int:
        count = len(keys.intersection(map(str.casefold, row.cells)))
        return int(count >= max(least, len(keys) // 2))

    found = find_header(grids, score)
    if found is None:
        some = ", ".join(quoted(site.id) for site in sites[:3])
        raise InputError(
            f"found no header row that names the sites ({some}, ...): a road matrix has their ids "
            "across the top and down the side"
        )
    return found


def _read(grid: Grid, header: Row, options: Options, notes: list[str]) -> tuple[list[str], Floats]:
    """Return the labels and the square matrix."""
    side, columns = _column_labels(grid, header)
    cells = partial(_cells, grid, header, side)
    numbers = Numbers(cells, tuple, grid.separator, options.decimal_mark)
    rows: dict[str, Floats] = {}
    for row in grid.below(header):
        if not row[side] or row[side] in rows:
            cause = f"{quoted(row[side])} has a second row" if row[side] else "it has no site id"
            raise InputError(f"{grid.place(row)}: {cause}")
        rows[row[side]] = _distances(grid, row, side, columns, numbers)
        check_limit(len(rows), MAX_SITES, "sites")
    notes += numbers.notes
    return _square(columns, rows, notes)


def _column_labels(grid: Grid, header: Row) -> tuple[int, list[str]]:
    """Return the column that holds the rows' labels, and the labels of the columns after it."""
    rows = grid.below(header)
    if (first := next(rows, None)) is None:
        raise InputError(f"{grid.place(header)}: there are no rows below this header")
    side = next(index for index, cell in enumerate(first.cells) if cell)
    # R and pandas can leave the corner cell out.
    cornerless = (
        header[side] and _key(header[side]) == _key(first[side]) and grid.separator is not None
    )
    labels = _without_tail(header.cells[side if cornerless else side + 1 :])
    check_limit(len(labels), MAX_SITES, "sites")
    seen: set[str] = set()
    for label in labels:
        if not label or label in seen:
            cause = f"{quoted(label)} has two columns" if label else "a column has no site id"
            raise InputError(f"{grid.place(header)}: {cause}")
        seen.add(label)
    return side, labels


def _without_tail(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _cells(grid: Grid, header: Row, side: int) -> Iterator[str]:
    return (cell for row in grid.below(header) for cell in row.cells[side + 1 :])


def _distances(grid: Grid, row: Row, side: int, columns: list[str], numbers: Numbers) -> Floats:
    cells = _without_tail(row.cells[side + 1 :])
    if len(cells) > len(columns):
        raise InputError(f"{grid.place(row)}: {len(cells)} distances for {len(columns)} columns")
    if (values := _plain_distances(cells, numbers.mark)) is not None:
        return values
    values = np.full(len(cells), np.nan)
    for index, cell in enumerate(cells):
        crossed_out = cell.isalpha() and _key(columns[index]) == _key(row[side])
        if cell and cell not in DASHES and not crossed_out:
            try:
                values[index] = numbers.amount(cell)
            except InputError as error:
                raise InputError(f"{grid.place(row, columns[index])}: {error}") from None
    return values


def _plain_distances(cells: list[str], mark: str | None) -> Floats | None:
    """Read a row of ordinary numbers at once; a large matrix has millions of cells."""
    if all(isinstance(cell, Exact) for cell in cells):
        mark = "."
    text = ";".join(cells)
    if re.search(f"[^0-9;{mark or ''}]", text):
        return None
    try:
        values = np.array([word or "nan" for word in text.replace(",", ".").split(";")], np.float64)
    except ValueError:
        return None
    return values if len(values) == len(cells) and not (values > MAX_MAGNITUDE).any() else None


def _square(
    columns: list[str], rows: dict[str, Floats], notes: list[str]
) -> tuple[list[str], Floats]:
    # A triangle without its diagonal may lack one column and one row.
    extra_rows, extra_columns = _unmatched(list(rows), columns), _unmatched(columns, list(rows))
    if len(extra_rows) > 1 or len(extra_columns) > 1:
        raise _one_sided(extra_rows + extra_columns)
    labels = columns + extra_rows
    places = _positions(labels, list(rows))
    matrix = np.full((len(labels), len(labels)), np.nan)
    for place, values in zip(places, rows.values(), strict=True):
        matrix[place, : len(values)] = values
    np.fill_diagonal(matrix, 0.0)
    gaps = _gaps(matrix)
    if (missing := _unfillable(gaps)).any():
        if extra_rows or extra_columns:
            raise _one_sided(extra_rows + extra_columns)
        origin, target = (quoted(labels[index]) for index in divmod(missing.argmax(), len(matrix)))
        raise InputError(
            f"row {origin}, column {target}: the distance is missing; fill in the whole matrix, "
            "or exactly one triangle"
        )
    if gaps.any():
        matrix[gaps] = matrix.T[gaps]
        notes.append("one triangle used both ways")
    return labels, matrix


def _unmatched(labels: list[str], others: list[str]) -> list[str]:
    keys = set(map(_key, others))
    return [label for label in labels if _key(label) not in keys]


def _one_sided(labels: list[str]) -> InputError:
    return InputError(f"{quoted(labels[0])} is not both a row and a column")


def _gaps(matrix: Floats) -> Mask:
    gaps: Mask = np.isnan(matrix)
    if gaps.any() or len(matrix) < 3:
        return gaps
    # Spreadsheets often show the unused triangle as zeros.
    below = np.tri(len(matrix), k=-1, dtype=np.bool_)
    unused = [half for half in (below, below.T) if not matrix.any(where=half)]
    return unused[0] if len(unused) == 1 else gaps


def _unfillable(gaps: Mask) -> Mask:
    """Only in a triangle, which gives each pair once, may one direction stand for the other."""
    pairs = len(gaps) * (len(gaps) - 1) // 2
    both_ways = gaps & gaps.T
    return both_ways if both_ways.any() or gaps.sum() == pairs else gaps


def _positions(labels: list[str], names: list[str]) -> list[int]:
    """Find each name among the labels. Letter case matters only where it tells them apart."""
    exact = {label: position for position, label in enumerate(labels)}
    alike = {_key(label): position for label, position in exact.items()}
    found: dict[int, str] = {}
    for name in names:
        position = exact.get(name, alike.get(_key(name)))
        if position is None:
            raise InputError(f"the site {quoted(name)} is not in the matrix")
        if found.setdefault(position, name) != name:
            raise InputError(f"{quoted(found[position])} and {quoted(name)} share one column")
    return list(found)


def _check_kilometres(matrix: Floats, sites: Sequence[Site]) -> None:
    if all(site.lat is not None for site in sites):
        points = np.array([(site.lon, site.lat) for site in sites])
        straight, road = great_circle(points[0], points), matrix[0]
        apart = straight > 0.1
        if apart.any() and (ratio := np.median(road[apart] / straight[apart])) > _LARGEST_DETOUR:
            raise InputError(
                f"these distances are {ratio:,.0f} times the straight lines in km; with lat and "
                "lon, give them in km"
            )
