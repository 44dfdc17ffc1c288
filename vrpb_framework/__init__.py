"""Dynamic vehicle routing with backhauls: simulate a day, and compare replanning policies."""

from importlib import import_module
from typing import TYPE_CHECKING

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
    from .reporting.comparison_table import print_result
    from .reporting.html import save_html
    from .reporting.plots import plot_loads, plot_routes, save_plot
    from .reporting.route_sheets import save_routes_csv
    from .reporting.study_plot import save_study_plot
    from .reporting.study_tables import print_study

__all__ = [
    "Decision",
    "DeclinedError",
    "Dispatcher",
    "Event",
    "Fleet",
    "Grid",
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

# Plugins and workers need none of these modules, so they load on first use.
_LAZY = {
    "Grid": "experiments.studies.study",
    "Standing": "experiments.studies.summary",
    "Study": "experiments.studies.study",
    "StudyResult": "experiments.studies.summary",
    "compare": "experiments.comparison",
    "generate": "experiments.generator",
    "load": "formats.reading",
    "load_day": "experiments.saved_days",
    "load_result": "formats.result_json",
    "make_dynamic": "experiments.dynamism",
    "plot_loads": "reporting.plots",
    "plot_routes": "reporting.plots",
    "print_result": "reporting.comparison_table",
    "print_study": "reporting.study_tables",
    "run_study": "experiments.studies.runner",
    "save_day": "experiments.saved_days",
    "save_html": "reporting.html",
    "save_instance": "formats.instance_json",
    "save_plot": "reporting.plots",
    "save_result": "formats.result_json",
    "save_routes_csv": "reporting.route_sheets",
    "save_study_plot": "reporting.study_plot",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_LAZY[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
