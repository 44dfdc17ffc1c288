import re
import sys

import pytest
from hypothesis import given
from random_routes import any_day
from running import ROOT, run

from vrpb_framework import check_run, simulate
from vrpb_framework.testing import conformance

LOCAL_SEARCH = f"{ROOT / 'examples' / 'local_search.py'}:LocalSearch"

SHOWN = {
    "environment.py": "wait   25: mean reward",
    "greedy_override.py": "UnloadFirst",
    "insertion_score.py": "Impatient:urgency=1.0",
    "live_day.py": "farm at",
    "local_search.py": "LocalSearch",
    "log_wrapper.py": "5 new requests",
}


@pytest.mark.parametrize("script", SHOWN)
def test_the_examples_run(script):
    output = run(sys.executable, ROOT / "examples" / script).stdout
    assert SHOWN[script] in output
    assert "failed" not in output


test_the_local_search_conforms = conformance(LOCAL_SEARCH)


@given(any_day)
def test_the_local_search_keeps_every_rule_and_shortens_the_morning(day):
    found = simulate(day, LOCAL_SEARCH)
    assert check_run(day, found) == []
    inserted = simulate(day, "insertion-cheapest")
    ours, theirs = found.decisions[0], inserted.decisions[0]
    assert (ours.cost or ours.distance) <= (theirs.cost or theirs.distance) + 1e-9


test_the_sampling_policy_conforms = conformance(f"{ROOT / 'examples' / 'sampling.py'}:Sampling")


def test_sampling_is_cheaper_than_the_policy_that_it_asks():
    output = run(sys.executable, ROOT / "examples" / "sampling.py").stdout
    plain, waiting, sampling = map(int, re.findall(r"mean cost (\d+), 0 missed", output))
    assert sampling < min(0.85 * plain, waiting)


def test_the_findings_print_a_table_with_intervals(tmp_path):
    script = ROOT / "examples" / "studies" / "findings.py"
    said = run(sys.executable, script, tmp_path, "--quick", "--only", "waiting").stdout
    row = next(line for line in said.splitlines() if "mean wait" in line)
    waits = [float(cell.split("±")[0]) for cell in row.split("|")[2:-1]]
    assert (waits[0] > 1.5 * waits[-1], (tmp_path / "waiting.png").is_file()) == (True, True)
