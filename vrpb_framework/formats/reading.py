"""Any instance file in, an `Instance` out."""

import re
from pathlib import Path
from typing import Any, Literal

from attrs import asdict, evolve

from ..model.instance import Instance
from .decoding import decode
from .files import FilePath, read_bytes
from .instance_json import instance_from_data
from .json_reading import parse_json
from .options import Options
from .places import in_file
from .summary import in_km_and_minutes, summary
from .tables.delimited import text_grids
from .tables.orders import read_orders
from .tables.road_matrix import read_road_matrix
from .tables.sites import site_called
from .tables.workbook import is_workbook, workbook_grids
from .vrplib.parsing import looks_like_vrplib
from .vrplib.reader import read_vrplib

_JSON_START = re.compile(r'\s*+(\[\s*+)?\{\s*+"')
_VRPLIB_SUFFIXES = {".vrp", ".vrpspd", ".vrpb", ".sdvrp"}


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
        instance, notes = _read(Path(path), options)
    return instance, summary(Path(path).name, instance, notes)


def _read(path: Path, options: Options) -> tuple[Instance, list[str]]:
    data = read_bytes(path)
    # A file's name need not be valid text, but an instance's must.
    name = path.stem.encode(errors="replace").decode()
    if is_workbook(data):
        if options.distances is None:
            options.refuse("encoding", "a workbook states its own")
        return read_orders(workbook_grids(data, options.sheet), name, options)
    options.refuse("sheet", "this is not an xlsx workbook")
    text, notes = decode(data, options.encoding)
    instance, more = _read_text(text, path.suffix.lower(), name, options)
    return instance, more + notes


def _read_text(text: str, suffix: str, name: str, options: Options) -> tuple[Instance, list[str]]:
    if _JSON_START.match(text) or (suffix == ".json" and not looks_like_vrplib(text)):
        return overridden(instance_from_data(parse_json(text), name), [], options)
    if looks_like_vrplib(text) or suffix in _VRPLIB_SUFFIXES:
        return overridden(*read_vrplib(text, name, options), options)
    return read_orders(text_grids(text), name, options)


def overridden(
    instance: Instance, notes: list[str], options: Options
) -> tuple[Instance, list[str]]:
    """Apply the options to a file that describes a whole day by itself."""
    if options.start is not None:
        instance = evolve(instance, start=options.start_minutes())
    changes: dict[str, Any] = {
        "fleet": options.fleet(per_hour=in_km_and_minutes(instance), **asdict(instance.fleet)),
        "rules": options.rules(instance.rules),
    }
    if options.depot is not None:
        changes["depot"] = site_called(options.depot, [site.id for site in instance.sites])
    if options.distances is None:
        options.refuse("decimal", "this format always has a decimal point")
    else:
        changes["distances"], more = read_road_matrix(options.distances, instance.sites, options)
        notes = notes + more
    return evolve(instance, **changes), notes
