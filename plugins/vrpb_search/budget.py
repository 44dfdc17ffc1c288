"""How much of a budget of iterations or of time is spent."""

import time

_SLICE_SECONDS = 0.002
_SLICE_ITERATIONS = 200


class Budget:
    """It ends after the iterations or at the deadline. The clock paces it only if asked to."""

    def __init__(self, iterations: int, deadline: float | None, *, paced_by_clock: bool) -> None:
        self._iterations, self._deadline, self._paced = iterations, deadline, paced_by_clock
        self._started = time.monotonic()
        self.done = 0

    @property
    def share(self) -> float:
        """The share that is spent: 1 when it is over."""
        now = time.monotonic()
        if self.done >= self._iterations or (self._deadline is not None and now >= self._deadline):
            return 1.0
        share = self.done / self._iterations
        if self._paced and self._deadline is not None:
            return max(share, (now - self._started) / (self._deadline - self._started))
        return share

    def take(self) -> int:
        """Spend a small slice, and return its iterations."""
        step = min(_SLICE_ITERATIONS, 1 + self._iterations // 50)
        if self._paced and self._deadline is not None:
            now = time.monotonic()
            seconds = max(0.0, min(_SLICE_SECONDS, self._deadline - now))
            step = 1 + int(self.done / (now - self._started + 1e-9) * seconds)
        step = min(step, self._iterations - self.done)
        self.done += step
        return step
