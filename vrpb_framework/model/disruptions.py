"""What nobody foresees: jams, drivers' delays, and services that take longer."""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from attrs import Attribute, field, frozen

from .errors import InputError
from .geometry import Floats
from .limits import MAX_SITES
from .plan import Named
from .validation import each, number, optional_names, speed_factor


@frozen
class Jam:
    """Legs that begin from now on, to or from these `sites`, go at `factor` times their speed.

    Without `sites` it is everywhere. It replaces earlier jams at its sites, so 1 clears them.
    """

    factor: float = field(validator=speed_factor)
    sites: tuple[str, ...] | None = field(default=None, converter=optional_names)

    @sites.validator
    def _check(self, attribute: "Attribute[Any]", sites: tuple[str, ...] | None) -> None:
        if sites and len(sites) > MAX_SITES:
            raise InputError(
                f"a jam's {len(sites):,} sites are more than the limit of {MAX_SITES:,}"
            )
        each(str)(self, attribute, sites or ())

    def at(self, sites: Container[str]) -> "Jam":
        """Return the jam without any other sites than these."""
        return Jam(self.factor, self.sites and tuple(site for site in self.sites if site in sites))


@frozen
class Delay:
    """The driver of a `vehicle` is next free this much later."""

    vehicle: int = field(validator=number(1, whole=True))
    by: float = field(validator=number())


@frozen
class Overrun:
    """A `request`'s service, which was to end now, keeps its `vehicle` this much longer."""

    request: str
    vehicle: int
    by: float


Disruption = Jam | Delay | Overrun


@frozen(eq=False)
class Jams:
    """The factors in force: those of some sites, and that of all others."""

    elsewhere: float = 1.0
    by_site: Mapping[str, float] = field(factory=dict)

    def after(self, jams: Iterable[Jam]) -> "Jams":
        now = self
        for jam in jams:
            if jam.sites is None:
                now = Jams(jam.factor)
            else:
                now = Jams(now.elsewhere, {**now.by_site, **dict.fromkeys(jam.sites, jam.factor)})
        return now

    def at(self, sites: Container[str]) -> "Jams":
        return Jams(self.elsewhere, {site: f for site, f in self.by_site.items() if site in sites})

    def durations(
        self, sites: Sequence[Named], distances: Floats, normal: Floats | None, speed: float
    ) -> Floats | None:
        """Return the travel times between sites. A leg takes the lower factor of its two ends."""
        if self.elsewhere == 1 and not self.by_site:
            return normal
        factors = np.array([self.by_site.get(site.id, self.elsewhere) for site in sites])
        if (factors == 1).all():
            return normal
        times = distances / speed if normal is None else normal.copy()
        times /= np.minimum.outer(factors, factors)
        times.setflags(write=False)
        return times


NO_JAMS = Jams()
