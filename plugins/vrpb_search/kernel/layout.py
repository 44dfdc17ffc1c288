"""The arrays that the kernel works on. Loads are whole numbers, and times are distances."""

from typing import Any, NamedTuple

import numpy as np

# A route of n stops has n + 1 entries, the last for the depot. Entry i also describes the slot on
# the leg that leads to it: `most_goods` is what a new stop there may deliver, and `room` the
# least free space from there on.
STOP = np.dtype(
    [
        ("task", "i4"),
        ("node", "u4"),
        ("leg", "f8"),
        ("deliver", "i8"),
        ("pickup", "i8"),
        ("most_goods", "i8"),
        ("room", "i8"),
    ],
    align=True,
)

ROUTE = np.dtype(
    [
        ("size", "i8"),
        ("pickups_from", "i8"),  # The first slot that no delivery has to follow.
        ("most_goods", "i8"),  # The best `most_goods` and `room` of any slot.
        ("room", "i8"),
        ("slack", "f8"),
        ("distance", "f8"),
        ("spare", "i8"),  # Goods that come home.
        ("overload", "i8"),  # How much of `extra_capacity` its fullest leg uses.
        ("capacity", "i8"),
        ("extra_capacity", "i8"),  # The part of `capacity` that exists only at a penalty.
        ("goods", "i8"),
        ("returns", "i8"),
        ("allowance", "i8"),  # Goods that may come home.
        ("time_left", "f8"),
        ("start", "u4"),
        ("on_road", "?"),
        ("picked_up", "?"),
        ("must_deliver", "?"),  # Before it picks up.
        ("broken", "?"),
    ],
    align=True,
)

TASK = np.dtype(
    [
        ("delivery", "i8"),  # What no stop serves yet.
        ("pickup", "i8"),
        ("service", "f8"),
        ("node", "u4"),
        ("stops", "i8"),
        ("route", "i8"),  # One of the routes that serve it.
        ("waiting", "?"),
    ],
    align=True,
)

# A part of a task that one route could take.
PIECE = np.dtype(
    [("route", "i8"), ("slot", "i8"), ("cost", "f8"), ("deliver", "i8"), ("pickup", "i8")],
    align=True,
)

STATUS = np.dtype(
    [
        ("random", "u8"),
        ("residue", "i8"),  # A load no larger than this is none.
        ("splits", "?"),
        ("linehaul_first", "?"),
        ("routes", "i8"),  # No later route has ever had a stop.
        ("stops", "i8"),
        ("waiting", "i8"),
        ("saved_routes", "i8"),
        ("saved_tasks", "i8"),
        ("gaps", "i8"),
        ("fresh", "i8"),  # A route from the depot that was empty before this iteration, or -1.
        ("listing", "i8"),  # Counts the times that `listed_routes` was begun.
        ("faults", "i8"),  # Of the accepted solution: broken routes, then unserved tasks.
        ("distance", "f8"),
        ("overloaded", "i8"),  # Its routes with an overload.
        ("feasible", "i8"),  # Counts the iterations that end with none.
        ("penalty", "f8"),  # For each unit of overload.
        ("best_faults", "i8"),
        ("best_distance", "f8"),
        ("split_rate", "f8"),  # The share of iterations that weigh splits against whole stops.
    ],
    align=True,
)


class Work(NamedTuple):
    """A problem, its current and best solution, and the means to undo one iteration."""

    status: Any
    outward: Any  # Distances, row = from.
    inward: Any  # Distances, row = to.
    neighbours: Any  # Each task's nearest tasks, found on first use.
    tasks: Any
    routes: Any
    stops: Any
    waiting: Any  # The tasks that are not fully served.
    keys: Any
    pieces: Any
    gaps: Any  # The route and the slot of each removed string.
    spare_stop: Any
    listed_routes: Any
    listed_at: Any  # The `listing` that last held each route.
    old_tasks: Any
    old_routes: Any
    old_stops: Any
    saved_tasks: Any  # Which ones the `old_` arrays hold, as a list and as flags.
    saved_routes: Any
    task_is_saved: Any
    route_is_saved: Any
    best_routes: Any
    best_stops: Any
    differs_from_best: Any


NEIGHBOURS = 64


def allocate(outward: Any, inward: Any, tasks: int, routes: int, width: int) -> Work:
    """Return zeroed arrays. Rows that are never used take no memory."""
    return Work(
        status=np.zeros(1, STATUS),
        outward=outward,
        inward=inward,
        neighbours=np.full((tasks, min(tasks, NEIGHBOURS)), -1, np.int64),
        tasks=np.zeros(tasks, TASK),
        routes=np.zeros(routes, ROUTE),
        stops=np.zeros((routes, width), STOP),
        waiting=np.zeros(tasks, np.int64),
        keys=np.zeros(tasks),
        pieces=np.zeros(routes + 1, PIECE),
        gaps=np.zeros((16, 2), np.int64),
        spare_stop=np.zeros(1, STOP),
        listed_routes=np.zeros(routes, np.int64),
        listed_at=np.zeros(routes, np.int64),
        old_tasks=np.zeros(tasks, TASK),
        old_routes=np.zeros(routes, ROUTE),
        old_stops=np.zeros((routes, width), STOP),
        saved_tasks=np.zeros(tasks, np.int64),
        saved_routes=np.zeros(routes, np.int64),
        task_is_saved=np.zeros(tasks, np.bool_),
        route_is_saved=np.zeros(routes, np.bool_),
        best_routes=np.zeros(routes, ROUTE),
        best_stops=np.zeros((routes, width), STOP),
        differs_from_best=np.ones(routes, np.bool_),
    )
