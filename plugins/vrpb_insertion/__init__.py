"""Cheapest and regret insertion."""

from typing import ClassVar

import numpy as np
from attrs import define, field, validators

from vrpb_framework import InsertionPolicy, Offers, Policy, State, hookimpl

__all__ = ["CheapestInsertion", "RegretInsertion"]


class CheapestInsertion(InsertionPolicy):
    """Insert the request that adds the least distance."""

    name = "insertion-cheapest"


@define(slots=False)
class RegretInsertion(InsertionPolicy):
    """Insert the request that would lose the most by waiting."""

    name: ClassVar[str] = "insertion-regret"

    k: int = field(
        default=2, validator=validators.ge(2), metadata={"help": "routes compared for each request"}
    )

    def pick(self, state: State, offers: Offers) -> int:
        scores = offers.scores
        if "optional_requests" in state.features and offers.requests[0].penalty is not None:
            scores = np.column_stack([scores, np.zeros(len(scores))])  # Not serving it scores 0.
        scores = np.sort(scores, axis=1)[:, : self.k]
        fitting = np.isfinite(scores)
        regret = np.where(fitting, scores - offers.best[:, None], 0.0).sum(axis=1)
        # Fewest routes to go to first, then the greatest regret, then the hardest to reach.
        return int(np.lexsort((-offers.best, -regret, fitting.sum(axis=1)))[0])


@hookimpl
def register_policies() -> list[type[Policy]]:
    return [CheapestInsertion, RegretInsertion]
