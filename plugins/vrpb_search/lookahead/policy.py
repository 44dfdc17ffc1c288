"""The policy's options, and what it needs of a day."""

from typing import ClassVar

from attrs import define, evolve

from vrpb_framework import Event, InsertionPolicy, Outline, Plan, Policy, State

from ..policies import Searching, iterations_field, threads_field


@define(slots=False)
class Lookahead(Searching, Policy):
    """Plan for futures drawn from past days: what leaves now, and what waits."""

    name: ClassVar[str] = "lookahead"
    static_twin: ClassVar[str | None] = "search-static"
    honours: ClassVar[frozenset[str]] = InsertionPolicy.honours

    iterations: int | None = iterations_field("1,000 per request, open or drawn")
    threads: int = threads_field()

    def decline(self, outline: Outline) -> str | None:
        if not outline.past_days:
            return "needs past days: give --history FILE or --past-days N"
        return super().decline(outline)

    def expect(self, outline: Outline) -> None:
        # A drawn request's window opens when it is revealed.
        super().expect(evolve(outline, features=outline.features | {"windows"}))

    def prepare(self) -> None:
        from . import deciding  # noqa: F401

        super().prepare()

    def plan_initial(self, state: State) -> Plan:
        from .deciding import decide

        return decide(state, self.iterations, self.threads, self._variant)

    def replan_on_event(self, state: State, event: Event) -> Plan:
        return self.plan_initial(state)
