"""Keep a live day in a file, and go on with it in another process."""

from os import PathLike

from ..formats.json.saved_day import read_saved_day, write_saved_day
from ..formats.messages import at
from ..model.errors import InputError
from ..policies.resolving import PolicyLike, files_of, resolve
from ..simulation.dispatcher import Dispatcher, restore, snapshot


def save_day(day: Dispatcher, path: str | PathLike[str]) -> None:
    """Write a day in progress to a JSON file. What a policy object remembers is not saved."""
    write_saved_day(snapshot(day), path)


def load_day(path: str | PathLike[str], policy: PolicyLike | None = None) -> Dispatcher:
    """Resume a saved day with its installed policy, or with the one given."""
    saved = read_saved_day(path)
    try:
        if policy is None and saved.policy is not None:
            policy = _installed(saved.policy)
        return restore(saved, policy)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _installed(spec: str) -> PolicyLike:
    advice = f"pass the policy `{spec}` to load_day"
    if files_of(spec):  # Opening a data file must never run code that it points to.
        raise InputError(f"a saved day cannot name a Python file; {advice}")
    with at(advice):
        return resolve(spec)
