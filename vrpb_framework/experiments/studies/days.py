"""The days of a study, numbered from 1: all replications of the first cell, then the next."""

import json
import re
import shlex
from pathlib import Path

from attrs import frozen

from ...formats.messages import at
from ...formats.notes import warn
from ...formats.reading import read_instance
from ...model.errors import InputError
from ...model.instance import Instance
from ...model.terms import Costs, Rules
from ...simulation.dispatcher import morning
from ..dynamism import make_dynamic, without_static_limits
from ..generator import generate
from ..past_days import check_past_days
from .further_factors import costs_with, factors_without_effect, given_levels, with_levels
from .study import READING_KEYS, Cell, Study

_ONLY_IN_CONVERT = (
    "distances",
    "durations",
    "start",
    "shift",
    "fleet",
    "no_shared_goods",
    "days",
    "day_length",
    "traffic",
)
_FLAG = re.compile(
    r"""(?<![^ (])--(?:column (?P<choice>(?:'[^']*'|"'")+|[^\s'"]+=[^\s'"]+)"""
    r"|(?P<key>rounding|decimal|dates) (?P<value>none|point|comma|dmy|mdy|ymd)|(?P<name>[a-z-]+))"
)


@frozen
class Recipe:
    """All that a worker needs to make one day."""

    number: int
    replication: int
    seed: int
    cell: Cell
    rules: Rules | None
    source: Instance | None

    def make(self) -> Instance:
        cell = self.cell
        if self.source is None:
            given = given_levels(cell)
            costs = costs_with(Costs(), given)
            if cell.get("days") == 1:  # Its notice is meant for the cells with more days.
                given["notice"] = 0
            return generate(**given, costs=costs, rules=self.rules, seed=self.seed)
        day = self.source
        if cell["dod"] or cell.get("past_days"):
            arrivals = cell["dod"], cell["waves"], cell["timing"], self.seed
            day = make_dynamic(day, *arrivals, past_days=cell.get("past_days", 0))
        return with_levels(day, cell, self.seed)


class Days:
    """Reads the study's files once, and checks that every cell can be made from them."""

    def __init__(self, study: Study) -> None:
        self._study, self._cells = study, study.cells
        self._sources = {Path(file).name: self._read(file) for file in study.files}

    def _read(self, file: str) -> Instance:
        study = self._study
        keys = {key: getattr(study, key) for key in ("capacity", *READING_KEYS)}
        try:
            instance, _, warnings = read_instance(file, **keys, for_many_files=True)
        except InputError as error:
            raise InputError(_with_keys(str(error))) from None
        for warning in warnings:
            warn(_with_keys(warning))
        with at(file):
            morning(instance)
            for factor, reason in factors_without_effect(instance, study.factors):
                warn(f"{file}: {factor} changes nothing, as {reason}")
            if not any(study.factors["dod"]):
                return instance
            make_dynamic(instance, dod=0)
            check_past_days(max(study.generate.past_days, default=0), len(instance.requests))
        # Lifted for dod = 0 as well, or that level would differ from the others in more than dod.
        return instance if study.keep_limits else without_static_limits(instance)

    def recipe(self, number: int) -> Recipe:
        study = self._study
        if not 1 <= number <= len(self._cells) * study.replications:
            raise InputError(f"the study has days 1 to {study.days}, and no day {number}")
        index, replication = divmod(number - 1, study.replications)
        cell = self._cells[index]
        source = self._sources[cell["file"]] if study.files else None
        seed = study.seed_of(cell, replication + 1)
        return Recipe(number, replication + 1, seed, cell, study.rules, source)


def _with_keys(message: str) -> str:
    """Turn the flags that a reader advises into what a study, which has none of them, can say."""

    def key(match: re.Match[str]) -> str:
        if match["choice"]:
            text = shlex.split(match["choice"])[0]
            left, _, right = (
                text.rpartition("=") if text.endswith("=ignore") else text.partition("=")
            )
            left = left if re.fullmatch(r"[\w-]+", left, re.ASCII) else _toml_text(left)
            return f"columns.{left} = {_toml_text(right)}"
        if match["key"]:
            return f'{match["key"]} = "{match["value"]}"'
        name = {"column": "columns"}.get(match["name"], match["name"].replace("-", "_"))
        if name == "shortest_paths":
            return f"{name} = true"
        if name in ("capacity", *READING_KEYS):
            return f"the key {name}"
        return f"{match[0]} to vrpb convert" if name in _ONLY_IN_CONVERT else match[0]

    return _FLAG.sub(key, message)


def _toml_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
