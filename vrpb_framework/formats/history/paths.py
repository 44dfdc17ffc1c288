"""Which files `--history` names."""

import os
from collections.abc import Iterable
from pathlib import Path

from ...model.errors import InputError
from ...model.limits import MAX_PAST_DAYS
from ..files import FilePath
from ..messages import check_limit, in_file
from ..options import HistoryOption


def past_files(given: HistoryOption, others: Iterable[FilePath | None] = ()) -> list[Path]:
    """A folder stands for its files by name, without hidden ones and the command's `others`."""
    taken = {os.path.realpath(path) for path in others if path is not None}
    names = given if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]
    files: list[Path] = []
    for name in names:
        if not isinstance(name, str | os.PathLike) or name == "":
            raise InputError(f"--history takes the names of files or folders, not {name!r:.40}")
        path = Path(name)
        files += _inside(path, taken) if os.path.isdir(path) else [path]  # noqa: PTH112
        check_limit(len(files), MAX_PAST_DAYS, "past days")
    return files


def _inside(folder: Path, taken: set[str]) -> list[Path]:
    with in_file(folder):
        try:
            # An open workbook has a lock file beside it, whose name begins with ~$.
            shown = [p for p in folder.iterdir() if not p.name.startswith((".", "~$"))]
            files = [p for p in shown if p.is_file() and os.path.realpath(p) not in taken]
        except OSError as error:
            raise InputError(f"cannot be read: {str(error.strerror).lower()}") from None
        if not files:
            raise InputError("the folder has no file of a past day")
    return sorted(files)
