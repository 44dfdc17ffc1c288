"""A hook wrapper that logs each replan of any policy.

From a terminal: vrpb compare -p greedy-dynamic+examples/log_wrapper.py:Log
"""

from collections.abc import Generator

from vrpb_framework import Event, Plan, State, Wrapper, generate, simulate, wrap


class Log(Wrapper):
    """Print what each event brought and what the policy made of it."""

    def replan_on_event(self, state: State, event: Event) -> Generator[None, Plan, Plan]:
        plan = yield
        unserved, distance = state.score(plan)
        news = f"{len(event.requests)} new requests"
        print(f"at {state.time:.1f}: {news}, {distance:.1f} to drive, {unserved} left out")
        return plan


if __name__ == "__main__":
    simulate(generate(40, dod=0.5, waves=4, load=3, seed=1), wrap("greedy-dynamic", Log()))
