"""How much slower one source tree is than another, on days without windows, parcels or prices.

    python examples/benchmarks/slowdown.py OLD NEW [--repeats N] [--only NAME]...

Each tree has a process of its own. They play each workload in turns, and the least CPU time of each
counts, that of child processes included. Exits with 1 if a target is missed.
"""

import argparse
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from targets import Targets
from workloads import ITERATIONS, WORKLOADS

MOST_FEWER_ITERATIONS = 5
MOST_SLOWER = 10


def started(tree):
    paths = os.pathsep.join([str(tree), str(tree / "plugins")])
    return subprocess.Popen(
        [sys.executable, Path(__file__).with_name("workloads.py"), tree],
        env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def cpu_seconds(player, name):
    print(name, file=player.stdin, flush=True)
    return float(player.stdout.readline() or sys.exit(f"{name} failed in {player.args[-1]}"))


def least_times(players, name, repeats):
    times = {player: [] for player in players}
    for turn in range(repeats):
        for player in players[:: -1 if turn % 2 else 1]:
            times[player].append(cpu_seconds(player, name))
    return [min(times[player]) for player in players]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--only", action="append", choices=WORKLOADS)
    args, targets = parser.parse_args(), Targets()
    with ExitStack() as stack:
        players = [stack.enter_context(started(tree.resolve())) for tree in (args.old, args.new)]
        for name in args.only or WORKLOADS:
            old, new = least_times(players, name, args.repeats)
            if name.startswith("iterations"):
                rates = f"{ITERATIONS / old:,.0f} to {ITERATIONS / new:,.0f} a second"
                fewer = 100 * (1 - old / new)
                targets.at_most(f"{name}: {rates}, % fewer", fewer, MOST_FEWER_ITERATIONS)
            else:
                slower = 100 * (new / old - 1)
                targets.at_most(f"{name}: {old:.2f} to {new:.2f} s, % slower", slower, MOST_SLOWER)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
