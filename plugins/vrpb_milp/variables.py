"""What a subclass sees of the model."""

from collections.abc import Mapping
from typing import Any

from attrs import field, frozen

from vrpb_framework import State


@frozen(kw_only=True)
class Variables:
    """The python-mip model of one decision, and its variables. Nodes are rows of `state.distances`.

    `arcs[i, j]` counts the drives from node i to node j, by all vehicles together. It has a key
    for each pair of the nodes that the decision may use. `served[id]` is 1 if that request is
    completed, and `sent` counts the vehicles that leave a depot. `cost` is the default
    objective: the priced `distance`, the fixed costs, and the penalties of what is left out.
    `sent_by_type` divides `sent` by the name of the type, which is None on a day without types.
    """

    state: State = field(repr=False)
    model: Any
    arcs: Mapping[tuple[int, int], Any] = field(repr=False)
    served: Mapping[str, Any] = field(repr=False)
    sent: Any
    distance: Any = field(repr=False)
    cost: Any = field(default=None, repr=False)
    sent_by_type: Mapping[str | None, Any] = field(factory=dict, repr=False)
