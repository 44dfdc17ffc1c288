"""Which variant of the kernel a day needs."""

import math

from vrpb_framework import Policy, State

from .kernel.layout import FLEET, PLAIN, RICH

_TRAVEL_TIMES = {"disruptions", "traffic"}  # By themselves they change no plan.


def variant_for(features: frozenset[str]) -> int:
    """Return the least variant that has these features, as an `Outline` names them."""
    if features & {"depots", "reload", "skills", "vehicle_types"}:
        return FLEET
    if "max_duration" not in features:
        features -= _TRAVEL_TIMES
    return PLAIN if features <= Policy.honours else RICH


def variant_of_state(state: State) -> int:
    is_limited = state.fresh.time_left < math.inf
    return variant_for(state.features | {"max_duration"} if is_limited else state.features)
