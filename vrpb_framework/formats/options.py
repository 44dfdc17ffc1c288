"""What the user says about a file beside its name, and how that overrides the file."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from attrs import evolve, frozen

from ..model.errors import InputError
from ..model.instance import Fleet, Rules
from ..model.validation import check_number
from .clock import start_time
from .distances import ROUNDINGS
from .files import FilePath
from .messages import at

_DECIMAL_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@frozen(kw_only=True)
class Options:
    """The keywords of `load`. None leaves the matter to the file.

    With `for_many_files`, an option that does not apply to a format is meant for the others.
    """

    capacity: float | None = None
    vehicles: int | Literal["unlimited"] | None = None
    splits: bool | None = None
    speed: float | None = None
    max_duration: float | None = None
    depot: str | None = None
    start: str | None = None
    distances: FilePath | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    columns: Mapping[str, str] | Sequence[str] | None = None
    rounding: str | None = None
    shortest_paths: bool = False
    for_many_files: bool = False

    def __attrs_post_init__(self) -> None:
        for name in ("capacity", "speed", "max_duration"):
            if (value := getattr(self, name)) is not None:
                check_number(_flag(name), value, positive=True)
        if self.vehicles not in (None, "unlimited"):
            check_number("--vehicles", self.vehicles, 1, whole=True)
        if self.decimal not in (None, *_DECIMAL_MARKS):
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r:.40}")
        if self.rounding not in (None, *ROUNDINGS):
            raise InputError(
                f"--rounding must be one of {', '.join(ROUNDINGS)}, not {self.rounding!r:.40}"
            )
        if self.distances is not None:
            self.refuse("rounding", "--distances gives a matrix")
        self.start_minutes()

    @property
    def decimal_mark(self) -> str | None:
        return None if self.decimal is None else _DECIMAL_MARKS[self.decimal]

    def start_minutes(self) -> float | None:
        with at("--start"):
            return None if self.start is None else start_time(self.start)

    def refuse(self, name: str, reason: str) -> None:
        if getattr(self, name) not in (None, {}, []) and not self.for_many_files:
            raise InputError(f"{_flag(name)} does not apply: {reason}")

    def fleet(self, *, per_hour: bool = False, **stated: Any) -> Fleet:
        """Return the fleet that a file states, with these options in place of its values.

        With `per_hour`, the speed option is in km/h while the day's times are minutes.
        """
        for name in ("capacity", "vehicles", "speed", "max_duration"):
            if (value := getattr(self, name)) is not None:
                stated[name] = None if value == "unlimited" else value
        if per_hour and self.speed is not None:
            stated["speed"] = self.speed / 60
        if stated.get("capacity") is None:
            raise InputError("the file does not say how much a vehicle holds; give --capacity")
        return Fleet(**stated)

    def rules(self, stated: Rules | None = None) -> Rules:
        rules = stated or Rules()
        return rules if self.splits is None else evolve(rules, splits=self.splits)


def _flag(name: str) -> str:
    return "--" + ("column" if name == "columns" else name.replace("_", "-"))
