"""The conjectures of Mitra (2012), on days like the paper's."""

import numpy as np
from matplotlib.figure import Figure
from runs import control, half_width, interval, print_table

from vrpb_framework import Rules

LEVELS = {"customers": [6, 20, 50, 200], "timing": [0.2, 0.5, 0.8], "dod": [0.1, 0.25, 0.5, 0.75]}
AXES = {
    "customers": "customers",
    "timing": "time of the event, as a share of the morning plan",
    "dod": "share of requests that come late",
}


def conjectures(studies):
    def play(name, policies, days, **keys):
        rules = Rules(handovers=True, surplus=False)
        return studies.play(name, policies, days, rules=rules, **LEVELS | keys)

    greedy = {"static": "greedy-static", "dynamic": "greedy-dynamic"}
    insertion = {name: name for name in ("insertion-regret", "insertion-cheapest")}
    search = {"static": "search-static", "dynamic": "search", "control": control("Repolished")}
    exact = {"static": "milp-static", "dynamic": "milp-dynamic"}
    pairs = {
        "greedy": play("greedy", greedy | insertion, 50),
        "search": play("search", search, 8),
        "exact": play("exact", exact, 15, customers=[6, 20], time_limit=10),
    }
    for factor, levels in LEVELS.items():
        rows = {name: map(interval, savings(runs, factor)) for name, runs in pairs.items()}
        print_table(f"saving, by `{factor}`", levels, rows)
    sizes = LEVELS["customers"]
    rows = {
        name: [interval(pairs["search"].saving(*pair, customers=size)) for size in sizes]
        for name, pair in {
            "a second search alone": ("control", "static"),
            "replanning, beyond that": ("dynamic", "control"),
        }.items()
    }
    print_table("saving, by `customers`", sizes, rows)
    rows = {
        f"`{runs.labels[kind]}`": [*map(interval, distances(runs, kind))]
        for runs in pairs.values()
        for kind in greedy
    }
    print_table("distance, %, by `dod`", LEVELS["dod"], rows)
    rows = {
        f"`{name}`, {dod}": [
            interval(pairs["greedy"].saving(name, "dynamic", customers=size, dod=dod))
            for size in sizes
        ]
        for name in insertion
        for dod in (0.1, 0.5)
    }
    print_table("policy, `dod`", sizes, rows)
    proven = np.concatenate([pairs["exact"].of(kind, "optimal") for kind in exact])
    print(f"\n{proven.sum():.0f} of {len(proven)} exact runs are proven optimal.")
    draw(pairs, studies.out / "findings.png")


def savings(runs, factor):
    """Return the days' savings at each level that a study has."""
    found = (runs.saving("dynamic", "static", **{factor: level}) for level in LEVELS[factor])
    return [each for each in found if len(each)]


def distances(runs, policy):
    """Return the days' distances at each `dod`, in percent of the mean for their size."""
    km, sizes, dods = (runs.of(policy, column) for column in ("cost", "customers", "dod"))
    shares = 100 * km / [km[sizes == size].mean() for size in sizes]
    return [shares[dods == dod] for dod in LEVELS["dod"]]


def draw(pairs, path):
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    for ax, (factor, label) in zip(figure.subplots(1, 3, sharey=True), AXES.items(), strict=True):
        for (name, runs), marker in zip(pairs.items(), "osD", strict=True):
            mean, half = np.transpose([(s.mean(), half_width(s)) for s in savings(runs, factor)])
            levels = LEVELS[factor][: len(mean)]
            ax.plot(levels, mean, marker=marker, label=name)
            ax.fill_between(levels, mean - half, mean + half, alpha=0.2)
        ax.set(xscale="log" if factor == "customers" else "linear", xlabel=label)
        ax.set_xticks(LEVELS[factor], map(str, LEVELS[factor]))
        ax.minorticks_off()
        ax.grid(alpha=0.25)
    figure.axes[0].set(ylabel="distance saved by replanning (%)", ylim=0)
    figure.axes[0].legend(frameon=False)
    figure.savefig(path, dpi=100)
