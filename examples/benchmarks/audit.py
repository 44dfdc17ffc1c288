"""Have an independent script audit every policy's results.

    python examples/benchmarks/audit.py SCRIPT [BENCHMARKS] [--days N] [-p POLICY]... [--keep DIR]

SCRIPT is run as `python SCRIPT INSTANCE.json RESULT.json`, and exits with 0 if every run keeps the
rules. The days are random ones that mix every key of the model, and the files of the sets in
BENCHMARKS, which search.py describes. A policy that fails counts as a fault, and so does one that
declines every day. Exits with 1 if there is any.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from playing import save
from public_sets import SETS, Case, cases
from random_days import SIZES, random_day
from targets import Targets

from vrpb_framework import DeclinedError, check_run, simulate

POLICIES = [
    *("greedy-static", "greedy-dynamic", "insertion-cheapest", "insertion-regret"),
    *("search", "search-static", "pyvrp", "milp-static", "milp-dynamic"),
    *("greedy-dynamic+polish", "insertion-cheapest+wait", "search+wait"),
    "lookahead",
]
SLOW = ("greedy", "pyvrp", "milp", "lookahead")


def audited(args, source):
    """Play a file or a random day. Return each policy's outcome, and the faults."""
    is_file = isinstance(source, Case)
    day, seed = (source.day(), 1) if is_file else (random_day(source, args.customers), source)
    runs, outcomes, faults = [], [], []
    for policy in args.policies:
        is_slow = policy.startswith(SLOW)
        if not is_file and is_slow and source % args.slow_every:
            continue
        seconds = args.seconds if is_slow else args.quick_seconds or args.seconds
        seconds = args.file_seconds if is_file else seconds
        try:
            runs.append(simulate(day, policy, seed=seed, time_limit=seconds))
            faults += [f"{policy}: vrpb check: {fault}" for fault in check_run(day, runs[-1])]
            # The script takes the `at_stop` events of a run without a vehicle 1 to come at time 0.
            outcomes.append((policy, "untimed" if runs[-1].at_stop_time else "audited"))
        except DeclinedError:
            outcomes.append((policy, "declined"))
        except Exception as error:
            faults.append(f"{policy}: failed: {error!r}")
            outcomes.append((policy, "failed"))
    if runs := [run for run in runs if not run.at_stop_time]:
        with tempfile.TemporaryDirectory() as scratch:
            files = save(day, runs, seed, Path(scratch, day.name))
            command = [sys.executable, args.script, *files]
            verdict = subprocess.run(command, capture_output=True, text=True, check=False)
        if verdict.returncode:
            said = (verdict.stdout + verdict.stderr).splitlines()
            faults += said or [f"the script exits with {verdict.returncode}"]
    if faults and args.keep:
        args.keep.mkdir(parents=True, exist_ok=True)
        save(day, runs, seed, args.keep / day.name)
    return outcomes, [f"{day.name}: {fault}" for fault in faults]


def arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("script", type=Path)
    parser.add_argument("benchmarks", type=Path, nargs="?")
    parser.add_argument("-p", dest="policies", action="append", metavar="POLICY")
    parser.add_argument("--days", type=int, default=200, help="how many random days")
    parser.add_argument("--customers", type=int, nargs="+", default=SIZES, help="their sizes")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first")
    parser.add_argument("--seconds", type=float, default=0.05, help="for their decisions")
    parser.add_argument(
        "--slow-every", type=int, default=1, metavar="N", help=f"{', '.join(SLOW)} play every Nth"
    )
    parser.add_argument("--quick-seconds", type=float, help="for the others' decisions")
    parser.add_argument("--runs", type=int, default=1, help="the least that must be audited")
    parser.add_argument("--only", action="append", choices=SETS)
    parser.add_argument(
        "--files", nargs="+", metavar="PATTERN", help="only these files of the sets"
    )
    parser.add_argument("--file-seconds", type=float, default=0.5, help="for a file's decision")
    parser.add_argument("--jobs", type=int, default=1, help="days at a time")
    parser.add_argument("--keep", type=Path, help="write the days with faults here")
    args = parser.parse_args()
    if not args.script.is_file():
        parser.error(f"{args.script} is not a file")
    args.policies = args.policies or POLICIES
    return args


def main():
    args, targets, counts, faulty = arguments(), Targets(), Counter(), 0
    sources = [*range(args.first, args.first + args.days)]
    for name in (args.only or SETS) if args.benchmarks else ():
        sources += cases(args.benchmarks, name, args.files)
    with ProcessPoolExecutor(args.jobs) as pool:
        for outcomes, faults in pool.map(partial(audited, args), sources):
            counts.update(outcomes)
            faulty += bool(faults)
            for fault in faults:
                print(fault, flush=True)
    for policy in args.policies:
        others = f"{counts[policy, 'declined']} declined, {counts[policy, 'failed']} failed"
        targets.at_least(f"{policy} ({others})", counts[policy, "audited"], 1)
    total = sum(counts[policy, "audited"] for policy in args.policies)
    untimed = sum(counts[policy, "untimed"] for policy in args.policies)
    targets.note("runs with an at_stop_time, for vrpb check alone", untimed)
    targets.at_least("runs audited", total, args.runs)
    targets.at_most(f"days with faults, of {len(sources)}", faulty, 0)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
