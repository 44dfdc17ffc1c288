"""Give a day's requests windows: a deadline after each reveal, or random ones that can be kept."""

from collections.abc import Callable

import numpy as np
from attrs import evolve

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.orders import Request
from ..model.validation import check_number
from .time_scale import day_end, day_start, first_chances

_DECIMALS = 4


def with_deadline(instance: Instance, deadline: float) -> Instance:
    """Return the day on which each request without a `latest` must start within `deadline`.

    It counts from the request's reveal, so make a day dynamic first. A request whose `earliest` is
    later still must start at that very moment. An `at_stop` event has no time to count from, so
    one that reveals a request without a `latest` is refused.
    """
    check_number("the deadline", deadline)

    def limited(request: Request, reveal: float) -> Request:
        return evolve(request, latest=max(reveal + deadline, request.earliest or 0.0))

    return _changed(instance, "a deadline", lambda request: request.latest is None, limited)


def with_windows(instance: Instance, width: float, seed: int = 0) -> Instance:
    """Return the day with a random window of this width for each request that has none.

    Each lies around a moment at which a vehicle that leaves its depot after the reveal can start
    there, and be home within its shift. With one seed, wider windows lie around the same moments.
    `at_stop` events are refused as in `with_deadline`.
    """
    check_number("the window", width)
    check_number("the seed", seed, high=2**64, whole=True)
    requests = instance.all_requests
    reveals = {r.id: event.time or 0.0 for event in instance.events for r in event.requests}
    ready = np.array([max(reveals.get(r.id, 0.0), r.release or 0.0) for r in requests])
    draws = np.random.default_rng([seed, 2]).random(len(requests)).tolist()
    chances = zip(requests, draws, *first_chances(instance, ready), strict=True)
    drawn = {request.id: chance for request, *chance in chances}
    length = day_end(instance, requests) - day_start(instance)

    def timed(request: Request, reveal: float) -> Request:
        share, soonest, last = drawn[request.id]
        moment = soonest + share * max(0.0, min(length, last - soonest))
        earliest = max(reveal, round(moment - width / 2, _DECIMALS))
        latest = round(earliest + width, 2 * _DECIMALS)
        if not earliest <= moment <= latest:  # The window is narrower than the rounding.
            earliest, latest = moment, moment + width
        return evolve(request, earliest=earliest, latest=latest)

    return _changed(instance, "a window", lambda r: r.earliest is r.latest is None, timed)


def with_time_limits(
    instance: Instance, window: float | None, deadline: float | None, seed: int
) -> Instance:
    check_one_limit(window, deadline)
    if window is not None:
        return with_windows(instance, window, seed)
    return instance if deadline is None else with_deadline(instance, deadline)


def check_one_limit(window: object, deadline: object) -> None:
    if window is not None and deadline is not None:
        raise InputError("give window or deadline, not both: a deadline leaves windows as they are")


def _changed(
    instance: Instance,
    what: str,
    lacks: Callable[[Request], bool],
    change: Callable[[Request, float], Request],
) -> Instance:
    def each(requests: tuple[Request, ...], reveal: float | None) -> list[Request]:
        if reveal is not None:
            return [change(r, reveal) if lacks(r) else r for r in requests]
        for request in filter(lacks, requests):
            raise InputError(
                f"{what} counts from a request's reveal, but {request.id!r} comes with an at_stop "
                "event, whose time depends on the policy; give the event a time, or the request "
                "a latest"
            )
        return list(requests)

    events = [evolve(event, requests=each(event.requests, event.time)) for event in instance.events]
    return evolve(instance, requests=each(instance.requests, 0.0), events=events)
