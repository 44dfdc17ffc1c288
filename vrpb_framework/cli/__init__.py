"""The `vrpb` command. Each command parses, calls and prints."""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Callable
from functools import partial
from importlib.metadata import version

from ..model.errors import InputError, InputWarning, PolicyError


def main() -> None:
    """Run the command line, ending every expected error with one message and an exit status."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Starting NumPy's threads takes a tenth of `--help`, and no command has work for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # What is imported stays to the end, so the collector can pass it over.
    gc.disable()
    command = _command(sys.argv[1:])
    from .output import BAD_INPUT, POLICY_FAILED, say, show_warning

    gc.freeze()
    gc.enable()
    warnings.showwarning = show_warning
    warnings.simplefilter("default", InputWarning)
    try:
        command()
    except (InputError, PolicyError) as error:
        say(f"error: {error}", "red")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else POLICY_FAILED)
    except BrokenPipeError:
        # The reader has gone, as with `| head`; Python would complain again while flushing.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)


def _command(words: list[str]) -> Callable[[], object]:
    """Return what to run. Typer takes longer to load than a command with nothing to parse runs."""
    if words[:1] == ["--version"]:
        return partial(print, f"vrpb {version('vrpb-framework')}")
    if words == ["policies"]:
        from .listing import policies

        return policies
    from .app import app

    return partial(app, prog_name="vrpb")
