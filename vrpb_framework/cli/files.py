"""`vrpb generate`, `convert` and `check`."""

from pathlib import Path
from typing import Annotated, cast

from rich.console import Console
from typer import Argument, Exit, Option

from ..experiments import generator
from ..model.errors import InputError, counted
from ..model.instance import Instance, Rules
from ..reporting.terminal.console import print_paragraph
from ..simulation.replay import check_run
from .day_options import Arrivals, Output, Reading, RuleChanges, Seed, Terms, read_day
from .groups import with_groups
from .output import POLICY_FAILED, say


@with_groups
def generate(
    *,
    customers: Annotated[int, Option(metavar="N", help="Number of customers.")],
    output: Output,
    arrivals: Arrivals,
    load: Annotated[float, Option(metavar="F", help="Total demand in vehicle loads.")] = 1.0,
    layout: Annotated[str, Option(metavar="uniform|clustered", help="The map.")] = "uniform",
    window: Annotated[
        float | None, Option(metavar="T", help="Give each request a window of this width.")
    ] = None,
    seed: Seed = 0,
    rules: RuleChanges,
) -> None:
    """Make a random day as in the paper."""
    instance = generator.generate(
        customers,
        **arrivals.given(),
        load=load,
        layout=cast(generator.Layout, layout),
        rules=rules.applied(Rules()),
        seed=seed,
        window=window,
    )
    _save(instance, output)


@with_groups
def convert(
    file: Annotated[Path, Argument(help="JSON, VRPLIB or a table of orders.")],
    *,
    output: Output,
    seed: Seed = 0,
    reading: Reading,
    rules: RuleChanges,
    terms: Terms,
    arrivals: Arrivals,
) -> None:
    """Write any day as an instance file."""
    if output.resolve() in {path.resolve() for path in (file, reading.distances) if path}:
        raise InputError(f"{output} is the file being read; choose another name for -o")
    _save(read_day(file, reading, rules, terms, arrivals, seed), output)


def _save(instance: Instance, path: Path) -> None:
    from ..formats.json.instance import save_instance

    save_instance(instance, path)
    requests = counted(len(instance.all_requests), "request")
    late = len(instance.all_requests) - len(instance.requests)
    say(f"Wrote {path}: {requests}, {late} of them late, {counted(len(instance.events), 'event')}.")


@with_groups
def check(
    instance: Annotated[Path, Argument(help="The day, with the options given to compare.")],
    result: Annotated[Path, Argument(help="A result file.")],
    *,
    seed: Seed = 0,
    reading: Reading,
    rules: RuleChanges,
    terms: Terms,
    arrivals: Arrivals,
) -> None:
    """Replay a result against the rules."""
    from ..formats.json.result import load_result

    day, console = read_day(instance, reading, rules, terms, arrivals, seed), Console()
    runs = load_result(result).runs
    faults = [check_run(day, run) for run in runs if run.status == "ok"]
    verdicts = iter(faults)
    for run in runs:
        lines = next(verdicts) if run.status == "ok" else [f"{run.status}, so not checked"]
        for line in lines or ["keeps every rule"]:
            print_paragraph(console, f"{run.policy}: {line}")
    found = sum(map(len, faults))
    print_paragraph(console, f"{counted(len(faults), 'run')} checked, {counted(found, 'fault')}")
    if found or not faults:
        raise Exit(POLICY_FAILED)
