"""A result as it ranks on its day, whichever program wrote it."""

import math

from attrs import evolve

from ...model.features import COST_FEATURES
from ...model.instance import Instance
from ...model.result import Result, Run
from ...simulation.costing import with_cost
from ...simulation.replay import reveal_times
from .run_facts import RunFacts, features_of


def costed(instance: Instance, result: Result) -> Result:
    """Return the result with each run's cost, its parts, and the requests that it paid to leave."""
    result = evolve(result, runs=tuple(costed_run(instance, run) for run in result.runs))
    if result.hindsight is None:
        return result
    return evolve(result, hindsight=costed_run(instance, result.hindsight, result.best))


def costed_run(instance: Instance, run: Run, leader: Run | None = None) -> Run:
    """Work out from its routes what a run does not say. Events at a stop follow `leader`."""
    if run.status != "ok" or _explains_its_cost(run):
        return run
    if not features_of(instance) & COST_FEATURES:
        return evolve(run, cost=run.distance, cost_parts=None, priced=())
    RunFacts(instance, run)  # It refuses the routes of another day.
    found = with_cost(instance, run, reveal_times(instance, leader or run))
    if run.distance and not run.routes:
        # Figures without their routes have to be taken on trust.
        cost = run.distance if run.cost is None else run.cost
        return evolve(found, cost=cost, cost_parts=None)
    return found


def _explains_its_cost(run: Run) -> bool:
    parts = run.cost_parts
    if parts is None or run.cost is None or (parts.unserved and not run.priced):
        return False
    return math.isclose(parts.total, run.cost)
