"""What a comparison says, as text: the terminal and the web page lay out the same cells."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal

from attrs import frozen

from ...experiments.dynamism import dynamism
from ...experiments.hindsight import with_hindsight
from ...model.errors import counted
from ...model.instance import Instance
from ...model.precision import Precision
from ...model.result import Result, Run
from ...simulation.replay import passed_through
from . import formatting as fmt
from .formatting import MISSING, printable

Role = Literal["best", "ok", "skipped", "failed", "reference"]

_LISTED = 5
_SERVED_LESS = "*"


@frozen
class Row:
    label: str
    run: Run
    role: Role


@frozen
class Column:
    """A header, broken where it may take two lines, and a cell for each row."""

    header: str
    cells: tuple[str, ...]


@frozen
class Comparison:
    """`ranking` holds the columns that decide who wins, and `service` the others."""

    heading: str
    rows: tuple[Row, ...]
    ranking: tuple[Column, ...]
    service: tuple[Column, ...]
    notes: tuple[str, ...]


def summarise(instance: Instance, result: Result) -> Comparison:
    rows = rows_of(result)
    return Comparison(
        heading(instance),
        rows,
        _filled(rows, _ranking(instance, result, rows)),
        _filled(rows, _service(instance, rows)),
        (
            *_legend(instance, result, rows),
            *_short_cuts(instance, rows),
            *(note for row in rows for note in _remarks(row)),
        ),
    )


def heading(instance: Instance) -> str:
    """Describe the day in a line."""
    requests = counted(len(instance.all_requests), "request")
    events = counted(len(instance.events), "event") if instance.events else "no events"
    line = f"{printable(instance.name)}: {requests}, {events}"
    if (late := dynamism(instance)).degree:
        line += f", dynamism {fmt.percent(late.degree)}"
        line += f" ({fmt.percent(late.effective)} time-weighted)"
    return line


def rows_of(result: Result) -> tuple[Row, ...]:
    """Return the runs in the order asked for, then the hindsight reference."""
    best = result.best
    rows = [Row(printable(r.policy), r, "best" if r is best else r.status) for r in result.runs]
    if result.hindsight is not None:
        label = "hindsight bound" if result.hindsight_is_bound else "hindsight"
        rows.append(Row(label, result.hindsight, "reference"))
    return tuple(rows)


def outcome(instance: Instance, run: Run) -> str:
    """Describe a finished run in a few words, never giving its distance without its unserved."""
    parts = [fmt.distance(instance, run.distance), counted(len(run.routes), "vehicle")]
    return ", ".join([*parts, f"{len(run.unserved)} unserved"] if run.unserved else parts)


def static_twin(result: Result, run: Run) -> Run | None:
    """Find a run's twin: the one with the same options and wrappers, or with none, or the first."""
    suffix = run.policy.removeprefix(_name(run.policy))
    preferred = {f"{run.static_twin}{suffix}": 0, run.static_twin: 1}
    return min(_twins(result, run), key=lambda twin: preferred.get(twin.policy, 2), default=None)


def _twins(result: Result, run: Run) -> list[Run]:
    others = (other for other in result.runs if other.status == "ok" and other is not run)
    return [other for other in others if run.static_twin in (other.policy, _name(other.policy))]


def _name(label: str) -> str:
    return re.split("[:+]", label)[0]


def _filled(rows: Sequence[Row], columns: dict[str, list[str]]) -> tuple[Column, ...]:
    """Blank the rows that did not finish, all but the cell that gives their status."""
    return tuple(
        Column(
            header,
            tuple(
                cell if row.run.status == "ok" or cell == row.run.status else ""
                for row, cell in zip(rows, cells, strict=True)
            ),
        )
        for header, cells in columns.items()
    )


def _ranking(instance: Instance, result: Result, rows: Sequence[Row]) -> dict[str, list[str]]:
    runs, best, unit = [row.run for row in rows], result.best, fmt.distance_unit(instance)
    decimals = fmt.decimals_for(run.distance for run in runs)
    twins = [None if row.role == "reference" else static_twin(result, row.run) for row in rows]
    columns = {
        f"Distance\n({unit})" if unit else "Distance": [_distance(r, best, decimals) for r in runs],
        "vs\nbest": [_ratio(run, best) for run in runs],
        "vs\nstatic": [_ratio(run, twin) for run, twin in zip(runs, twins, strict=True)],
        "Vehicles": [str(len(run.routes)) for run in runs],
        "Unserved": [str(len(run.unserved)) for run in runs],
    }
    if any(proofs := [_proof(run) for run in runs]):
        columns["Proof"] = [proof or MISSING for proof in proofs]
    return columns


def _served_less(run: Run, best: Run | None) -> bool:
    return run.status == "ok" and best is not None and len(run.unserved) > len(best.unserved)


def _distance(run: Run, best: Run | None, decimals: int) -> str:
    if run.status != "ok":
        return run.status
    return (_SERVED_LESS if _served_less(run, best) else "") + fmt.number(run.distance, decimals)


def _ratio(run: Run, other: Run | None) -> str:
    """Compare distances only between runs that served as many requests."""
    if other is None or run.distance is None or len(run.unserved) != len(other.unserved):
        return MISSING
    if run.distance == other.distance:
        return fmt.number(1, 3)
    return fmt.number(run.distance / other.distance, 3) if other.distance else MISSING


def _proof(run: Run) -> str:
    if run.optimal:
        return "optimal"
    return "" if run.gap is None else f"gap {fmt.percent(run.gap, 1)}"


def _service(instance: Instance, rows: Sequence[Row]) -> dict[str, list[str]]:
    runs = [row.run for row in rows]
    # With hindsight nothing is revealed late or replanned, so those figures would mislead.
    metrics = [None if row.role == "reference" else row.run.metrics for row in rows]
    finishes = [max((trip.back for trip in run.routes), default=0.0) for run in runs]
    decimals = fmt.decimals_for(finishes, 1)
    precision = Precision.of(instance.fleet.capacity)
    goods = [precision.snap(sum(list(t.loads())[-1][0] for t in run.routes)) for run in runs]
    goods_decimals = fmt.exact_decimals(goods)

    def duration(value: float | None) -> str:
        if instance.start is None or value is None:
            return fmt.number(value, decimals)
        return f"{value:.0f} min"

    return {
        "Mean\nresponse": [duration(m.mean_response if m else None) for m in metrics],
        "Worst\nresponse": [duration(m.worst_response if m else None) for m in metrics],
        "Finish": [fmt.moment(instance, finish, decimals) for finish in finishes],
        "Goods\nhome": [fmt.number(load, goods_decimals) for load in goods],
        "Stops\nmoved": [str(m.moved) if m else MISSING for m in metrics],
        "Planning\ntime": [
            fmt.seconds(run.seconds) if run.seconds or run.metrics else MISSING for run in runs
        ],
    }


def _legend(instance: Instance, result: Result, rows: Sequence[Row]) -> Iterator[str]:
    if any(_served_less(row.run, result.best) for row in rows):
        yield f"{_SERVED_LESS} Served fewer requests than the best, so distances do not compare."
    if instance.events and any(_proof(run) for run in result.runs):
        yield "Proof holds for each decision, given what was known then, not for the day."
    for run in result.runs:
        if len(_twins(result, run)) > 1 and (twin := static_twin(result, run)):
            yield printable(f"The static twin of {run.policy} is {twin.policy}.")
    if result.hindsight is not None and result.hindsight.status == "ok":
        claim = "a proven lower bound" if result.hindsight_is_bound else "for reference only"
        policy = printable(result.hindsight.policy)
        yield f"Hindsight is the same day with everything known at time 0 ({policy}): {claim}."


def _short_cuts(instance: Instance, rows: Sequence[Row]) -> Iterator[str]:
    for row in rows:
        day = with_hindsight(instance) if row.role == "reference" else instance
        if sites := list(dict.fromkeys(stop.site for _, stop in passed_through(day, row.run))):
            yield (
                f"{row.label} passes through {printable(_some(sites, _LISTED))} without work "
                "there; --no-pass-through forbids that."
            )


def _remarks(row: Row) -> Iterator[str]:
    run = row.run
    if run.status != "ok":
        lines = (run.message or "no reason given").expandtabs(4).splitlines()
        yield f"{row.label} {run.status}: " + "\n".join(printable(line) for line in lines)
    elif run.unserved:
        yield f"{row.label} left {len(run.unserved)} unserved: {unserved(run)}"


def unserved(run: Run, listed: int = _LISTED) -> str:
    """List a run's first few unserved requests for each reason."""
    by_reason: dict[str, list[str]] = defaultdict(list)
    for name in run.unserved:
        by_reason[run.reasons.get(name, "")].append(name)
    parts = (
        _some(names, listed) + (f" ({why})" if why else "") for why, names in by_reason.items()
    )
    return printable("; ".join(parts))


def _some(names: Sequence[str], listed: int) -> str:
    more = f" and {len(names) - listed} more" if len(names) > listed else ""
    return ", ".join(names[:listed]) + more
