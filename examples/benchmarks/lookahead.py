"""Looking ahead: on the competition's days, on generated backhaul days, and with two threads.

    python examples/benchmarks/lookahead.py BENCHMARKS [--only PART]... [--jobs N] [--save DIR]

BENCHMARKS/dispatch has the ten static files of the EURO Meets NeurIPS 2022 competition, the
winner's routes as `*.winner.json`, and `published.csv`. The part `long` takes over an hour on two
cores, and runs only when it is named. Exits with 1 if a target is missed.
"""

import argparse
import csv
import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from attrs import evolve
from playing import checked, play, stem
from scipy import stats
from targets import Targets

from vrpb_framework import (
    Dispatcher,
    Plan,
    Rules,
    euro_neurips_day,
    generate,
    load,
    load_result,
    simulate,
)

PAST_DAYS = 30
MAIN_DEADLINE = 120


def published(args):
    with (args.benchmarks / "dispatch" / "published.csv").open() as file:
        return list(csv.DictReader(file))


def competition_day(args, row):
    return euro_neurips_day(load(args.benchmarks / "dispatch" / row["file"]), int(row["seed"]))


def winner(args, targets):
    exact, rows = 0, published(args)
    for row in rows:
        path = (args.benchmarks / "dispatch" / row["file"]).with_suffix(".winner.json")
        routes, day = json.loads(path.read_text()), competition_day(args, row)
        live = Dispatcher(day)
        for events in live.upcoming():
            live.handle(*events)
            sent = routes.get(str(int(events[0].time) // 3600 - 1), [])
            live.submit(Plan([*live.plan.routes, *([str(n) for n in route] for route in sent)]))
        exact += checked(day, live.result(), 0, args.save).cost == float(row["winner"])
    targets.at_least("days on which the winner's routes cost as published", exact, len(rows))


def competition_run(args, seconds, row):
    day = competition_day(args, row)
    day = evolve(day, name=f"{day.name}-{seconds:g}s")
    saved = args.resume and Path(f"{stem(args.save, day, args.policy, 1)}.result.json")
    if saved and saved.is_file():
        run = checked(day, load_result(saved).runs[0], 1, None)
    else:
        run = play(day, args.policy, 1, seconds, args.save)
    gap = 100 * (run.cost / float(row["hindsight"]) - 1)
    print(f"{row['file']}: {run.cost:.0f}, gap {gap:.2f}%", file=sys.stderr, flush=True)
    return gap, max(decision.seconds for decision in run.decisions)


def competition(args, targets, seconds, most):
    rows = published(args)
    with ProcessPoolExecutor(args.jobs) as pool:
        gaps, slowest = zip(*pool.map(partial(competition_run, args, seconds), rows), strict=True)
    targets.at_most(f"{seconds:g} s an epoch: mean gap, %", np.mean(gaps), most)
    targets.at_most(f"{seconds:g} s an epoch: slowest decision, s", max(slowest), seconds)
    for peer in ("winner", "icd"):
        theirs = [100 * (float(row[peer]) / float(row["hindsight"]) - 1) for row in rows]
        mean, span = interval(np.subtract(theirs, gaps))
        targets.note(f"{seconds:g} s an epoch: points below {peer}", mean, span)
        targets.note(f"{seconds:g} s an epoch: days below {peer}", np.less(gaps, theirs).sum())


def short(args, targets):
    competition(args, targets, 10, 5.9)


def long(args, targets):
    competition(args, targets, 120, 4.72)


def interval(differences):
    mean = np.mean(differences)
    low, high = stats.t.interval(0.95, len(differences) - 1, mean, stats.sem(differences))
    return mean, f"95%: {low:.2f} to {high:.2f}"


def backhaul_day(seed, deadline, history):
    keys = {"dod": 0.5, "waves": 10, "deadline": deadline, "seed": seed, "past_days": PAST_DAYS}
    day = other = generate(100, load=5, **keys)
    if history == "another map":
        other = generate(100, load=5, layout="clustered", **keys)
    elif history == "twice the volume":
        other = generate(200, load=10, **keys)
    past = other.sites[len(other.todays_sites) :]
    name = f"{day.name}-{deadline}-{history}"
    return evolve(day, name=name, sites=day.todays_sites + past, history=other.history)


def backhaul_run(args, case):
    deadline, policy, history, seed = case
    return play(backhaul_day(seed, deadline, history), policy, seed, args.seconds, args.save).cost


def days(args, targets):
    for deadline in args.deadlines:
        ways = [(policy, "own") for policy in (args.policy, "search", "search+wait")]
        if deadline == MAIN_DEADLINE:
            ways += [(args.policy, "another map"), (args.policy, "twice the volume")]
        cases = [(deadline, *way, seed) for seed in range(args.days) for way in ways]
        with ProcessPoolExecutor(args.jobs) as pool:
            costs = np.reshape([*pool.map(partial(backhaul_run, args), cases)], (-1, len(ways)))
        ours, search, waiting, *misled = costs.T
        targets.note(f"deadline {deadline}: {args.policy}, mean cost", ours.mean())
        rows = [("below search", ours, search, 10), ("below search+wait", ours, waiting, 3)]
        for (_, history), column in zip(ways[3:], misled, strict=True):
            rows.append((f"{history}, below search+wait", column, waiting, -2))
        for what, column, baseline, least in rows:
            mean, span = interval(100 * (baseline - column) / baseline.mean())
            targets.at_least(f"deadline {deadline}: {what}, %", mean, least)
            targets.note(f"deadline {deadline}: its baseline's mean cost", baseline.mean(), span)


def threads(args, targets):
    """Each thread does `iterations`, so two do twice those of one."""
    backhauls = backhaul_day(0, MAIN_DEADLINE, "own")
    for what, name, day in (
        ("search", "search", generate(400, dod=0, load=20, seed=1)),
        ("backhauls", args.policy, backhauls),
        ("parcels", args.policy, evolve(backhauls, rules=Rules(shared_goods=False))),
    ):
        ratios = []
        for _ in range(9):
            one, two = (seconds_for(day, name, count) for count in (1, 2))
            ratios.append(2 * one / two)
        targets.at_least(f"{what}: two threads' iterations over one's", np.median(ratios), 1.7)


def seconds_for(day, name, count):
    policy = f"{name}:iterations={400_000 if name == 'search' else 200_000},threads={count}"
    simulate(generate(5, past_days=1), policy, time_limit=0.01)
    started = time.perf_counter()
    Dispatcher(day, policy)
    return time.perf_counter() - started


def main():
    parts = {part.__name__: part for part in (winner, short, long, days, threads)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("benchmarks", type=Path, nargs="?", help="for winner, short and long")
    parser.add_argument("--only", action="append", choices=parts)
    parser.add_argument("-p", dest="policy", default="lookahead", help="the policy to judge")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--save", type=Path, help="write each instance and result here")
    parser.add_argument("--resume", action="store_true", help="keep the competition's runs there")
    parser.add_argument("--days", type=int, default=20, help="how many generated days, from 2")
    parser.add_argument("--deadlines", type=int, nargs="+", default=[MAIN_DEADLINE, 60, 180])
    parser.add_argument("--seconds", type=float, default=1.0, help="for their decisions")
    args, targets = parser.parse_args(), Targets()
    chosen = args.only or [name for name in parts if name != "long"]
    if args.benchmarks is None and {"winner", "short", "long"} & {*chosen}:
        parser.error("the competition's days need BENCHMARKS")
    if args.resume and not args.save:
        parser.error("--resume needs --save")
    if args.save:
        args.save.mkdir(parents=True, exist_ok=True)
    for name in chosen:
        parts[name](args, targets)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
