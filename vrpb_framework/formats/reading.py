"""Any instance file in, an `Instance` out."""

from pathlib import Path
from typing import Any, Literal

from attrs import asdict

from ..model.instance import Instance
from .decoding import decode
from .files import FilePath, read_bytes
from .instance_json import instance_from_data
from .json_reading import parse_json
from .options import Options
from .places import in_file
from .summary import summary


def load(
    path: FilePath,
    *,
    capacity: float | None = None,
    vehicles: int | Literal["unlimited"] | None = None,
    splits: bool | None = None,
    speed: float | None = None,
    max_duration: float | None = None,
    depot: str | None = None,
    start: str | None = None,
    distances: FilePath | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> Instance:
    """Read an instance file, a VRPLIB file or a table of orders.

    The keywords override the file, and a table needs `capacity`. `speed` is km/h for a table with
    lat and lon, and otherwise distance per unit of time. `start` is a time of day such as "08:00".
    `distances` names a road matrix. `decimal` is "point" or "comma". Raises `InputError`.
    """
    instance, _ = read_instance(
        path,
        capacity=capacity,
        vehicles=vehicles,
        splits=splits,
        speed=speed,
        max_duration=max_duration,
        depot=depot,
        start=start,
        distances=distances,
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
    )
    return instance


def read_instance(path: FilePath, **keywords: Any) -> tuple[Instance, str]:
    """Do as `load` does, and also return one line that says what was read and assumed."""
    options = Options(**keywords)
    with in_file(path):
        text, notes = decode(read_bytes(path), options.encoding)
        instance = instance_from_data(parse_json(text), Path(path).stem)
        fleet = options.fleet(**asdict(instance.fleet))
        instance = options.applied_to(instance, fleet=fleet)
    return instance, summary(Path(path).name, instance, notes)
