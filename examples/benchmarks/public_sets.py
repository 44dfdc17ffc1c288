"""The public benchmark files, each read as its best-known value assumes."""

import csv
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from attrs import evolve

from vrpb_framework import load

WITH_WINDOWS = ("solomon", "homberger", "wang-chen", "jd", "prizes")
WITH_FLEETS = ("mixed-fleet", "depots", "reload")
SETS = ("dethloff", "gehring", "vrpb", "split", "cvrp", *WITH_WINDOWS, *WITH_FLEETS, "skills")
_UNLIMITED_FLEET = ("dethloff", "gehring", "vrpb", "split", "wang-chen")
# Its published values rank by the fewest vehicles first.
_FIXED_COST = {"wang-chen": 2000.0}


@dataclass(frozen=True)
class Case:
    path: Path
    best_known: float
    rounding: str
    seconds: float

    @property
    def name(self):
        return f"{self.path.parent.name}/{self.path.name}"

    def day(self):
        folder = self.path.parent.name
        vehicles = "unlimited" if folder in _UNLIMITED_FLEET else None
        day = load(self.path, vehicles=vehicles, rounding=self.rounding or None)
        fleet = evolve(day.fleet, fixed_cost=_FIXED_COST.get(folder, day.fleet.fixed_cost))
        return evolve(day, name=f"{folder}-{self.path.stem}", fleet=fleet)

    def gap(self, cost):
        return 100 * (cost / self.best_known - 1)


def cases(benchmarks, name, patterns=None):
    """Return a set's files, or those of them whose `folder/name` fits one of the patterns."""
    with (benchmarks / "best-known.csv").open(encoding="utf-8") as file:
        return [
            Case(
                benchmarks / row["file"],
                float(row["best_known"]) * float(row["divide_result_by"]),
                row["rounding"],
                float(row["seconds"]),
            )
            for row in csv.DictReader(file)
            if row["file"].startswith(f"{name}/")
            and any(fnmatch(row["file"], f"*{pattern}*") for pattern in patterns or [""])
        ]
