"""The inside of a worker process."""

import gc
import os
import pickle
import signal
import sys

from ..model.errors import InputError


def serve() -> None:
    """Run the jobs that arrive on standard input, and answer on standard output."""
    if len(sys.argv) > 1:
        _die_with_parent(int(sys.argv[1]))
    # A day makes many small values and hardly any cycles.
    gc.set_threshold(50_000)
    jobs, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a policy prints, from Python or from C, goes to standard error.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr

    def answer(kind: str, content: object) -> None:
        answers.write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))
        answers.flush()

    while True:
        try:
            job = pickle.load(jobs)
        except EOFError:
            return
        try:
            answer("result", job(lambda step: answer("step", step)))
        except InputError as error:
            answer("error", InputError(str(error)))


def _die_with_parent(lifeline: int) -> None:
    """Have the kernel end this process group when the parent's end of a pipe closes.

    A watching thread would not do: a policy stuck in compiled code never lets it run.
    """
    import fcntl

    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
    if hasattr(fcntl, "F_SETSIG"):
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
    else:
        signal.signal(signal.SIGIO, lambda *_: os.killpg(0, signal.SIGKILL))
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
