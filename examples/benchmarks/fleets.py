"""The search on generated days with vans that reload, and on a large day with a mixed fleet.

    python examples/benchmarks/fleets.py [--only days|large]... [--jobs N] [--save DIR]

search.py has the public sets with fleets. It needs the extra [benchmarks]. Exits with 1 if a target
is missed.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from statistics import mean

from attrs import evolve
from playing import checked, play
from targets import Targets

from vrpb_framework import generate, simulate

PEER = "pyvrp"
DECISION_SECONDS = 0.2
LARGE_SECONDS = 30


def reloading_day(seed):
    return generate(200, dod=0.5, waves=20, load=10, deadline=180, vehicles=5, reload=10, seed=seed)


def day_run(folder, case):
    seed, policy, reloads = case
    day = reloading_day(seed)
    if not reloads:
        day = evolve(day, name=f"{day.name}-one-trip", fleet=evolve(day.fleet, reload=None))
    run = simulate(day, policy, seed=seed, time_limit=DECISION_SECONDS)
    return checked(day, run, seed, folder, may_miss=True)


def days(args, targets):
    ways = [(args.policy, True), (PEER, True), (args.policy, False)]
    cases = [(seed, *way) for seed, way in product(args.seeds, ways)]
    with ProcessPoolExecutor(args.jobs) as pool:
        runs = list(pool.map(partial(day_run, args.save), cases))
    ours, theirs, one_trip = (runs[k :: len(ways)] for k in range(len(ways)))
    for seed, *pair in zip(args.seeds, ours, theirs, strict=True):
        figures = (f"{run.policy} {run.missed} unserved, cost {run.cost:.1f}" for run in pair)
        print(f"day {seed}: {'; '.join(figures)}", file=sys.stderr)
    targets.at_least("days: fewest unserved without reload", min(r.missed for r in one_trip), 1)
    for policy, column in ((args.policy, ours), (PEER, theirs)):
        targets.note(f"days: {policy}, mean trips", mean(run.metrics.trips for run in column))
        slowest = max(decision.seconds for run in column for decision in run.decisions)
        targets.note(f"days: {policy}, slowest decision, s", slowest)
    unserved, by_peer = (sum(run.missed for run in column) for column in (ours, theirs))
    targets.at_most(f"days: {args.policy}, unserved against {PEER}'s", unserved, by_peer)
    both = [(a.cost, b.cost) for a, b in zip(ours, theirs, strict=True) if not a.missed + b.missed]
    targets.at_least("days on which both serve all", len(both), 1)
    if both:
        cost, peers_cost = map(sum, zip(*both, strict=True))
        targets.at_least(f"days: {args.policy} below {PEER}, %", 100 * (1 - cost / peers_cost), 3)


def large_day(policy, requests, folder):
    day = generate(requests, dod=0, load=requests / 40, types=3, depots=3, fixed_cost=50, seed=1)
    started = time.perf_counter()
    # The rest of the time is for reading the plan back and checking it.
    cost = play(day, policy, 1, LARGE_SECONDS * requests / 2000 - 2, folder).cost
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return seconds, peak, cost / play(day, "insertion-cheapest", 1, None, folder).cost


def large(args, targets):
    with ProcessPoolExecutor(1) as fresh:
        seconds, peak, ratio = fresh.submit(
            large_day, args.policy, args.requests, args.save
        ).result()
    what = f"{args.requests:,} requests: {args.policy}"
    targets.at_most(f"{what}, s", seconds, LARGE_SECONDS)
    targets.at_most(f"{what}, peak memory, MB", peak, 1000)
    targets.note(f"{what} below insertion, %", 100 * (1 - ratio))


def compile_for(policy):
    for keys in ({"reload": 0, "deadline": 180}, {"types": 3, "depots": 3, "fixed_cost": 50}):
        simulate(generate(5, **keys), policy, time_limit=0.1)


def main():
    parts = {part.__name__: part for part in (days, large)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", action="append", choices=parts)
    parser.add_argument("-p", dest="policy", default="search", help="the policy to judge")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--save", type=Path, help="write each instance and result here")
    parser.add_argument("--seeds", type=int, nargs="+", default=range(10), metavar="SEED")
    parser.add_argument("--requests", type=int, default=2000, help="of the large day, from 200")
    args, targets = parser.parse_args(), Targets()
    if args.save:
        args.save.mkdir(parents=True, exist_ok=True)
    # Elsewhere, so that the compiler's memory does not count.
    with ProcessPoolExecutor(1) as fresh:
        fresh.submit(compile_for, args.policy).result()
    for name in args.only or parts:
        parts[name](args, targets)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
