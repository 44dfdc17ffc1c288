"""How much of a budget of iterations or of time is spent."""

import math
import time

_SLICE_SECONDS = 0.002
_SLICE_ITERATIONS = 200


class Budget:
    """It ends after the iterations or the seconds. The clock paces it only if asked to."""

    def __init__(self, iterations: int, seconds: float, *, paced_by_clock: bool) -> None:
        self._iterations, self._seconds, self._paced = iterations, seconds, paced_by_clock
        self._started = time.perf_counter()
        self._whole: Budget | None = None
        self.done = 0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def share(self) -> float:
        """The share that is spent: 1 when it is over."""
        elapsed = self.elapsed
        if self.done >= self._iterations or elapsed >= self._seconds:
            return 1.0
        share = self.done / self._iterations
        return max(share, elapsed / self._seconds) if self._paced else share

    def part(self, share: float, enough: float = math.inf) -> "Budget":
        """Return a share of the whole, at most what is left. Paced, it ends after `enough`."""
        iterations = min(math.ceil(share * self._iterations), self._iterations - self.done)
        seconds = self._seconds - self.elapsed
        if self._paced:
            iterations, seconds = int(min(iterations, enough)), min(seconds, share * self._seconds)
        part = Budget(iterations, seconds, paced_by_clock=self._paced)
        part._whole = self
        return part

    def hold_back(self, seconds: float) -> None:
        self._seconds -= seconds

    def take(self) -> int:
        """Spend a small slice, and return its iterations."""
        step = min(_SLICE_ITERATIONS, 1 + self._iterations // 50)
        if self._paced:
            elapsed = self.elapsed
            seconds = max(0.0, min(_SLICE_SECONDS, self._seconds - elapsed))
            # A coarse clock may not have ticked yet, so a slice at most doubles what is done.
            step = 1 + int(self.done * seconds / max(elapsed, _SLICE_SECONDS))
        step = min(step, self._iterations - self.done)
        self.done += step
        if self._whole is not None:
            self._whole.done += step
        return step
