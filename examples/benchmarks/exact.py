"""The exact policies against their targets.

    python examples/benchmarks/exact.py [FOLDER] [--jobs 2] [--seeds 10] [--only PART]

`paper` and `default` time `milp-dynamic` under those rules, on days generated as in the paper with
20, 50 and 100 customers. `baseline` sets `formulation=paper` beside the default formulation at 20
customers. `solomon` times `milp-static` on the first 25 customers of that set's files, and needs
the FOLDER with best-known.csv. `fleets` times `milp-static` on small days with two depots, each
with two or three types, and has no target. Exits with 1 if a target is missed.
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import median

from attrs import evolve
from public_sets import cases

from vrpb_framework import Outline, Rules, check_run, generate, make_policy, simulate
from vrpb_milp import MilpDynamic

RULES = {"paper": Rules(handovers=True, surplus=False), "default": Rules()}
SIZES = (20, 50, 100)
TIME_LIMIT = 60
BASELINE_CAP = 120
SOLOMON_CUSTOMERS = 25
MIXED_SIZES = (10, 15)


class Baseline(MilpDynamic):
    """The printed models, with one cap for the whole day."""

    def plan_initial(self, state):
        self.stop_at = time.monotonic() + BASELINE_CAP
        return super().plan_initial(evolve(state, deadline=self.stop_at))

    def replan_on_event(self, state, event):
        return super().replan_on_event(evolve(state, deadline=self.stop_at), event)


def play(case):
    customers, rules, seed, formulation = case
    day = generate(customers, dod=0.25, seed=seed, rules=RULES[rules])
    policy = Baseline(formulation="paper") if formulation == "paper" else MilpDynamic()
    run = simulate(day, policy, time_limit=TIME_LIMIT)
    assert not check_run(day, run)
    assert not run.unserved
    print(f"{case}: {run.distance:.2f} in {run.seconds:.2f} s", file=sys.stderr)
    return run


def gap(run):
    """Return the largest share of a decision's cost that its bound leaves unproven."""
    return max(1 - (d.bound or 0) / (d.cost or d.distance) for d in run.decisions)


def is_proven(run):
    return all(decision.optimal for decision in run.decisions)


def slowest(run):
    return max(decision.seconds for decision in run.decisions)


def meets_target(customers, runs):
    proven = [slowest(run) if is_proven(run) else float("inf") for run in runs]
    if customers == 20:
        return all(map(is_proven, runs)) and median(proven) <= 1
    if customers == 50:
        return median(proven) <= 15 and sum(map(is_proven, runs)) >= 0.9 * len(runs)
    return max(map(gap, runs)) < 0.02


def scaling(pool, rules, seeds):
    print(f"\n{rules} rules: seconds for a day's slowest decision\n")
    print("| customers | days proven | median | worst | worst gap | target met |")
    print("|---|---|---|---|---|---|")
    results = []
    for customers in SIZES:
        runs = list(pool.map(play, [(customers, rules, seed, "tight") for seed in seeds]))
        seconds = [slowest(run) for run in runs]
        results.append(meets_target(customers, runs))
        print(
            f"| {customers} | {sum(map(is_proven, runs))} of {len(runs)} | {median(seconds):.2f} "
            f"| {max(seconds):.2f} | {max(map(gap, runs)):.2%} | {'yes' if results[-1] else 'no'} |"
        )
    return all(results)


def baseline(pool, seeds):
    tight = list(pool.map(play, [(20, "paper", seed, "tight") for seed in seeds]))
    printed = list(pool.map(play, [(20, "paper", seed, "paper") for seed in seeds]))
    print("\n20 customers: seconds for the whole day\n")
    print("| seed | default formulation | `formulation=paper` | times faster |")
    print("|---|---|---|---|")
    ratios = []
    for seed, fast, slow in zip(seeds, tight, printed, strict=True):
        # CBC is told to stop a little early, so that it can still hand over its best solution.
        more = "more than " if slow.seconds > 0.95 * BASELINE_CAP else ""
        ratios.append(slow.seconds / fast.seconds)
        print(
            f"| {seed} | {fast.seconds:.2f} | {more}{int(slow.seconds)} | {more}{int(ratios[-1])} |"
        )
    return min(ratios) >= 100


def first_customers(case):
    day, count = case.day(), SOLOMON_CUSTOMERS + 1
    return evolve(
        day,
        sites=day.sites[:count],
        distances=day.distances[:count, :count],
        requests=day.requests[:SOLOMON_CUSTOMERS],
    )


def prove(day):
    run = simulate(day, "milp-static", time_limit=TIME_LIMIT)
    assert not check_run(day, run)
    assert not run.unserved
    return run


def solomon(pool, days):
    print(f"\nsolomon: the first {SOLOMON_CUSTOMERS} customers\n")
    print("| file | cost | bound | proven | seconds |")
    print("|---|---|---|---|---|")
    runs = list(pool.map(prove, days))
    for day, run in zip(days, runs, strict=True):
        bound, proven = run.decisions[0].bound or 0, "yes" if is_proven(run) else "no"
        print(f"| {day.name} | {run.cost:.1f} | {bound:.1f} | {proven} | {slowest(run):.1f} |")
    return 12 * sum(map(is_proven, runs)) >= 10 * len(runs)


def mixed_day(customers, splits, window, seed):
    keys = {"types": 2 + seed % 2, "depots": 2, "fixed_cost": 20, "window": window, "seed": seed}
    return generate(customers, dod=0, load=2.5, rules=Rules(splits=splits), **keys)


def fleets(pool, seeds):
    print("\nseveral types at two depots: seconds for a static day\n")
    print("| customers | splits | window | days proven | median | worst | worst gap |")
    print("|---|---|---|---|---|---|---|")
    for case in product(MIXED_SIZES, (False, True), (None, 40)):
        runs = list(pool.map(prove, [mixed_day(*case, seed) for seed in seeds]))
        seconds = [slowest(run) for run in runs]
        print(
            f"| {' | '.join(map(str, case))} | {sum(map(is_proven, runs))} of {len(runs)} "
            f"| {median(seconds):.1f} | {max(seconds):.1f} | {max(map(gap, runs)):.2%} |"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("benchmarks", type=Path, nargs="?", help="the folder with best-known.csv")
    parser.add_argument("--jobs", type=int, default=1, help="days to play at a time")
    parser.add_argument("--seeds", type=int, default=10, help="days of each size")
    parser.add_argument("--only", choices=["baseline", "fleets", "solomon", *RULES])
    args = parser.parse_args()
    seeds = range(args.seeds)
    days = []
    if args.benchmarks and args.only in (None, "solomon"):
        days = [first_customers(case) for case in cases(args.benchmarks, "solomon")]
    if not days and (args.only == "solomon" or (args.benchmarks and not args.only)):
        parser.error("`solomon` needs a folder whose best-known.csv lists that set")
    # Compile the search once, before the workers would each do so.
    if args.only not in ("fleets", "solomon"):
        make_policy("search").prepare()
    if days:
        make_policy("search").expect(Outline.of(days[0]))
    with ProcessPoolExecutor(args.jobs) as pool:
        met = [scaling(pool, rules, seeds) for rules in RULES if args.only in (None, rules)]
        met += [baseline(pool, seeds)] if args.only in (None, "baseline") else []
        met += [solomon(pool, days)] if days else []
        if args.only in (None, "fleets"):
            fleets(pool, seeds)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
