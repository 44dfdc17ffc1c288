"""The search and insertion policies against their targets, and against PyVRP.

    python examples/benchmarks/search.py BENCHMARKS [--only NAME]... [--jobs N] [--save DIR]

BENCHMARKS holds the folders dethloff, gehring, vrpb and split, and `best-known.csv` with the
columns file, best_known and divide_result_by. Every solver gets one thread. Runs of the two
solvers alternate, so that both meet the same noise. Exits with 1 if a target is missed.
"""

import argparse
import csv
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from statistics import mean, median

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime
from targets import Targets

from vrpb_framework import (
    Result,
    check_run,
    generate,
    load,
    make_policy,
    save_instance,
    save_result,
    simulate,
)

PAPER_CASES = Path(__file__).parents[2] / "tests" / "data" / "paper"
EXACT_TOTAL = 1776.25
SEEDS = (1, 2, 3)
SECONDS = {"dethloff": 1, "gehring": 5, "vrpb": 30, "split": 10}
MOST_GAP = {"dethloff": 0.05, "gehring": 0.4, "split": 0.5}
MOST_SHARE_OF_PEERS_GAP = {"gehring": 0.5, "vrpb": 1.0}


def play(day, policy, seed, seconds, folder):
    run = simulate(day, make_policy(policy), seed=seed, time_limit=seconds)
    assert not run.unserved
    assert not check_run(day, run)
    if folder:
        stem = folder / f"{day.name}-{policy.replace(':', '-')}-{seed}"
        save_instance(day, f"{stem}.json")
        save_result(Result(instance=day.name, runs=(run,), seed=seed), f"{stem}.result.json")
    return run


def peer_data(path, day):
    """Return a file as PyVRP's data. Its own reader knows VRPB, but not the LKH-3 sections."""
    if path.suffix == ".vrp":
        return pyvrp.read(path, round_func="round")
    sites = np.arange(len(day.sites))
    distances = day.between(sites[:, None], sites[None, :])
    # As with PyVRP's own `exact` rounding, loads are scaled along with the distances.
    scale = 1 if np.array_equal(distances, distances.round()) else 1000
    clients = [
        pyvrp.Client(
            day.position(r.site), [round(r.delivery * scale)], pickup=[round(r.pickup * scale)]
        )
        for r in day.requests
    ]
    matrix = np.rint(distances * scale).astype(np.int64)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in sites],
        clients=clients,
        depots=[pyvrp.Depot(day.position(day.depot))],
        vehicle_types=[pyvrp.VehicleType(len(clients), [round(day.fleet.capacity * scale)])],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
    )


def peer_distance(path, day, seed, seconds):
    data = peer_data(path, day)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    assert best.is_feasible()
    routes = ([data.client(s.idx).location for s in r if s.is_client()] for r in best.routes())
    return sum(day.legs(day.sites[site].id for site in route).sum() for route in routes)


def static_gap(args, seconds, case):
    row, seed, solver = case
    path = args.benchmarks / row["file"]
    day = load(path, vehicles="unlimited")
    if solver == "pyvrp":
        distance = peer_distance(path, day, seed, seconds)
    else:
        distance = play(day, solver, seed, seconds, args.save).distance
    gap = 100 * (distance / float(row["divide_result_by"]) / float(row["best_known"]) - 1)
    print(f"{row['file']} {solver} seed {seed}: {gap:.3f}%", file=sys.stderr)
    return gap


def static_set(name, args, pool, targets):
    with (args.benchmarks / "best-known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(f"{name}/")]
    # PyVRP cannot split a request, and some of these are best served by three vehicles.
    solvers = ["search"] if name == "split" else ["search", "pyvrp"]
    gaps = list(pool.map(partial(static_gap, args, SECONDS[name]), product(rows, SEEDS, solvers)))
    ours, *peer = (mean(gaps[k :: len(solvers)]) for k in range(len(solvers)))
    for gap in peer:
        targets.note(f"{name}: PyVRP's mean gap, %", gap)
    if name in MOST_GAP:
        targets.at_most(f"{name}: mean gap, %", ours, MOST_GAP[name])
    if name in MOST_SHARE_OF_PEERS_GAP:
        most = MOST_SHARE_OF_PEERS_GAP[name] * peer[0]
        targets.at_most(f"{name}: mean gap against PyVRP's, %", ours, most)


def pinned_distance(folder, case):
    path, seed = case
    return play(load(path), "search", seed, 1, folder).distance


def pinned(args, pool, targets):
    cases = product(sorted(PAPER_CASES.glob("table10-*-pinned.json")), SEEDS)
    total = sum(pool.map(partial(pinned_distance, args.save), cases)) / len(SEEDS)
    targets.at_most("pinned cases: total distance", total, 1.05 * EXACT_TOTAL)


def day_figures(folder, case):
    seed, policy = case
    run = play(generate(200, dod=0.5, waves=20, load=10, seed=seed), policy, seed, 0.2, folder)
    return run.distance, run.metrics.mean_response, max(d.seconds for d in run.decisions)


def days(args, pool, targets):
    policies = ["search", "search:top_up=false", "search:spare=0.2", "pyvrp", "greedy-dynamic"]
    figures = list(pool.map(partial(day_figures, args.save), product(range(10), policies)))
    distance = {}
    for k, policy in enumerate(policies):
        distances, responses, slowest = zip(*figures[k :: len(policies)], strict=True)
        distance[policy] = mean(distances)
        targets.note(f"days: {policy}, mean distance", distance[policy])
        targets.note(f"days: {policy}, mean response", mean(responses))
        if policy == "search":
            targets.at_most("days: slowest decision of search, s", max(slowest), 0.22)
    for peer, least in (("pyvrp", 3), ("greedy-dynamic", 15)):
        saving = 100 * (1 - distance["search"] / distance[peer])
        targets.at_least(f"days: search below {peer}, %", saving, least)


def insertion(args, pool, targets):
    day = generate(2000, dod=0.5, waves=1000, load=20, seed=1)
    started = time.perf_counter()
    run = play(day, "insertion-cheapest", 1, None, None)
    targets.at_most("insertion: whole day, s", time.perf_counter() - started, 10)
    decision = 1000 * median(decision.seconds for decision in run.decisions)
    targets.at_most("insertion: median decision, ms", decision, 5)
    play(day, "insertion-cheapest", 1, None, args.save)


def large_day(folder):
    day = generate(5000, dod=0, load=50, seed=1)
    distances = [play(day, name, 1, 30, folder).distance for name in ("search", "greedy-dynamic")]
    return *distances, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def large(args, pool, targets):
    with ProcessPoolExecutor(1) as fresh:
        search, greedy, peak = fresh.submit(large_day, args.save).result()
    targets.at_least("5,000 customers: search below greedy, %", 100 * (1 - search / greedy), 15)
    targets.at_most("5,000 customers: peak memory, MB", peak, 1000)


def main():
    parts = {name: partial(static_set, name) for name in SECONDS}
    parts |= {part.__name__: part for part in (pinned, days, insertion, large)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("benchmarks", type=Path)
    parser.add_argument("--only", action="append", choices=parts)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--save", type=Path, help="write each instance and result here")
    args, targets = parser.parse_args(), Targets()
    if args.save:
        args.save.mkdir(parents=True, exist_ok=True)
    make_policy("search").prepare()
    with ProcessPoolExecutor(args.jobs) as pool:
        for name in args.only or parts:
            parts[name](args, pool, targets)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
