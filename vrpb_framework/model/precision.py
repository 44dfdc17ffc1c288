"""How floats stand in for exact loads and times.

Loads stay in the user's units. Every load that the framework hands out is rounded to 13 digits
below the capacity's leading one, so 0.1 + 0.2 is 0.3, and loads are compared with a tolerance far
above that grid and below any quantity that an instance may hold. Both depend on the capacity
alone: a request that is still to come cannot change how the present is rounded.
"""

import math

from attrs import frozen

SMALLEST_SHARE = 1e-9
"""The least share of the capacity that a delivery or a pickup may be."""


COARSE_TICK = 1e-4
"""Times this close are the same in a result from another program, which may round more coarsely."""


@frozen
class Precision:
    digits: int
    tolerance: float
    _scale: float  # Ten to the `digits`, or 0 where a float cannot hold that exactly.

    @classmethod
    def of(cls, capacity: float) -> "Precision":
        digits = 13 - math.floor(math.log10(capacity))
        return cls(digits, 0.1 * SMALLEST_SHARE * capacity, 10.0**digits * (0 <= digits <= 22))

    def snap(self, load: float) -> float:
        """Round a load to the grid, and a residue to zero."""
        if -self.tolerance <= load <= self.tolerance:
            return 0.0
        if (scale := self._scale) and -1e30 < load < 1e30:
            # This is several times faster than `round(x, n)`.
            return round(float(load) * scale) / scale
        return round(float(load), self.digits)


def tick(time: float) -> float:
    """Return how far two times near this one may differ and still be the same moment."""
    return 1e-9 + 1e-12 * abs(time)
