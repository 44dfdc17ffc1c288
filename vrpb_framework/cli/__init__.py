"""The `vrpb` command. Each command parses, calls and prints.

A command imports what only it needs when it runs, which keeps `--help` quick.
"""

import os
import signal
import sys
from typing import Annotated

import typer

from ..model.errors import InputError, PolicyError
from . import comparing, files, listing, scaffolding, studying
from .output import BAD_INPUT, POLICY_FAILED, say

app = typer.Typer(
    help="Compare replanning policies for dynamic vehicle routing with backhauls.",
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
    app.command()(_command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"vrpb {version('vrpb-framework')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line, ending every expected error with one message and an exit status."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(prog_name="vrpb")
    except (InputError, PolicyError) as error:
        say(f"error: {error}", "red")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else POLICY_FAILED)
    except BrokenPipeError:
        # The reader has gone, as with `| head`; Python would complain again while flushing.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
