"""The rules of a route, each a small class. Their order is that in which faults are reported."""

from collections.abc import Iterator, Sequence

from ...errors import PlanError
from ...plan import Route
from ...situation import Situation
from ..course import Course
from .amounts import Amounts
from .base import Rule
from .loads import Capacity, NoSurplus
from .order import LinehaulFirst, NoPickupOnlyRoutes
from .parcels import Parcels
from .stops import NoHandovers, NoPassThrough
from .times import MaxDuration, Windows
from .vehicles import OneTrip, Skills

_RULES = (
    Amounts(),
    OneTrip(),
    Skills(),
    Parcels(),
    Capacity(),
    NoHandovers(),
    LinehaulFirst(),
    NoPickupOnlyRoutes(),
    Windows(),
    MaxDuration(),
    NoPassThrough(),
    NoSurplus(),
)
TIME_RULES = [rule for rule in _RULES if isinstance(rule, Windows | MaxDuration)]
_LIMITS = {"limit_delivery", "limit_delivery_to", "limit_pickup", "admits"}
_LIMITING = [rule for rule in _RULES if _LIMITS & vars(type(rule)).keys()]


def rules_of(state: Situation) -> list[Rule]:
    """Return the rules in force: a day pays only for those."""
    return [rule for rule in _RULES if rule.applies(state)]


def limits_of(state: Situation) -> list[Rule]:
    """Return those of them that have a say on a new stop, which is asked far more often."""
    return [rule for rule in _LIMITING if rule.applies(state)]


def faults(
    state: Situation, courses: Sequence[Course], plan: Sequence[Route], *, forced: bool = False
) -> Iterator[PlanError]:
    """Yield what these routes of a plan break. `forced` excuses what a repair may force."""
    trips = [part for course in courses for part in course.parts] if state.reloads else courses
    for rule in rules_of(state):
        if not (forced and rule.excused_by_force):
            yield from rule.faults(trips if rule.is_by_trip else courses, plan)
