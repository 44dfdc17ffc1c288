"""The commands. Each imports what only it needs when it runs, which keeps `--help` quick."""

import typer

from . import comparing, files, listing, scaffolding, studying
from .many_files import ManyFilesCommand

app = typer.Typer(
    help="Compare replanning policies for dynamic vehicle routing with backhauls.",
    epilog="vrpb --version shows the version.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    comparing.compare,
    listing.policies,
    listing.paper,
    files.generate,
    files.convert,
    files.check,
    studying.study,
    scaffolding.new_plugin,
):
    app.command(cls=ManyFilesCommand)(_command)
