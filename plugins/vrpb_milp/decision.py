"""One decision from start to end. Importing this module loads the solver."""

import time
from functools import partial

from attrs import evolve

from vrpb_framework import Plan, State

from . import exact
from .custom import CustomDecision
from .direction import nearer_end_first
from .junctions import mend
from .network import Network
from .objective import Hook
from .paper_model import solve_as_printed
from .record import Record, Report
from .starts import Starts
from .worker import last_report, warm_up


class Solver:
    """`requests` is the size of the day, which tells what heuristics are worth loading."""

    def __init__(self, requests: int, *, isolate: bool) -> None:
        self.isolate, self._setup = isolate, partial(_load, requests)
        self.starts = Starts(0 if isolate and warm_up(self._setup) else requests)

    def decide(self, state: State, deadline: float, *, as_printed: bool) -> Plan:
        start = self.starts.keeping_routes(state)
        solve = solve_as_printed if as_printed else partial(_improve, self.starts)
        job = partial(solve, state, start)
        plan = last_report(job, deadline, isolate=self.isolate, setup=self._setup)
        return nearer_end_first(state, plan or start)

    def decide_custom(self, state: State, deadline: float, *hooks: Hook) -> Plan:
        decision = CustomDecision(state, self.starts.keeping_routes(state), *hooks)
        # A generator is the subclass's own code, which may not be able to leave this process.
        isolate = self.isolate and not decision.has_generators
        plan = last_report(decision.solve, deadline, isolate=isolate, setup=self._setup)
        if plan is None:
            raise TimeoutError("found no plan that meets the subclass's model in the time allowed")
        return plan


def _load(requests: int) -> None:
    """Unpickling this function imports the solver, and calling it loads the heuristics."""
    Starts(requests)


def _improve(starts: Starts, state: State, start: Plan, deadline: float, report: Report) -> None:
    state = evolve(state, deadline=deadline)  # It may have come with another process's.
    record = Record(state, start, report)
    if state.plan.routes and state.unplanned:
        record.offer(_static_plan(state, starts, time.monotonic() * 0.75 + deadline * 0.25))
    for plan in starts.better(state, deadline):
        record.offer(plan)
    network = Network(state)
    rules = state.rules
    if state.vehicles and not rules.surplus and (rules.splits or rules.handovers):
        # Heuristics find it hard to use up a vehicle's goods exactly, and never hand them over.
        loose = evolve(state, rules=evolve(rules, surplus=True))
        plan = min(starts.better(loose, deadline), key=loose.score, default=start)
        mend(network, plan, record, deadline)
    exact.solve(network, record, starts, deadline)
    report(record.plan)


def _static_plan(state: State, starts: Starts, deadline: float) -> Plan:
    """Return what the static policy would do, which even an unproven replan must match."""
    rest = state.keeping(state.plan.routes)
    plans = [starts.keeping_routes(rest)]
    _improve(starts, rest, plans[0], deadline, plans.append)
    return Plan(state.plan.routes + rest.fill(plans[-1]).routes)
