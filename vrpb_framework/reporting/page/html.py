"""One web page that needs no network: the comparison, a replay of the day, the route sheets."""

from ...formats.files import FilePath, write_atomically
from ...model.instance import Instance
from ...model.result import Result
from ..content.comparison import outcome, summarise, unserved
from ..content.formatting import printable
from ..content.route_sheets import sheets
from ..content.run_facts import RunFacts
from .replay_data import replay_data


def save_html(instance: Instance, result: Result, path: FilePath) -> None:
    """Write the report as a single file, with its style, script and data inside."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = environment.get_template("report.html").render(
        title=printable(instance.name),
        comparison=summarise(instance, result),
        replay=replay_data(instance, result),
        runs=[
            {
                "policy": printable(run.policy),
                "outcome": outcome(instance, run),
                "unserved": unserved(run, len(run.unserved)),
                "sheets": sheets(RunFacts(instance, run)),
            }
            for run in result.runs
            if run.status == "ok"
        ],
        result=result,
    )
    write_atomically(path, page)
