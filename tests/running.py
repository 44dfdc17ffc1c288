"""Run the product as a user does: in a process of its own."""

import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
VRPB = [sys.executable, "-m", "vrpb_framework"]


def environment(path=None):
    extra = {"PYTHONPATH": str(path)} if path else {}
    return os.environ | {"COLUMNS": "80", "MPLBACKEND": "agg"} | extra


def run(*command, cwd=None, path=None, status=0, **more):
    done = subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=environment(path),
        timeout=300,
        **more,
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def vrpb(*arguments, **options):
    return run(*VRPB, *arguments, **options)


def install(package, target):
    """Really install a package, into a folder of its own, with no network."""
    flags = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target", target]
    run(sys.executable, "-m", "pip", "install", *flags, package)
    return target


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def flat(text):
    """Undo the wrapping of lines."""
    return " ".join(text.split())
