"""The search's gaps to the best known costs of the public sets, beside those of its peers."""

import sys
from functools import partial
from itertools import product
from statistics import mean

from attrs import evolve
from peers import PEERS
from playing import checked, play
from public_sets import WITH_FLEETS, WITH_WINDOWS, cases

from vrpb_framework import InsertionPolicy, Plan, Route, Stop, Worker, simulate

MOST_GAP = {"dethloff": 0.05, "gehring": 0.4, "split": 0.5, "skills": 1.0}
MOST_SHARE_OF_PEERS_GAP = {"gehring": 0.5} | dict.fromkeys(
    ("vrpb", "cvrp", *WITH_WINDOWS, *WITH_FLEETS), 1.0
)
# PyVRP cannot split a request, and some of those are best served by three vehicles.
PEERS_OF = {"split": [], "cvrp": ["PyVRP", "HGS"]}
GRACE_SECONDS = 30


class Given(InsertionPolicy):
    def __init__(self, routes):
        self.routes = routes

    def plan_initial(self, state):
        return Plan(self.routes)


def peer_run(case, day, peer, seed, seconds, folder):
    """Drive a peer's routes in our own model, which refuses any that break a rule."""
    stops = {day.position(request.site): Stop(request.id) for request in day.requests}
    solve = partial(PEERS[peer], case.path, case.rounding, day, seed, seconds)
    found = apart(solve, seconds + GRACE_SECONDS)
    routes = [
        Route([Stop(reload=True) if s is None else stops[s] for s in sites], type=day.kinds[k].name)
        for k, sites in found
    ]
    run = simulate(day, Given(routes))
    return checked(day, evolve(run, policy=f"{peer}-direct"), seed, folder)


def apart(solve, seconds):
    """Call a solver in a process that can be stopped, since PyVRP does not always return."""
    with Worker(fork=True) as worker:
        return worker.call(partial(_without_reports, solve), seconds)


def _without_reports(solve, report):
    return solve()


def gap_of(args, job):
    """Return a run's gap, or None if it has no sound result."""
    case, seed, solver = job
    day, seconds = case.day(), case.seconds * args.time_share
    solve = partial(peer_run, case) if solver in PEERS else play
    try:
        gap = case.gap(solve(day, solver, seed, seconds, args.save).cost)
    except Exception as error:
        print(f"{case.name} {solver} seed {seed}: FAILED, {error!r}", flush=True)
        return None
    print(f"{case.name} {solver} seed {seed}: {gap:.3f}%", file=sys.stderr)
    return gap


def compare_on(name, args, pool, targets):
    """Judge a set, and return the search's mean gap and each peer's, by the peer's name.

    Both are over the runs in which both had a sound result, so a failure flatters neither.
    """
    peers = PEERS_OF.get(name, ["PyVRP"])
    solvers = ["search", *peers, *args.also]
    jobs = list(product(cases(args.benchmarks, name, args.files), args.seeds, solvers))
    if not jobs:
        return {}
    found = list(pool.map(partial(gap_of, args), jobs))
    gaps = {solver: found[k :: len(solvers)] for k, solver in enumerate(solvers)}
    for solver, column in gaps.items():
        sound = [gap for gap in column if gap is not None]
        if failed := len(column) - len(sound):
            what = f"{name}: {solver}, failed or infeasible runs"
            if solver in peers:
                targets.note(what, failed, f"of {len(column)}, left out for both")
            else:
                targets.at_most(what, failed, 0)
        if sound and solver == "search" and name in MOST_GAP:
            targets.at_most(f"{name}: search, mean gap, %", mean(sound), MOST_GAP[name])
        elif sound:
            targets.note(f"{name}: {solver}, mean gap, %", mean(sound))
    means = {}
    for peer in peers:
        pairs = [pair for pair in zip(gaps["search"], gaps[peer], strict=True) if None not in pair]
        if not pairs:
            targets.at_least(f"{name}: runs to compare with {peer}", 0, 1)
            continue
        ours, theirs = means[peer] = [mean(column) for column in zip(*pairs, strict=True)]
        if name in MOST_SHARE_OF_PEERS_GAP:
            most = MOST_SHARE_OF_PEERS_GAP[name] * theirs
            # Equal routes can differ by the order in which their legs are added up.
            targets.at_most(f"{name}: mean gap against {peer}'s, %", ours, most + 1e-9)
    return means


def judge_sums(means, targets):
    """Judge each group of sets together, if all of them were played."""
    for group, names in (("sets with windows", WITH_WINDOWS), ("sets with fleets", WITH_FLEETS)):
        pairs = [means.get(name, {}).get("PyVRP") for name in names]
        if all(pairs):
            ours, theirs = map(sum, zip(*pairs, strict=True))
            targets.note(f"{group}: PyVRP, sum of mean gaps, %", theirs)
            targets.at_most(f"{group}: search, sum of mean gaps, %", ours, theirs / 2)
