"""Throughput, speed-up and memory of studies.

    python examples/benchmarks/studies.py

Exits with 1 if a target is missed.
"""

import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from targets import Targets
from timed import vrpb

from vrpb_framework import Grid, Study, make_policy, run_study

GREEDY = ["greedy-static", "greedy-dynamic"]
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


def main():
    targets = Targets()
    make_policy("search").prepare()
    with tempfile.TemporaryDirectory() as folder:
        targets.at_most("10,000 greedy runs, s", seconds(folder, GREEDY, 20, 5000, 2), 60)
        one, two = (seconds(folder, ["search"], 50, 200, jobs) for jobs in (1, 2))
        targets.note("200 search runs on one worker, s", one)
        targets.at_least("two workers against one, times as fast", one / two, 1.7)
        with ProcessPoolExecutor(1) as fresh:
            early, late, summed = fresh.submit(parent_peaks, Path(folder, "large")).result()
    targets.note("the parent after 10,000 runs, MB", early)
    targets.at_most("the parent after 100,000 runs, MB", late, early + MOST_GROWTH_MB)
    targets.note("with the summary made, SciPy loaded, MB", summed)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
