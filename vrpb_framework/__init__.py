"""Dynamic vehicle routing with backhauls: simulate a day, and compare replanning policies."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .experiments.comparison import compare
    from .experiments.dynamism import make_dynamic
    from .experiments.generator import generate
    from .experiments.saved_days import load_day, save_day
    from .experiments.studies.runner import run_study
    from .experiments.studies.study import Grid, Study
    from .experiments.studies.summary import Standing, StudyResult
    from .formats.instance_json import save_instance
    from .formats.reading import load
    from .formats.result_json import load_result, save_result
    from .model.errors import DeclinedError, InputError, InputWarning, PlanError, PolicyError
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
    from .reporting.comparison_table import print_result
    from .reporting.html import save_html
    from .reporting.plots import plot_loads, plot_routes, save_plot
    from .reporting.route_sheets import save_routes_csv
    from .reporting.study_plot import save_study_plot
    from .reporting.study_tables import print_study
    from .simulation.checker import check_plan
    from .simulation.dispatcher import Dispatcher, simulate
    from .simulation.replay import check_run

__all__ = [
    "Decision",
    "DeclinedError",
    "Dispatcher",
    "Event",
    "Fleet",
    "Grid",
    "InputError",
    "InputWarning",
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
    "Standing",
    "State",
    "Stock",
    "Stop",
    "Study",
    "StudyResult",
    "Trip",
    "Vehicle",
    "Visit",
    "Wrapper",
    "check_plan",
    "check_run",
    "compare",
    "generate",
    "hookimpl",
    "load",
    "load_day",
    "load_result",
    "make_dynamic",
    "make_policy",
    "plot_loads",
    "plot_routes",
    "print_result",
    "print_study",
    "run_study",
    "save_day",
    "save_html",
    "save_instance",
    "save_plot",
    "save_result",
    "save_routes_csv",
    "save_study_plot",
    "simulate",
    "wrap",
]

# Each name loads on first use, so that commands and workers start quickly.
_HOMES = {
    "experiments.comparison": "compare",
    "experiments.dynamism": "make_dynamic",
    "experiments.generator": "generate",
    "experiments.saved_days": "load_day save_day",
    "experiments.studies.runner": "run_study",
    "experiments.studies.study": "Grid Study",
    "experiments.studies.summary": "Standing StudyResult",
    "formats.instance_json": "save_instance",
    "formats.reading": "load",
    "formats.result_json": "load_result save_result",
    "model.errors": "DeclinedError InputError InputWarning PlanError PolicyError",
    "model.instance": "Event Fleet Instance Request Rules Site",
    "model.plan": "Plan Route Stop",
    "model.result": "Decision Metrics Result Run Trip Visit",
    "model.state": "OpenRequest State Stock Vehicle",
    "policies.base": "Policy Wrapper",
    "policies.hookspecs": "hookimpl",
    "policies.insertion.policy": "InsertionPolicy",
    "policies.insertion.views": "Insertions Offers",
    "policies.keep_static": "KeepStatic",
    "policies.outline": "Outline",
    "policies.resolving": "make_policy wrap",
    "reporting.comparison_table": "print_result",
    "reporting.html": "save_html",
    "reporting.plots": "plot_loads plot_routes save_plot",
    "reporting.route_sheets": "save_routes_csv",
    "reporting.study_plot": "save_study_plot",
    "reporting.study_tables": "print_study",
    "simulation.checker": "check_plan",
    "simulation.dispatcher": "Dispatcher simulate",
    "simulation.replay": "check_run",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = value = getattr(import_module(f".{module}", __name__), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
