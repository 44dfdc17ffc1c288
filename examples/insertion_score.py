"""Change the insertion score: trade distance for a quicker response."""

import numpy as np
from attrs import define
from numpy.typing import NDArray

from vrpb_framework import InsertionPolicy, Insertions, State, compare, generate, print_result


@define
class Impatient(InsertionPolicy):
    """Insertion that counts the customer's wait as well as the detour."""

    urgency: float = 0.2

    def score(self, state: State, insertions: Insertions) -> NDArray[np.float64]:
        return insertions.added + self.urgency * (insertions.arrival - state.time)


if __name__ == "__main__":
    day = generate(40, load=3, seed=1)
    print_result(day, compare(day, ["insertion-cheapest", Impatient(), Impatient(urgency=1.0)]))
