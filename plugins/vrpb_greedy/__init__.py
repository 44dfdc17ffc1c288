"""The nearest-neighbour policies of Mitra (2012), sections 3.3 and 3.4."""

from vrpb_framework import KeepStatic, Policy, Wait, Wrapper, hookimpl

from .policies import GreedyDynamic, GreedyStatic
from .tour import Candidates

__all__ = ["Candidates", "GreedyDynamic", "GreedyStatic"]


@hookimpl
def register_policies() -> list[type[Policy] | type[Wrapper]]:
    return [GreedyStatic, GreedyDynamic, KeepStatic, Wait]
