"""How a run ended, in words."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ...model.errors import counted
from ...model.result import Run
from . import formatting as fmt
from .run_facts import RunFacts


def costs_its_distance(run: Run) -> bool:
    return math.isclose(run.cost or 0.0, run.distance or 0.0)


def missed(run: Run) -> list[str]:
    """Return the unserved requests that had to be served."""
    priced = set(run.priced)
    return [name for name in run.unserved if name not in priced]


def outcome(facts: RunFacts) -> str:
    """Describe a finished run in a few words, never giving its cost without what it left."""
    run = facts.run
    counts = {
        "missed" if run.priced else "unserved": run.missed,
        "paid for": len(run.priced),
        "late": len(facts.late),
        "in overtime": sum(bool(facts.overtime(duty)) for duty in facts.duties),
    }
    parts = [] if costs_its_distance(run) else [f"cost {fmt.number(run.cost)}"]
    parts += [fmt.distance(facts.instance, run.distance), counted(len(facts.vehicles()), "vehicle")]
    parts += [counted(len(facts.duties), "shift")] if "days" in facts.features else []
    parts += [counted(len(run.routes), "trip")] if len(run.routes) > len(facts.duties) else []
    return ", ".join([*parts, *(f"{count} {word}" for word, count in counts.items() if count)])


def left_behind(facts: RunFacts) -> Iterator[str]:
    """List in full the requests that a run missed, and those that it paid to leave."""
    if names := missed(facts.run):
        word = "Missed" if facts.run.priced else "Unserved"
        yield f"{word}: {with_reasons(facts.run, names, len(names))}"
    if priced := facts.run.priced:
        yield f"Left and paid for: {with_reasons(facts.run, priced, len(priced))}"


def with_reasons(run: Run, unserved: Iterable[str], listed: int) -> str:
    """List the first few of these requests for each reason."""
    by_reason: dict[str, list[str]] = defaultdict(list)
    for name in unserved:
        by_reason[run.reasons.get(name, "")].append(name)
    parts = (some(names, listed) + (f" ({why})" if why else "") for why, names in by_reason.items())
    return fmt.printable("; ".join(parts))


def some(names: Sequence[str], listed: int) -> str:
    more = f" and {len(names) - listed} more" if len(names) > listed else ""
    return ", ".join(names[:listed]) + more
