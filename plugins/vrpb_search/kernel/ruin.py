"""Adjacent string removal (Christiaens and Vanden Berghe 2020)."""

from .chance import below, uniform
from .jit import inline, jit
from .layout import Work
from .routes import find, remove, shed

_GAP_RATE = 0.5  # How often a string keeps a run of stops in its middle.
_GAP_END_RATE = 0.1  # The chance that such a run stops growing, at each stop.


@jit
def find_neighbours(work: Work, t: int) -> None:
    """Fill in a task's nearest tasks, nearest first, beginning with itself."""
    nearest, keys, tasks = work.neighbours[t], work.keys, work.tasks
    out, back = work.outward[tasks[t]["node"]], work.inward[tasks[t]["node"]]
    count, offset = 0, below(work, len(tasks))
    for step in range(len(tasks)):
        other = step + offset - (len(tasks) if step + offset >= len(tasks) else 0)
        key = -1.0 if other == t else out[tasks[other]["node"]] + back[tasks[other]["node"]]
        if count < len(nearest):
            count += 1
        elif key >= keys[count - 1]:
            continue
        i = count - 1
        while i and keys[i - 1] > key:
            keys[i], nearest[i] = keys[i - 1], nearest[i - 1]
            i -= 1
        keys[i], nearest[i] = key, other


@inline
def remove_string(work: Work, r: int, at: int, longest: float) -> None:
    """Remove a string of stops around one, perhaps sparing a run in its middle."""
    size = work.routes[r]["size"]
    length = min(size, int(1 + uniform(work) * min(size, longest)))
    gap = 0
    if 1 < length < size and uniform(work) < _GAP_RATE:
        gap = 1
        while length + gap < size and uniform(work) > _GAP_END_RATE:
            gap += 1
    low = max(0, at - length - gap + 1)
    first = low + below(work, min(at, size - length - gap) - low + 1)
    if gap:
        front = 1 + below(work, length - 1)
        remove(work, r, first + front + gap, length - front)
        length = front
    remove(work, r, first, length)
    shed(work, r)


@inline
def ruin_around(work: Work, t: int, strings: int, longest: float) -> int:
    """Remove a string from up to `strings` untouched routes that serve a task. Return how many."""
    task, routes = work.tasks[t], work.status[0]["routes"]
    if task["stops"] == 0:
        return 0
    is_known = task["stops"] == 1 and task["route"] >= 0
    first = task["route"] if is_known else below(work, routes)
    removed = 0
    for step in range(1 if is_known else routes):
        r = first + step - (routes if first + step >= routes else 0)
        at = -1 if work.route_is_saved[r] else find(work, r, t)
        if at >= 0:
            remove_string(work, r, at, longest)
            removed += 1
            if removed == strings:
                break
    return removed


@jit
def ruin(work: Work) -> None:
    """Remove strings from routes that pass near a random task."""
    status = work.status[0]
    used = 0
    for r in range(status["routes"]):
        used += work.routes[r]["size"] > 0
    longest = min(status["longest_string"], status["stops"] / max(1, used))
    strings = int(1 + uniform(work) * (4 * status["mean_removed"] / (1 + longest) - 1))
    seed = below(work, len(work.tasks))
    if work.neighbours[seed, 0] < 0:
        find_neighbours(work, seed)
    for t in work.neighbours[seed]:
        strings -= ruin_around(work, t, strings, longest)
        if strings <= 0:
            break
