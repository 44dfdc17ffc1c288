"""Which fractional variable to branch on."""

import math

import numpy as np

from ..arrays import Floats, Ints
from .linear_program import LinearProgram

_TRIALS = 12
_RELIABLE = 2


class Brancher:
    """Reliability branching: solve both sides of a variable until its record predicts them."""

    def __init__(self, lp: LinearProgram) -> None:
        self._lp = lp
        self._gains = np.zeros((2, lp.size))
        self._counts = np.zeros(lp.size)

    def choose(
        self, candidates: Ints, x: Floats, value: float, cutoff: float
    ) -> tuple[int, float, float]:
        """Return a column, and lower bounds on its down side and its up side."""
        part = x[candidates] % 1
        counts = self._counts[candidates]
        usual = self._gains.sum(axis=1, keepdims=True) / max(1.0, self._counts.sum()) + 1e-6
        rates = np.where(counts > 0, self._gains[:, candidates] / np.maximum(counts, 1), usual)
        scores = np.maximum(rates[0] * part, 1e-6) * np.maximum(rates[1] * (1 - part), 1e-6)
        best, choice = -1.0, (0, value, value)
        for rank, index in enumerate(np.argsort(-scores, kind="stable")[:_TRIALS].tolist()):
            column, down, up, score = int(candidates[index]), value, value, scores[index]
            if counts[index] < _RELIABLE or rank == 0:
                down, up = self._try(column, x[column], value, cutoff)
                if max(down, up) >= cutoff:
                    return column, down, up
                score = max(down - value, 1e-6) * max(up - value, 1e-6)
            if score > best:
                best, choice = score, (column, down, up)
        return choice

    def _try(self, column: int, at: float, value: float, cutoff: float) -> tuple[float, float]:
        lp, floor = self._lp, math.floor(at)
        lower, upper = lp.lower[column], lp.upper[column]
        lp.set_range(column, lower, floor)
        down = max(value, lp.solve())
        lp.set_range(column, floor + 1, upper)
        up = max(value, lp.solve())
        lp.set_range(column, lower, upper)
        ceiling = min(cutoff, value + abs(value) + 1)
        self._gains[0, column] += (min(down, ceiling) - value) / max(at - floor, 0.1)
        self._gains[1, column] += (min(up, ceiling) - value) / max(floor + 1 - at, 0.1)
        self._counts[column] += 1
        return down, up
