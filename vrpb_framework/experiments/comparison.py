"""Several policies on one day."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial

from attrs import evolve

from ..model.instance import Instance
from ..model.result import Result, Run
from ..policies.base import Policy
from ..policies.calling import WrappedPolicy
from ..policies.registry import installed
from ..policies.resolving import PolicyLike
from ..processes.worker import Worker
from ..simulation.dispatcher import check_settings, morning
from . import hindsight as reference
from .apart import patience, run_apart
from .running import check_spec, name_of, run_here
from .versions import versions


def compare(
    instance: Instance,
    policies: Iterable[PolicyLike] | PolicyLike | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    hindsight: bool = False,
    progress: Callable[[str, str], None] | None = None,
) -> Result:
    """Play the same day with each policy; by default, with every installed one.

    A policy given by name runs in a process of its own, where a crash or a hang costs only its
    row. One given as an object runs in this process, where a debugger can follow it. `progress`
    is told each policy's name and step as it begins.
    """
    chosen = _listed(policies)
    check_settings(seed, time_limit)
    if instance.initial_routes is not None:
        morning(instance)
    for policy in chosen:
        if isinstance(policy, str):
            check_spec(policy)

    def run(day: Instance, policy: PolicyLike, title: str = "{}") -> Run:
        label = name_of(policy)
        watch = partial(progress or (lambda name, step: None), title.format(label))
        job = partial(run_here, day, policy, seed, time_limit)
        if not isinstance(policy, str):
            return job(watch)
        with Worker() as worker:
            return run_apart(worker, label, job, patience(time_limit), watch)

    runs = _told_apart([run(instance, policy) for policy in chosen])
    result = Result(
        instance=instance.name, runs=runs, seed=seed, time_limit=time_limit, versions=versions()
    )
    if not hindsight:
        return result
    play = partial(run, title="hindsight ({})")
    best, is_bound = reference.hindsight(instance, play, result.best)
    return evolve(result, hindsight=best, hindsight_is_bound=is_bound)


def _listed(policies: Iterable[PolicyLike] | PolicyLike | None) -> list[PolicyLike]:
    if policies is None:
        return list(installed().names(Policy))
    if isinstance(policies, str | Policy | WrappedPolicy | type):
        return [policies]
    return list(policies)


def _told_apart(runs: list[Run]) -> tuple[Run, ...]:
    """Number the runs that share a name, from the second on."""
    seen: Counter[str] = Counter()
    named = []
    for run in runs:
        seen[run.policy] += 1
        count = seen[run.policy]
        named.append(run if count == 1 else evolve(run, policy=f"{run.policy} #{count}"))
    return tuple(named)
