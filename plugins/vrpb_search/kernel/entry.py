"""The kernel's one compiled function."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from .annealing import anneal
from .by_address import refer
from .caching import load_or_compile
from .layout import Work, allocate

Kernel = Callable[[Work, int, float], None]


def _run(work: Work, iterations: int, temperature: float) -> None:
    anneal(refer(work), iterations, temperature)


@cache
def compiled() -> Kernel:
    """Return `anneal`, ready to run."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    # numba checks only a function's own file for changes, but names its cache after the function.
    _run.__qualname__ = f"run_{hashlib.sha256(sources).hexdigest()[:16]}"
    distances = np.zeros((1, 1))
    kernel: Kernel = load_or_compile(_run, allocate(distances, distances, 0, 1, 1), 0, 1.0)
    return kernel
