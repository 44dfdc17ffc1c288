"""Distances from coordinates, and the checks on a matrix given in their place."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .limits import MAX_MAGNITUDE

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

EARTH_RADIUS_KM = 6371.0088


def euclidean(origins: Floats, targets: Floats) -> Floats:
    """Return distances between (x, y) points. The two arrays broadcast against each other."""
    across = origins[..., 0] - targets[..., 0]
    along = origins[..., 1] - targets[..., 1]
    across *= across
    along *= along
    across += along
    distances: Floats = np.sqrt(across)
    return distances


def great_circle(origins: Floats, targets: Floats) -> Floats:
    """Return kilometres between (lon, lat) points. The two arrays broadcast against each other."""
    a, b = np.radians(origins), np.radians(targets)
    haversine = (
        np.sin((a[..., 1] - b[..., 1]) / 2) ** 2
        + np.cos(a[..., 1]) * np.cos(b[..., 1]) * np.sin((a[..., 0] - b[..., 0]) / 2) ** 2
    )
    distances: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
    return distances


def shortest_from(distances: Floats, origin: int) -> Floats:
    """Return the length of the shortest way from one row of a matrix to each (Dijkstra)."""
    lengths, settled = distances[origin].copy(), np.zeros(len(distances), dtype=np.bool_)
    for _ in distances:
        nearest = np.where(settled, np.inf, lengths).argmin()
        settled[nearest] = True
        np.minimum(lengths, lengths[nearest] + distances[nearest], out=lengths)
    result: Floats = lengths
    return result


def frozen_matrix(rows: Any, name: str) -> Floats | None:
    """Return a read-only square matrix with a zero diagonal: staying at a site is free."""
    if rows is None:
        return None
    if not isinstance(rows, np.ndarray):
        for index, row in enumerate(rows):
            if not hasattr(row, "__len__") or len(row) != len(rows):
                raise InputError(f"{name}[{index}] must be a row of {len(rows)} numbers")
    try:
        matrix = np.asarray(rows, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers only: {error}") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(f"{name} must be a square matrix, not of shape {matrix.shape}")
    if not (matrix.min() >= 0 and matrix.max() <= MAX_MAGNITUDE):
        row, column = np.argwhere(~((matrix >= 0) & (matrix <= MAX_MAGNITUDE)))[0]
        raise InputError(
            f"{name}[{row}][{column}] must be a number from 0 to {MAX_MAGNITUDE:g}, "
            f"not {matrix[row, column]}"
        )
    if matrix.flags.writeable or matrix.base is not None or matrix.diagonal().any():
        if isinstance(rows, np.ndarray):
            matrix = matrix.copy()
        np.fill_diagonal(matrix, 0.0)
        matrix.setflags(write=False)
    return matrix
