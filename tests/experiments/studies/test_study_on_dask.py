"""A real scheduler and two worker processes, all on 127.0.0.1."""

import json
import signal
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client
from running import ROOT, VRPB, environment, eventually, install, vrpb
from study_folders import rows
from test_study_runs import FILE

from vrpb_framework import Grid, Study, run_study


@pytest.fixture
def cluster(tmp_path):
    def start(*arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", file]
        process = subprocess.Popen(command, cwd=tmp_path, env=environment(), stderr=log)
        stack.callback(process.wait)
        stack.callback(process.kill)
        return process

    file = tmp_path / "scheduler.json"
    with ExitStack() as stack:
        log = stack.enter_context((tmp_path / "dask.log").open("w"))
        start("scheduler", "--port", "0", "--idle-timeout", "120s")
        limits = ["--no-nanny", "--nthreads", "1", "--lifetime", "180s", "--death-timeout", "60"]
        workers = [start("worker", *limits) for _ in range(2)]
        eventually(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, workers


def test_a_missing_plugin_is_named_and_a_killed_worker_loses_nothing(tmp_path, cluster):
    address, workers = cluster
    site = install(ROOT / "examples" / "vrpb-farthest", tmp_path / "site")
    (tmp_path / "study.toml").write_text("policies = 'farthest'\ngenerate.customers = 5")
    command = ["study", "study.toml", "--out", "lacking", "--scheduler", address]
    said = vrpb(*command, cwd=tmp_path, path=site, status=2).stderr
    assert "worker tcp://127.0.0.1:" in said
    assert "no policy named 'farthest' is installed" in said

    def kill_one_midway(done, total):
        if done == total // 2:
            workers[0].kill()

    policies = ["greedy-dynamic", f"{FILE}:Logs:log={tmp_path}/log"]
    study = Study(policies=policies, replications=20, generate=Grid(customers=8))
    run_study(study, tmp_path / "dask", scheduler=address, progress=kill_one_midway)
    parents = {int(line.split()[1]) for line in (tmp_path / "log").read_text().splitlines()}
    assert parents == {worker.pid for worker in workers}
    assert workers[0].poll() is not None
    run_study(study, tmp_path / "local")
    assert rows(tmp_path / "dask") == rows(tmp_path / "local")


def test_idle_processes_expire_when_the_client_is_killed(tmp_path, cluster):
    address, workers = cluster

    def children():
        return [child for worker in workers for child in psutil.Process(worker.pid).children()]

    def players():
        log = tmp_path / "log"
        return [int(line.split()[0]) for line in log.read_text().splitlines()]

    with Client(address, set_as_default=False) as client:
        shorten = "from vrpb_framework.experiments.studies import pool; pool.IDLE_SECONDS = 2"
        client.run(exec, shorten, {})
    (tmp_path / "study.toml").write_text(
        f"policies = '{FILE}:Logs:log={tmp_path}/log'\nreplications = 9999\ngenerate.customers = 3"
    )
    command = [*VRPB, "study", "study.toml", "--out", "out", "--scheduler", address]
    for stop in (signal.SIGHUP, signal.SIGKILL):
        (tmp_path / "log").write_text("")
        with subprocess.Popen(command, cwd=tmp_path, env=environment()) as process:
            try:
                # This takes longer than the idle time, in which no process in use may expire.
                eventually(lambda: len(players()) > 120)
                assert set(players()) == {child.pid for child in children()}
                process.send_signal(stop)
                assert process.wait(30) == -stop
            finally:
                process.kill()
        eventually(lambda: not children(), 20)
    assert [worker.poll() for worker in workers] == [None, None]
