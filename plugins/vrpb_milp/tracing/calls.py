"""What a vehicle does at a site, while that is being worked out."""

from typing import Any

from attrs import define, field

# Loads are scaled so that the solver's tolerance, 1e-7, is the simulator's.
FULL = 1000.0


@define(eq=False)
class Call:
    """One vehicle at one site. Quantities are numbers, or expressions until they are solved."""

    site: int
    skills: frozenset[str]
    deliver: dict[str, Any] = field(factory=dict)
    pickup: dict[str, Any] = field(factory=dict)
    stops: dict[str, Any] = field(factory=dict)
    """1 if it serves a request, for those at which that takes time or must be in time."""
    starts: dict[str, Any] = field(factory=dict)
    """When it serves them, where there are windows."""
    leave_goods: Any = 0.0
    leave_returns: Any = 0.0
    whole: Any = 0.0
    """How many requests it serves whole."""
    parts: Any = 0.0
    """The load of the other requests that it serves."""
    mixed: Any = 0.0
    """How many whole requests with both a delivery and a pickup it serves."""


Transfer = tuple[Call, Call, Any]
"""A giver, a taker, and a binary that is 1 if load passes between them."""
