"""Compile the kernel once, and keep it in numba's cache."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event

from .annealing import anneal
from .jit import OPTIONS
from .layout import Work, allocate
from .reference import refer

Kernel = Callable[[Work, int, float], None]


class _Notice(event.Listener):  # type: ignore[misc]
    shown = False

    def on_start(self, _: Any) -> None:
        if not self.shown:
            self.shown = True
            print("Compiling the search kernel. This happens once.", file=sys.stderr, flush=True)

    def on_end(self, _: Any) -> None:
        pass


@cache
def compiled() -> Kernel:
    """Return `anneal`, ready to run."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    stamp = hashlib.sha256(sources).hexdigest()

    # numba checks only a function's own file for changes, but keys its cache on the closure too.
    def run(work: Work, iterations: int, temperature: float) -> None:
        _ = stamp
        anneal(refer(work), iterations, temperature)

    kernel: Kernel = numba.njit(**OPTIONS, cache=True)(run)
    distances = np.zeros((1, 1))
    with event.install_listener("numba:compile", _Notice()):
        kernel(allocate(distances, distances, 0, 1, 1), 0, 1.0)
    return kernel
