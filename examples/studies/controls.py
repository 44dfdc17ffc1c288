"""Variants of the search that isolate one effect each, for the studies in this folder."""

from copy import copy

from attrs import define, evolve

from vrpb_framework import Costs, Plan, Policy
from vrpb_search import Search, SearchStatic


@define(slots=False)
class Repolished(Search):
    """Search the planned requests again, and give new ones to fresh vehicles as a static policy."""

    def replan_on_event(self, state, event):
        new = {request.id for request in state.unplanned}
        old = evolve(state, requests=tuple(r for r in state.requests if r.id not in new))
        plan = state.fill(Plan(super().replan_on_event(old, event).routes))
        return Policy.replan_on_event(self, evolve(state, plan=plan), event)


@define(slots=False)
class Thorough(Search):
    """Plan the morning as `search-static` does by default, and spend `iterations` on each event."""

    def plan_initial(self, state):
        thorough = copy(self)
        thorough.iterations = None
        return SearchStatic.plan_initial(thorough, state)


@define(slots=False)
class RushBlind(SearchStatic):
    """Plan as if the speed never changed. Only soft windows keep such a plan feasible."""

    def expect(self, outline):
        super().expect(evolve(outline, features=outline.features - {"traffic"}))

    def plan_initial(self, state):
        blind = evolve(state, traffic=(), features=state.features - {"traffic"})
        return super().plan_initial(blind)


@define(slots=False)
class Impatient(Search):
    """Plan with a `price` on customers' waiting, which the day itself does not charge."""

    price: float = 0.0

    def expect(self, outline):
        super().expect(evolve(outline, features=outline.features | {"response_cost"}))

    def plan_initial(self, state):
        return super().plan_initial(self._priced(state))

    def replan_on_event(self, state, event):
        return super().replan_on_event(self._priced(state), event)

    def _priced(self, state):
        features = state.features | {"response_cost"}
        return evolve(state, costs=Costs(response=self.price), features=features)
