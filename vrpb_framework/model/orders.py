"""What customers ask for, where, and when that becomes known."""

from collections.abc import Iterable

from attrs import field, frozen

from .errors import InputError
from .limits import MAX_MAGNITUDE
from .validation import check_span, each, listed, names, number, skill_list, text


@frozen
class Site:
    """A place, with `x` and `y`, with `lat` and `lon`, or with neither."""

    id: str = field(validator=text)
    x: float | None = field(default=None, validator=number(-MAX_MAGNITUDE, optional=True))
    y: float | None = field(default=None, validator=number(-MAX_MAGNITUDE, optional=True))
    lat: float | None = field(default=None, validator=number(-90, 90, optional=True))
    lon: float | None = field(default=None, validator=number(-180, 180, optional=True))

    def __attrs_post_init__(self) -> None:
        given = [name for name in ("x", "y", "lat", "lon") if getattr(self, name) is not None]
        if given not in ([], ["x", "y"], ["lat", "lon"]):
            raise InputError(
                f"site {self.id!r} has {' and '.join(given)}; give x and y, or lat and lon"
            )


@frozen
class Request:
    """A delivery, a pickup or both at a site. With neither, it needs no stop.

    Service starts from `earliest` to `latest`. A parcel leaves the depot no sooner than `release`.
    With a `penalty` the request is optional, and that is the cost of leaving any of it open.
    Only a vehicle with all its `skills` can serve it.
    """

    id: str = field(validator=text)
    site: str = field(validator=text)
    delivery: float = field(default=0.0, validator=number())
    pickup: float = field(default=0.0, validator=number())
    service: float = field(default=0.0, validator=number())
    earliest: float | None = field(default=None, validator=number(optional=True))
    latest: float | None = field(default=None, validator=number(optional=True))
    release: float | None = field(default=None, validator=number(optional=True))
    penalty: float | None = field(default=None, validator=number(optional=True))
    skills: tuple[str, ...] = field(default=(), converter=names, validator=skill_list)

    def __attrs_post_init__(self) -> None:
        if self.latest is not None:
            check_span(f"request {self.id!r}: its window", self.earliest, self.latest)


def request_list(values: Iterable[Request]) -> tuple[Request, ...]:
    return listed(values)


@frozen
class Event:
    """News at a `time`, or when vehicle 1 arrives at stop number `at_stop`."""

    time: float | None = field(default=None, validator=number(optional=True))
    at_stop: int | None = field(default=None, validator=number(1, whole=True, optional=True))
    requests: tuple[Request, ...] = field(
        default=(), converter=request_list, validator=each(Request)
    )
    cancel: tuple[str, ...] = field(default=(), converter=names, validator=each(str))

    def __attrs_post_init__(self) -> None:
        if (self.time is None) == (self.at_stop is None):
            raise InputError("an event needs exactly one of time and at_stop")
