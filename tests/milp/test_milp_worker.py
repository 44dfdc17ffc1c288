"""The solver's process may crash, hang, print or raise."""

import os
import signal
import subprocess
import sys
import time

import pytest

from vrpb_framework import Plan, check_run, generate, simulate
from vrpb_milp import MilpDynamic, exact
from vrpb_milp.worker import last_report

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs a child process")


def later():
    return time.monotonic() + 60


def test_a_crash_leaves_the_best_plan_so_far(monkeypatch):
    monkeypatch.setattr(exact, "solve", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    day = generate(8, seed=1)
    with pytest.warns(UserWarning, match="crashed"):
        run = simulate(day, "milp-dynamic")
    assert check_run(day, run) == []
    assert run.unserved == ()
    assert [(d.optimal, d.bound) for d in run.decisions] == [(False, None)] * 2


def test_a_job_that_never_ends_is_stopped():
    def job(report):
        report(Plan(bound=os.getpid()))
        time.sleep(600)

    plan = last_report(job, time.monotonic() + 0.7, isolate=True)
    with pytest.raises(ProcessLookupError):
        os.kill(plan.bound, 0)


def test_an_error_is_raised_in_the_parent():
    with pytest.raises(ZeroDivisionError):
        last_report(lambda report: 1 / 0, later(), isolate=True)


def test_an_error_that_cannot_be_pickled_keeps_its_text():
    class LocalError(Exception):
        pass

    def job(report):
        raise LocalError("the cause")

    with pytest.raises(RuntimeError, match="the cause"):
        last_report(job, later(), isolate=True)


@pytest.mark.parametrize("isolate", [True, False])
@pytest.mark.parametrize("formulation", ["tight", "paper"])
def test_the_solver_prints_nothing(capfd, formulation, isolate):
    simulate(generate(5, seed=1), MilpDynamic(formulation=formulation, isolate=isolate))
    assert capfd.readouterr() == ("", "")


def test_the_child_dies_with_its_parent():
    script = (
        "import os, time\n"
        "from vrpb_milp.worker import last_report\n"
        "job = lambda report: (os.write(2, b'started\\n'), time.sleep(100))\n"
        "last_report(job, time.monotonic() + 100, isolate=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as parent:
        assert parent.stderr.readline() == b"started\n"
        parent.kill()
        # The pipe closes only when the child, which shares it, has gone too.
        assert parent.communicate(timeout=30)[1] == b""
