"""Check the published solutions of the benchmark sets against their best-known costs.

    python examples/benchmarks/solutions.py FOLDER

FOLDER holds best-known.csv and the sets. Each .sol goes through `vrpb check` with its row's
rounding. Exits with 1 if one breaks a rule or costs something else, or if there is none.
"""

import argparse
import csv
import math
import re
import subprocess
import sys
from pathlib import Path

SETS = ("cvrp", "solomon", "homberger", "prizes", "mixed-fleet", "depots", "reload", "skills")


def check(day, rounding):
    """Return the cost of a day's solution, or None if it is at fault, and what the command said."""
    command = [sys.executable, "-m", "vrpb_framework", "check", day, day.with_suffix(".sol")]
    command += ["--rounding", rounding] if rounding else []
    done = subprocess.run(command, capture_output=True, text=True)
    cost = re.search(r"keeps every rule, and costs (\S+)", " ".join(done.stdout.split()))
    return float(cost[1]) if cost and not done.returncode else None, done.stdout + done.stderr


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with (folder / "best-known.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].split("/")[0] in SETS]
    passed = 0
    for row in rows:
        cost, said = check(folder / row["file"], row["rounding"])
        best = float(row["best_known"]) * float(row["divide_result_by"])
        # Costs of unrounded distances are published to about seven digits.
        slack = 1e-6 if row["rounding"] == "none" else 1e-9
        is_right = cost is not None and math.isclose(cost, best, rel_tol=slack)
        passed += is_right
        print(f"{row['file']:<30}{best:>12.1f}  {'ok' if is_right else said}", flush=True)
    print(f"{passed} of {len(rows)} solutions keep every rule at the best-known cost")
    return int(not rows or passed < len(rows))


if __name__ == "__main__":
    sys.exit(main())
