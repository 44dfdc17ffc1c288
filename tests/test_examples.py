import sys

import pytest
from running import ROOT, run

SHOWN = {
    "environment.py": "wait   25: mean reward",
    "greedy_override.py": "UnloadFirst",
    "insertion_score.py": "Impatient:urgency=1.0",
    "live_day.py": "farm at",
    "log_wrapper.py": "5 new requests",
}


@pytest.mark.parametrize("script", SHOWN)
def test_the_examples_run(script):
    output = run(sys.executable, ROOT / "examples" / script).stdout
    assert SHOWN[script] in output
    assert "failed" not in output
