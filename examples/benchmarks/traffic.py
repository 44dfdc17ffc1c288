"""What rush hours cost the search, in iterations a second.

    python examples/benchmarks/traffic.py [--turns N] [--iterations N]

Each static day is planned with and without rush hours in turns, and the least CPU time of each
counts. Exits with 1 if a target is missed.
"""

import argparse
import sys
import time

from attrs import evolve
from targets import Targets

from vrpb_framework import Costs, Dispatcher, Rules, Traffic, generate

SHIFT = {"shift": (0, 480)}
KINDS = {
    "no limit on time": {},
    "a duration limit": {"max_duration": 150},
    "a shift": {"shift": (0, 200)},
    "windows": SHIFT | {"window": 60},
    "windows and a duration limit": SHIFT | {"window": 60, "max_duration": 150},
    "windows and time costs": SHIFT | {"window": 60, "time_cost": 0.5},
    "soft windows and a response cost": {"window": 60, "costs": Costs(response=0.1, lateness=1)},
    "windows, whole parcels": SHIFT | {"window": 60, "rules": Rules(False, shared_goods=False)},
    "windows and vans that reload": SHIFT | {"window": 120, "vehicles": 10, "reload": 10},
    "a week, with a change every 15 minutes": {"days": 5, "notice": 4},
}


def days(keys):
    """Return a day of this kind without rush hours, and with them."""
    keys = dict(keys)
    limit = keys.pop("max_duration", None)
    day = generate(200, dod=0, load=10, seed=1, rush=0.6, **keys)
    day = evolve(day, fleet=evolve(day.fleet, max_duration=limit))
    if day.days:
        times = range(0, int(day.days.count * day.days.length), 15)
        day = evolve(day, traffic=[Traffic(time, 1 - time % 120 / 240) for time in times])
    return evolve(day, traffic=()), day


def cpu_seconds(day, iterations):
    started = time.process_time()
    Dispatcher(day, f"search:iterations={iterations}")
    return time.process_time() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--iterations", type=int, default=50_000)
    parser.add_argument("--only", action="append", choices=KINDS)
    args, targets = parser.parse_args(), Targets()
    for name in args.only or KINDS:
        pair = days(KINDS[name])
        for day in pair:
            cpu_seconds(day, 0)
        turns = [[cpu_seconds(day, args.iterations) for day in pair] for _ in range(args.turns)]
        calm, rushed = map(min, zip(*turns, strict=True))
        targets.at_most(f"{name}: % fewer iterations", 100 * (1 - calm / rushed), 50)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
