"""Time the commands from start to exit, as a user meets them.

    python examples/benchmarks/commands.py

Exits with 1 if a target is missed.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from targets import Targets
from timed import vrpb

PAPER = ("greedy-static", "greedy-dynamic", "milp-static", "milp-dynamic")


def usual(repeats, *arguments):
    """Return the median seconds and the largest peak, after a run that fills the caches."""
    _, *runs = (vrpb(*arguments) for _ in range(repeats + 1))
    return median(run.seconds for run in runs), max(run.peak_mb for run in runs)


def main():
    targets = Targets()
    for command in ("--help", "policies"):
        targets.at_most(f"vrpb {command}, s", usual(9, command)[0], 0.5)
    four = [word for name in PAPER for word in ("-p", name)]
    targets.at_most("the paper's four policies, s", usual(3, "compare", *four)[0], 10)
    with tempfile.TemporaryDirectory() as folder:
        day = Path(folder, "day.json")
        vrpb("generate", "--customers", 5000, "--waves", 20, "--load", 50, "-o", day)
        seconds, peak = usual(3, "compare", day, "-p", "greedy-dynamic")
    targets.at_most("greedy-dynamic, 5,000 customers, 20 events, s", seconds, 5)
    targets.at_most("its largest process, MB", peak, 1000)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
