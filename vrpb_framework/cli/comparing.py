"""`vrpb compare`."""

import sys
from pathlib import Path
from typing import Annotated

from attrs import evolve, frozen
from typer import Argument, Exit, Option

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.result import Result
from .day_options import DayOptions, Seed
from .groups import with_groups
from .output import POLICY_FAILED, debug_workers, load_plugins, progress, say, stdout_guarded
from .reading_days import read_day


@frozen
class Files:
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw: png, svg or pdf.")] = None
    html: Annotated[Path | None, Option(metavar="FILE", help="Write an offline page.")] = None
    routes_csv: Annotated[Path | None, Option(metavar="FILE", help="Write the stop lists.")] = None
    sol: Annotated[Path | None, Option(metavar="FILE", help="Write the best run for VRPLIB.")] = (
        None
    )

    def check(self, *inputs: Path | None) -> None:
        """Fail before the long work if a file cannot, or must not, be written."""
        from ..formats.files import check_writable
        from ..reporting.pictures.plots import check_plot_path

        if self.plot is not None:
            check_plot_path(self.plot)
        taken = {path.resolve() for path in inputs if path is not None}
        for path in filter(None, (self.plot, self.html, self.routes_csv, self.sol)):
            check_writable(path)
            if path.resolve() in taken:
                raise InputError(f"{path} would overwrite another file of this command")
            taken.add(path.resolve())

    def check_day(self, instance: Instance) -> None:
        if self.sol is not None:
            from ..experiments.solutions import check_fits_solution
            from ..formats.messages import at

            with at("--sol"):
                check_fits_solution(instance)

    def write(self, instance: Instance, result: Result) -> None:
        from ..reporting.page.html import save_html
        from ..reporting.pictures.plots import save_plot
        from ..reporting.stop_lists import save_routes_csv

        for path, write in (
            (self.routes_csv, save_routes_csv),
            (self.plot, save_plot),
            (self.html, save_html),
            (self.sol, _save_best),
        ):
            if path is not None:
                write(instance, result, path)
                say(f"Wrote {path}", "dim")


def _save_best(instance: Instance, result: Result, path: Path) -> None:
    from ..experiments.solutions import save_solution

    if result.best is None:
        raise InputError(f"{path}: no policy finished, so there is no solution to write")
    save_solution(instance, result.best, path)


@with_groups
def compare(
    file: Annotated[
        Path | None, Argument(help="JSON, a benchmark file or a table [a case of the paper].")
    ] = None,
    *,
    policy: Annotated[
        list[str] | None,
        Option(
            "--policy",
            "-p",
            metavar="NAME[:key=value,...]",
            help="A policy, or FILE.py:Class; repeat for more [all installed].",
        ),
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds a decision.")] = None,
    seed: Seed = 0,
    hindsight: Annotated[bool, Option("--hindsight", help="Add the day known in full.")] = False,
    routes: Annotated[bool, Option("--routes", help="Print each leg with its loads.")] = False,
    json: Annotated[bool, Option("--json", help="Print the result file and nothing else.")] = False,
    debug: Annotated[bool, Option("--debug", help="Show failed policies' tracebacks.")] = False,
    files: Files,
    options: DayOptions,
) -> None:
    """Play one day with several policies, and compare them."""
    from ..experiments import comparison
    from ..formats.json.result import result_to_json
    from ..reporting.terminal.comparison_table import print_result

    files.check(file, *options.files)
    instance = read_day(file, options, seed)
    files.check_day(instance)
    load_plugins()
    debug_workers(debug)
    with stdout_guarded(), progress() as report:
        result = comparison.compare(
            instance,
            policy or None,
            seed=seed,
            time_limit=time_limit,
            hindsight=hindsight,
            progress=lambda name, step: report(f"{name}: {step}", 0, None),
        )
    failed = [run for run in result.runs if run.status == "failed"]
    for run in failed:
        if debug and run.traceback:
            say(f"{run.policy}:\n{run.traceback}")
        elif json:
            say(f"{run.policy} failed: {run.message}", "red")
    if not debug:
        result = evolve(result, runs=tuple(evolve(run, traceback=None) for run in result.runs))
    if json:
        sys.stdout.buffer.write(result_to_json(result).encode(errors="backslashreplace"))
        sys.stdout.flush()
    else:
        print_result(instance, result, routes=routes)
    files.write(instance, result)
    if failed:
        raise Exit(POLICY_FAILED)
