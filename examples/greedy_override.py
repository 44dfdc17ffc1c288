"""Change the greedy's choice of the next customer: favour those who free the most room."""

from attrs import define

from vrpb_framework import State, compare, generate, print_result
from vrpb_greedy import Candidates, GreedyDynamic


@define
class UnloadFirst(GreedyDynamic):
    """Nearest neighbour, with a bonus for each unit of room gained."""

    bonus: float = 20.0

    def choose_next(self, state: State, candidates: Candidates) -> int:
        gained = candidates.delivery - candidates.pickup
        return int((candidates.distance - self.bonus * gained).argmin())


if __name__ == "__main__":
    day = generate(40, load=3, seed=1)
    print_result(day, compare(day, ["greedy-static", "greedy-dynamic", UnloadFirst()]))
