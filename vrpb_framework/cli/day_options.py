"""The options that say how to read a day, and what to change in it."""

from pathlib import Path
from typing import Annotated, Any

from attrs import asdict, astuple, evolve, frozen
from typer import Option

from ..experiments.dynamism import DEFAULT_DOD, DEFAULT_TIMING, make_dynamic, without_static_limits
from ..model.errors import InputError, counted
from ..model.instance import Instance
from ..model.validation import check_number
from ..simulation.dispatcher import morning
from .output import say, show_warning

Seed = Annotated[int, Option(metavar="N", help="Seed of all random choices.")]
Output = Annotated[Path, Option("--output", "-o", metavar="FILE", help="The JSON file to write.")]


def _value(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, show_default=False)


@frozen
class Reading:
    capacity: Annotated[float | None, _value("Q", "What a vehicle holds.")] = None
    vehicles: Annotated[str | None, _value("N|unlimited", "The fleet; of each type or depot.")] = (
        None
    )
    speed: Annotated[float | None, _value("V", "km/h with lat/lon [40], else per time unit.")] = (
        None
    )
    max_duration: Annotated[float | None, _value("T", "The longest that one is out.")] = None
    depot: Annotated[str | None, _value("ID", "The site that is the depot.")] = None
    start: Annotated[str | None, _value("HH:MM", "The clock time of time 0 [08:00].")] = None
    distances: Annotated[Path | None, _value("FILE", "A road matrix.")] = None
    encoding: Annotated[str | None, _value("NAME", "The file's encoding, if in doubt.")] = None
    decimal: Annotated[str | None, _value("point|comma", "The decimal mark, if in doubt.")] = None
    sheet: Annotated[str | None, _value("NAME", "The sheet of a workbook.")] = None
    column: Annotated[
        list[str] | None, _value("ROLE=NAME", "A column's role, or NAME=ignore; repeatable.")
    ] = None
    rounding: Annotated[
        str | None, _value("HOW", "Of distances: none, nearest, dimacs or exact.")
    ] = None
    shortest_paths: Annotated[
        bool, Option("--shortest-paths", help="Take the shortest ways through a matrix.")
    ] = False
    cutoff: Annotated[
        float | None, _value("F", "Kilby's files: requests after this share are known at once.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Return the keywords of `load`."""
        count = (self.vehicles or "").strip().lower()
        if self.vehicles is not None and count != "unlimited" and not count.isdecimal():
            raise InputError(f"--vehicles must be a whole number or unlimited, not {count!r}")
        keywords = asdict(self)
        keywords["columns"] = keywords.pop("column")
        return keywords | {"vehicles": int(count[:18]) if count.isdecimal() else count or None}


@frozen
class RuleChanges:
    splits: Annotated[bool | None, Option(help="Serve a request over several stops.")] = None
    handovers: Annotated[bool | None, Option(help="Leave load for another vehicle.")] = None
    surplus: Annotated[bool | None, Option(help="Bring undelivered goods home.")] = None
    linehaul_first: Annotated[bool | None, Option(help="No delivery after a pickup.")] = None
    pickup_only_routes: Annotated[bool | None, Option(help="Routes with no delivery.")] = None
    pass_through: Annotated[bool | None, Option(help="Stops without work, as short cuts.")] = None
    shared_goods: Annotated[bool | None, Option(help="Goods suit anyone; else parcels.")] = None
    promises: Annotated[bool | None, Option(help="A planned request stays planned.")] = None


@frozen
class Terms:
    durations: Annotated[Path | None, _value("FILE", "A matrix of travel times.")] = None
    durations_unit: Annotated[str | None, _value("s|min|h", "Its unit, if in doubt.")] = None
    shift: Annotated[str | None, _value("FROM-TO", "As 08:00-17:00, or in numbers.")] = None
    fleet: Annotated[Path | None, _value("FILE", "A table with a row for each type.")] = None
    reload: Annotated[float | None, _value("T", "Let vehicles leave again, T after a trip.")] = None
    deadline: Annotated[float | None, _value("T", "Start each request within T of its reveal.")] = (
        None
    )
    fixed_cost: Annotated[float | None, _value("C", "Of each vehicle used [0].")] = None
    distance_cost: Annotated[float | None, _value("C", "Of a unit of distance [1].")] = None
    time_cost: Annotated[float | None, _value("C", "Of a unit of time on duty [0].")] = None
    response_cost: Annotated[
        float | None, _value("C", "Of a unit of time from reveal to completion [0].")
    ] = None
    lateness_cost: Annotated[
        float | None, _value("C", "Of a unit of time late; makes windows soft.")
    ] = None
    unserved_cost: Annotated[
        float | None, _value("C", "Of a request left out; makes all optional.")
    ] = None

    def __attrs_post_init__(self) -> None:
        if self.deadline is not None:
            check_number("--deadline", self.deadline)

    def keywords(self) -> dict[str, Any]:
        """Return those that are keywords of `load`. A deadline waits for the reveal times."""
        return {name: value for name, value in asdict(self).items() if name != "deadline"}


@frozen
class Arrivals:
    dod: Annotated[
        float | None, _value("F", f"Share of requests revealed late [{DEFAULT_DOD}].")
    ] = None
    waves: Annotated[int | None, _value("N", "Number of events that reveal them [1].")] = None
    timing: Annotated[
        float | None,
        _value("F", f"Their start, as a share of the morning plan [{DEFAULT_TIMING}]."),
    ] = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@frozen
class DayOptions:
    reading: Reading
    rules: RuleChanges
    terms: Terms
    arrivals: Arrivals

    @property
    def files(self) -> tuple[Path | None, ...]:
        return self.reading.distances, self.terms.durations, self.terms.fleet


def read_day(file: Path | None, options: DayOptions, seed: int) -> Instance:
    """Return the day that a command works on, saying what was read, assumed and changed."""
    from ..experiments.paper.cases import table10_case
    from ..formats.messages import in_file
    from ..formats.reading import read_instance

    reading, rules, terms, arrivals = astuple(options, recurse=False)
    keywords = reading.keywords() | asdict(rules) | terms.keywords()
    if file is None:
        say("No file given: playing a 20-customer case of Table 10 in Mitra (2012).", "dim")
        instance = with_keywords(table10_case(15, 3), keywords)
    else:
        instance, line, warnings = read_instance(file, **keywords)
        say(line, "dim")
        for warning in warnings:
            show_warning(warning)
    if arrivals.given():
        static, instance = instance, make_dynamic(instance, **arrivals.given(), seed=seed)
        if instance is not static:
            instance = _lifted(instance, reading, rules)
    if terms.deadline is not None:
        instance = _with_deadline(instance, terms.deadline)
    if instance.initial_routes is not None:
        with in_file(file):
            morning(instance)
    return instance


def with_keywords(instance: Instance, keywords: dict[str, Any]) -> Instance:
    """Change a day that came from no file as `load` would."""
    from ..formats.notes import WarningNote
    from ..formats.options import Options
    from ..formats.reading import with_options

    instance, notes = with_options(instance, [], Options(**keywords))
    for note in notes:
        if isinstance(note, WarningNote):
            show_warning(note)
    return instance


def _with_deadline(instance: Instance, deadline: float) -> Instance:
    from ..experiments.windows import with_deadline
    from ..formats.messages import at

    with at("--deadline"):
        limited = with_deadline(instance, deadline)
    count = sum(request.latest is None for request in instance.all_requests)
    say(f"Gave {counted(count, 'request')} a deadline {deadline:g} after the reveal.", "dim")
    return limited


def _lifted(instance: Instance, reading: Reading, rules: RuleChanges) -> Instance:
    free = without_static_limits(instance)
    if reading.vehicles is None and free.fleet != instance.fleet:
        limit = instance.fleet.vehicles
        say(f"Lifted the fleet limit for the late requests; --vehicles {limit} keeps it.", "dim")
        instance = evolve(instance, fleet=free.fleet)
    if rules.pickup_only_routes is None and free.rules != instance.rules:
        say("Lifted the ban on pickup-only routes; --no-pickup-only-routes keeps it.", "dim")
        instance = evolve(instance, rules=free.rules)
    return instance
