"""The kernel's cache on machines that have none, or a damaged one. A tiny function stands in."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from running import run

from vrpb_search import kernel

SCRIPT = """
import errno, os, sys, time
from numba.core import caching, event
from vrpb_search.kernel import caching as ours

def double(x):
    return 2 * x

class Slow(event.Listener):
    on_start = lambda self, _: None
    on_end = lambda self, _: time.sleep(2)

def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")

if "slow" in sys.argv:
    event.register("numba:compile", Slow())
if "full" in sys.argv:
    caching.IndexDataCacheFile._save_data = full
ours._temporary_roots = lambda: [os.environ["TEMPORARY"]]
print(ours.load_or_compile(double, 1)(21))
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "temporary").mkdir()
    # A file where a folder is needed stops even root from writing there.
    (tmp_path / "home").touch()
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    settings = blocked | {"NUMBA_CACHE_DIR": "", "TEMPORARY": str(tmp_path / "temporary")}
    return lambda *words: subprocess.Popen(
        [sys.executable, tmp_path / "script.py", *words],
        env=os.environ | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def said(process):
    printed, notes = process.communicate(timeout=200)
    assert printed == "42\n", notes
    return notes


def test_processes_that_start_together_compile_once(start):
    notes = [said(process) for process in [start("slow") for _ in range(3)]]
    assert "".join(notes).count("Compiling") == 1


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_empty_cache_file_is_replaced(start, tmp_path, suffix):
    assert "This happens once" in said(start())
    [file] = tmp_path.glob(f"__pycache__/*.{suffix}")
    file.write_bytes(b"")
    assert "is damaged" in said(start())
    assert said(start()) == ""


def test_without_a_cache_folder_a_temporary_one_is_used(start, tmp_path):
    (tmp_path / "__pycache__").touch()
    assert f"kept in {tmp_path / 'temporary'}" in said(start())
    assert said(start()) == ""


def test_a_temporary_folder_that_others_can_write_to_is_not_trusted(start, tmp_path):
    (tmp_path / "__pycache__").touch()
    shared = tmp_path / "temporary" / f"vrpb-cache-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    [line] = said(start()).splitlines()
    assert "each process compiles it: set NUMBA_CACHE_DIR" in line
    assert not list(shared.iterdir())


def test_a_full_disk_costs_only_the_cache(start):
    assert said(start("full")).count("cannot be kept") == 1


def test_both_variants_work_side_by_side_from_the_cache():
    script = """
import sys
from vrpb_framework import generate, simulate
days = {"plain": generate(10, seed=1), "rich": generate(10, seed=1, deadline=200)}
for name in sys.argv[1:]:
    print(simulate(days[name], "search").distance)
"""
    alone = [run(sys.executable, "-c", script, name).stdout for name in ("plain", "rich")]
    assert run(sys.executable, "-c", script, "plain", "rich").stdout == "".join(alone)


def test_every_function_on_records_takes_the_work():
    for file in Path(kernel.__file__).parent.glob("*.py"):
        for arguments in re.findall(
            r"^@(?:jit|inline|rich_or).*\ndef \w+\(([^)]*)", file.read_text(), re.M
        ):
            assert "Any" not in arguments or arguments.strip().startswith("work: Work")
