"""`--history`: each file becomes a past day, on today's clock and today's map."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ...model.errors import InputError, counted
from ...model.instance import Instance
from ...model.limits import MAX_PAST_REQUESTS
from ...model.orders import Event
from ..messages import at, check_limit, in_file
from ..notes import WarningNote
from ..options import Options
from ..orders.reader import read_past_orders
from ..orders.stray_sites import stray_warnings
from .past_day import IS_TODAY, PastDay, as_past_day, orders_in, suited
from .past_map import PastMap
from .paths import past_files

Read = Callable[[Path, Options, Any], tuple[Any, list[str]]]
"""Reads a file in any format, and a table with the function that it is given."""

_OF_READING = ("start", "encoding", "decimal", "sheet", "columns", "cutoff")


def with_history(
    today: Instance, path: Path, options: Options, read: Read, said: list[str]
) -> tuple[Instance, list[str]]:
    """Return the day with these past days, and the warnings that were not `said` of today."""
    others = (path, options.distances, options.durations, options.fleet)
    past_map, days, size = PastMap(today, options), list[list[Event]](), 0
    todays = orders_in(as_past_day(today, today))
    files_by_warning: dict[str, list[Path]] = {}
    for file in past_files(options.history or (), others):
        with in_file(file):
            if os.path.realpath(file) == os.path.realpath(path):
                raise InputError(IS_TODAY)
            day, warnings = _read_day(file, today, options, read)
            if todays and orders_in(day) == todays:
                raise InputError(IS_TODAY)
            day = suited(day, today, warnings)
            check_limit(size := size + len(day.requests), MAX_PAST_REQUESTS, "past requests")
            days.append(past_map.add(day, warnings))
        for warning in warnings:
            files_by_warning.setdefault(warning, []).append(file)
    with at("--history"):
        return past_map.with_history(days), [
            f"{_named(files)}: {warning}"
            for warning, files in files_by_warning.items()
            if warning not in said
        ]


def _named(files: list[Path]) -> str:
    more = f" and {counted(len(files) - 1, 'other past day')}" if files[1:] else ""
    return f"{files[0]}{more}"


def _read_day(
    file: Path, today: Instance, options: Options, read: Read
) -> tuple[PastDay, list[str]]:
    # The roads and the fleet are today's, so nothing about them is needed, or read again.
    keys = {name: getattr(options, name) for name in _OF_READING}
    reading = Options(**keys, capacity=today.capacity, rounding="none", for_many_files=True)
    found, notes = read(file, reading, partial(read_past_orders, today=today))
    if isinstance(found, Instance):
        if any(event.at_stop and event.requests for event in found.events):
            raise InputError(
                "an at_stop event reveals requests, and when that was depends on the policy; a "
                "past day needs events with a time"
            )
        return as_past_day(found, today), []
    day = PastDay(*found)
    notes += stray_warnings(day.sites)
    return day, [note for note in notes if isinstance(note, WarningNote)]
