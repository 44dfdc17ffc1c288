"""The exact policies of Mitra (2012), sections 3.1 and 3.2, for any fleet and every rule."""

from vrpb_framework import Policy, hookimpl

from .policies import MilpDynamic, MilpStatic
from .variables import Variables

__all__ = ["MilpDynamic", "MilpStatic", "Variables"]


@hookimpl
def register_policies() -> list[type[Policy]]:
    return [MilpStatic, MilpDynamic]
