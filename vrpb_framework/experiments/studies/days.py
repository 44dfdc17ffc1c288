"""The days of a study, numbered from 1: all replications of the first cell, then the next."""

from pathlib import Path

from attrs import evolve, frozen

from ...formats.reading import load
from ...model.errors import InputError
from ...model.instance import Instance, Rules
from ...simulation.dispatcher import morning
from ..dynamism import make_dynamic, without_static_limits
from ..generator import generate
from .study import Cell, Study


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
            day = generate(**cell, rules=self.rules, seed=self.seed)
        elif cell["dod"]:
            day = make_dynamic(self.source, cell["dod"], cell["waves"], cell["timing"], self.seed)
        else:
            day = self.source
        return evolve(day, name=f"day-{self.number}")


class Days:
    """Reads the study's files once, and checks that every cell can be made from them."""

    def __init__(self, study: Study) -> None:
        self._study, self._cells = study, study.cells
        self._sources = {Path(file).name: self._read(file) for file in study.files}

    def _read(self, file: str) -> Instance:
        study = self._study
        instance = load(file, capacity=study.capacity)
        try:
            morning(instance)
            if not any(study.factors["dod"]):
                return instance
            make_dynamic(instance, dod=0)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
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
