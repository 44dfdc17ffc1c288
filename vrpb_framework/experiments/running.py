"""Run one policy on one day, and turn whatever goes wrong into its row."""

import traceback
from functools import partial

from attrs import evolve

from ..model.errors import DeclinedError, InputError, PlanError, PolicyError
from ..model.instance import Instance
from ..model.result import Run
from ..policies.resolving import PolicyLike, files_of, label_of, resolve
from ..processes.worker import Worker
from ..simulation.asking import Watcher, cause_of
from ..simulation.dispatcher import Dispatcher, play
from .apart import run_apart

_LOADING = "loading"
_LOADING_SECONDS = 120.0


def name_of(policy: PolicyLike) -> str:
    return label_of(policy) if isinstance(policy, str) else resolve(policy).label


def run_here(
    instance: Instance, policy: PolicyLike, seed: int, time_limit: float | None, watch: Watcher
) -> Run:
    """Play a day in this process. Only bad input raises."""
    label = name_of(policy)
    try:
        watch(_LOADING)
        lineup = resolve(policy)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        return _failed(label, f"{_LOADING}: {cause_of(error)}", error)
    try:
        return play(Dispatcher(instance, lineup, seed=seed, time_limit=time_limit, _watch=watch))
    except DeclinedError as error:
        run = Run(policy=label, status="skipped", message=_without_name(error, label))
    except (PolicyError, PlanError) as error:
        run = _failed(label, _without_name(error, label), error.__cause__ or error)
    return evolve(run, options=lineup.options)


def check_spec(spec: str) -> None:
    """Raise an `InputError` if a policy's name or options are wrong.

    A file is loaded in a worker. If its code fails there, that is for its own row to report.
    """
    if not files_of(spec):
        _try_to_resolve(spec, lambda step: None)
        return
    with Worker() as worker:
        run_apart(worker, spec, partial(_try_to_resolve, spec), _LOADING_SECONDS)


def _try_to_resolve(spec: str, watch: Watcher) -> None:
    try:
        watch(_LOADING)
        resolve(spec)
    except InputError:
        raise
    except (Exception, SystemExit):
        return


def _without_name(error: Exception, label: str) -> str:
    return str(error).removeprefix(f"policy `{label}`").lstrip(",: ")


def _failed(label: str, message: str, error: BaseException) -> Run:
    trace = "".join(traceback.format_exception(error))
    return Run(policy=label, status="failed", message=message, traceback=trace)
