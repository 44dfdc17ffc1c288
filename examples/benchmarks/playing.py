"""Play a day, check the result, and keep it for an audit."""

import re

from vrpb_framework import Result, check_run, save_instance, save_result, simulate


class UnsoundRunError(Exception):
    """A run broke a rule, or left out a request that had to be served."""


def play(day, policy, seed, seconds, folder):
    return checked(day, simulate(day, policy, seed=seed, time_limit=seconds), seed, folder)


def stem(folder, day, policy, seed):
    return folder / re.sub(r"[^\w+-]", "-", f"{day.name}-{policy}-{seed}")


def checked(day, run, seed, folder, *, may_miss=False):
    if folder:
        save(day, [run], seed, stem(folder, day, run.policy, seed))
    if faults := check_run(day, run):
        raise UnsoundRunError(faults[0])
    if run.missed and not may_miss:
        raise UnsoundRunError(f"{run.missed} requests are not served")
    return run


def save(day, runs, seed, stem):
    """Write an instance file and a result file, and return their paths."""
    paths = f"{stem}.json", f"{stem}.result.json"
    save_instance(day, paths[0])
    save_result(Result(instance=day.name, runs=tuple(runs), seed=seed), paths[1])
    return paths
