"""A road matrix: site ids across the top and down the side, row = from."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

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
        if _mirror(matrix, labels):
            notes.append("one triangle used both ways")
        order = _positions(labels, sites)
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
    """Return the labels and the square matrix, with NaN where the file gives nothing."""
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
    return _square(columns, rows)


def _column_labels(grid: Grid, header: Row) -> tuple[int, list[str]]:
    """Return the column that holds the rows' labels, and the labels of the columns after it."""
    rows = grid.below(header)
    if (first := next(rows, None)) is None:
        raise InputError(f"{grid.place(header)}: there are no rows below this header")
    side = next(index for index, cell in enumerate(first.cells) if cell)
    # R and pandas can leave the corner cell out.
    cornerless = header[side] and header[side] == first[side] and grid.separator is not None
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
        if cell and cell not in DASHES and not (columns[index] == row[side] and cell.isalpha()):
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


def _square(columns: list[str], rows: dict[str, Floats]) -> tuple[list[str], Floats]:
    index = {label: position for position, label in enumerate(columns)}
    alike = {_key(label): position for label, position in index.items()}
    # A triangle without its diagonal may lack one column and one row.
    unmatched = [label for label in rows if _key(label) not in alike]
    labels = columns + unmatched
    if len(unmatched) > 1 or len(rows) < len(labels) - 1:
        named = set(map(_key, rows))
        odd = unmatched or [label for label in columns if _key(label) not in named]
        raise InputError(f"{quoted(odd[0])} is not both a row and a column")
    places = [index.get(label, alike.get(_key(label), len(columns))) for label in rows]
    if len(set(places)) < len(places):
        raise InputError("two rows have the same site id but for its letter case")
    matrix = np.full((len(labels), len(labels)), np.nan)
    for place, values in zip(places, rows.values(), strict=True):
        matrix[place, : len(values)] = values
    np.fill_diagonal(matrix, 0.0)
    return labels, matrix


def _mirror(matrix: Floats, labels: list[str]) -> bool:
    """Complete a triangle in place and return True, or check that a full matrix has no gap."""
    gaps = np.isnan(matrix)
    if not gaps.any() and len(matrix) > 2:
        # Spreadsheets often show the unused triangle as zeros.
        above = ~np.tri(len(matrix), dtype=bool)
        used = [bool(matrix.any(where=half)) for half in (above, above.T)]
        gaps = gaps if used[0] == used[1] else above.T if used[0] else above
    pairs = len(matrix) * (len(matrix) - 1) // 2
    triangular = 2 * gaps.sum() > pairs
    missing = gaps & gaps.T if triangular else gaps
    if not missing.any() and 0 < gaps.sum() < pairs:
        missing = gaps
    if missing.any():
        origin, target = (quoted(labels[index]) for index in divmod(missing.argmax(), len(matrix)))
        raise InputError(
            f"row {origin}, column {target}: the distance is missing; fill in the whole matrix, "
            "or exactly one triangle"
        )
    matrix[gaps] = matrix.T[gaps]
    return bool(triangular)


def _positions(labels: list[str], sites: Sequence[Site]) -> list[int]:
    exact = {label: position for position, label in enumerate(labels)}
    alike = {_key(label): position for label, position in exact.items()}
    for site in sites:
        if _key(site.id) not in alike:
            raise InputError(f"the site {quoted(site.id)} is not in the matrix")
    return [exact.get(site.id, alike[_key(site.id)]) for site in sites]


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
