"""Run or resume the studies behind docs/findings.md, print its tables and draw its figure.

python examples/studies/findings.py OUT [--quick]
"""

import argparse
from pathlib import Path

from matplotlib.figure import Figure
from rich.progress import Progress

from vrpb_framework import run_study

PAIRS = {
    "greedy": ("greedy-static", "greedy-dynamic"),
    "search": ("search-static:iterations=3000", "search:iterations=3000"),
    "exact": ("milp-static", "milp-dynamic"),
}
FACTORS = {
    "customers": "customers",
    "timing": "time of the event, as a share of the morning plan",
    "dod": "share of requests that come late",
}


def standings(results, policy, baseline, *factors):
    """Return a policy's standing at each combination of levels, from the study that has it."""
    result = next(result for result in results if policy in result.study.labels)
    found = result.standings(*factors, baseline=baseline)
    return {tuple(s.levels.values()): s for s in found if s.policy == policy}


def saving(standing):
    half = 50 * (standing.high - standing.low)
    return f"{100 * (1 - standing.ratio):.1f} ± {half:.1f}"


def print_table(title, factors, rows, show):
    levels = sorted({level for row in rows.values() for level in row})
    print(f"\n{title}\n")
    print(f"| {factors} |", *(f"{', '.join(map(str, level))} |" for level in levels))
    print("|---" * (len(levels) + 1) + "|")
    for name, row in rows.items():
        print(f"| {name} |", *(f"{show(row[level]) if level in row else ''} |" for level in levels))


def by_pair(results, *factors):
    return {
        name: standings(results, dynamic, static, *factors)
        for name, (static, dynamic) in PAIRS.items()
    }


def print_tables(results):
    for factor in FACTORS:
        print_table("Saving by replanning, %", factor, by_pair(results, factor), saving)
    sizes = by_pair(results, "customers")
    print_table("Days won, %", "customers", sizes, lambda s: f"{100 * s.wins / s.days:.0f}")
    print_table("Paired t, adjusted p", "customers", sizes, lambda s: f"{s.p_t:.1g}")
    policies = [policy for pair in PAIRS.values() for policy in pair]
    distances = {policy: standings(results, policy, policy, "dod") for policy in policies}
    print_table("Mean distance", "dod", distances, lambda s: f"{s.distance:.0f}")
    for policy in ("insertion-cheapest", "insertion-regret"):
        cells = standings(results, policy, "greedy-dynamic", "customers", "dod")
        rows = {}
        for (customers, dod), standing in cells.items():
            rows.setdefault(f"{customers} customers", {})[(dod,)] = standing
        print_table(f"Saving of {policy} against greedy-dynamic, %", "dod", rows, saving)


def draw(results, path):
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    for ax, (factor, label) in zip(
        figure.subplots(1, 3, sharey=True), FACTORS.items(), strict=True
    ):
        for (name, row), marker in zip(by_pair(results, factor).items(), "osD", strict=True):
            levels = [level for (level,) in row]
            mean, most, least = (
                [100 * (1 - getattr(standing, end)) for standing in row.values()]
                for end in ("ratio", "low", "high")
            )
            ax.plot(levels, mean, marker=marker, label=name)
            ax.fill_between(levels, least, most, alpha=0.2)
        ticks = sorted({level for result in results for level in result.study.factors[factor]})
        ax.set(xscale="log" if factor == "customers" else "linear", xlabel=label)
        ax.set_xticks(ticks, map(str, ticks))
        ax.minorticks_off()
        ax.grid(alpha=0.25)
    figure.axes[0].set(ylabel="distance saved by replanning (%)", ylim=0)
    figure.axes[0].legend(frameon=False)
    figure.savefig(path, dpi=100)


def run(name, out):
    with Progress(transient=True) as bar:
        task = bar.add_task(name)
        return run_study(
            Path(__file__).with_name(f"{name}.toml"),
            out / name,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", type=Path, help="the folder for the runs and the figure")
    parser.add_argument("--quick", action="store_true", help="a small version")
    args = parser.parse_args()
    results = [
        run(name, args.out) for name in (["quick"] if args.quick else ["heuristics", "exact"])
    ]
    print_tables(results)
    draw(results, args.out / "findings.png")
