"""Ruin and recreate by string removal, with simulated annealing."""

from vrpb_framework import Policy, Wrapper, hookimpl

from .lookahead.policy import Lookahead
from .policies import Polish, Search, SearchStatic

__all__ = ["Lookahead", "Polish", "Search", "SearchStatic"]


@hookimpl
def register_policies() -> list[type[Policy] | type[Wrapper]]:
    return [SearchStatic, Search, Lookahead, Polish]
