import csv


def rows(folder):
    """Return the rows of runs.csv, without the one column that differs from run to run."""
    with (folder / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        return [{k: v for k, v in row.items() if k != "seconds"} for row in csv.DictReader(file)]
