"""Throughput, speed-up and memory of studies.

    python examples/benchmarks/studies.py [--only throughput|speed_up|memory]...

Exits with 1 if a target is missed.
"""

import argparse
import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from targets import Targets
from timed import vrpb

from vrpb_framework import Grid, Study, run_study

GREEDY = ["greedy-static", "greedy-dynamic"]
SEARCH_RUNS = 60
MOST_GROWTH_MB = 20


def seconds(folder, policies, customers, replications, jobs):
    path = Path(tempfile.mkdtemp(dir=folder), "study.toml")
    path.write_text(
        f"policies = {policies}\nreplications = {replications}\n"
        f"[generate]\ncustomers = [{customers}]\n"
    )
    return vrpb("study", path, "--out", path.parent / "out", "--jobs", jobs).seconds


def parent_peaks(out):
    """Return the parent's peak MB after 10,000 runs, after 100,000, and with the summary made."""
    peaks = []

    def note():
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)

    study = Study(policies=GREEDY, replications=50_000, generate=Grid(customers=20))
    run_study(study, out, jobs=2, progress=lambda done, total: done in (10_000, total) and note())
    note()
    return peaks


def throughput(folder, targets):
    targets.at_most("10,000 greedy runs, s", seconds(folder, GREEDY, 20, 5000, 2), 60)


def speed_up(folder, targets):
    """Two studies that share nothing, each with half the runs, show what the machine allows."""
    search = partial(seconds, folder, ["search"], 100)
    one, two = search(SEARCH_RUNS, 1), search(SEARCH_RUNS, 2)
    with ThreadPoolExecutor(2) as threads:
        apart = max(threads.map(search, [SEARCH_RUNS // 2] * 2, [1, 1]))
    targets.note(f"{SEARCH_RUNS} search runs on one worker, s", one)
    targets.at_least("two workers against one, times as fast", one / two, 1.7)
    targets.note("two separate studies against one, times as fast", one / apart)


def memory(folder, targets):
    with ProcessPoolExecutor(1) as fresh:
        early, late, summed = fresh.submit(parent_peaks, Path(folder, "large")).result()
    targets.note("the parent after 10,000 runs, MB", early)
    targets.at_most("the parent after 100,000 runs, MB", late, early + MOST_GROWTH_MB)
    targets.note("with the summary made, SciPy loaded, MB", summed)


def main():
    parts = {part.__name__: part for part in (throughput, speed_up, memory)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", action="append", choices=parts)
    names, targets = parser.parse_args().only or parts, Targets()
    # Compile elsewhere: numba in this process would hide a growing parent under its own peak.
    vrpb("compare", "-p", "search")
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            parts[name](folder, targets)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
