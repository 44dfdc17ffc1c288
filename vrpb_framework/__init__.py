"""Dynamic vehicle routing with backhauls: simulate a day, and compare replanning policies."""

from .experiments.dynamism import make_dynamic
from .experiments.generator import generate
from .model.errors import DeclinedError, InputError, PlanError, PolicyError
from .model.instance import Event, Fleet, Instance, Request, Rules, Site
from .model.plan import Plan, Route, Stop
from .model.result import Decision, Metrics, Result, Run, Trip, Visit
from .model.state import OpenRequest, State, Stock, Vehicle
from .policies.base import Policy, Wrapper
from .policies.hookspecs import hookimpl
from .policies.insertion.policy import InsertionPolicy
from .policies.insertion.views import Insertions, Offers
from .policies.keep_static import KeepStatic
from .policies.outline import Outline
from .policies.resolving import make_policy, wrap
from .simulation.checker import check_plan
from .simulation.dispatcher import Dispatcher, simulate
from .simulation.replay import check_run

__all__ = [
    "Decision",
    "DeclinedError",
    "Dispatcher",
    "Event",
    "Fleet",
    "InputError",
    "InsertionPolicy",
    "Insertions",
    "Instance",
    "KeepStatic",
    "Metrics",
    "Offers",
    "OpenRequest",
    "Outline",
    "Plan",
    "PlanError",
    "Policy",
    "PolicyError",
    "Request",
    "Result",
    "Route",
    "Rules",
    "Run",
    "Site",
    "State",
    "Stock",
    "Stop",
    "Trip",
    "Vehicle",
    "Visit",
    "Wrapper",
    "check_plan",
    "check_run",
    "generate",
    "hookimpl",
    "make_dynamic",
    "make_policy",
    "simulate",
    "wrap",
]
