"""Change what the exact policies minimise, and what they may do.

Run it with `python examples/milp_override.py`.
"""

from itertools import pairwise

from vrpb_framework import generate, simulate
from vrpb_milp import MilpDynamic

VEHICLE_COST = 50.0
LONGEST_LEG = 32.0


class FewVehicles(MilpDynamic):
    """Each vehicle that leaves the depot costs as much as 50 km."""

    def objective(self, variables):
        return variables.distance + VEHICLE_COST * variables.sent


class ShortLegs(MilpDynamic):
    """No vehicle drives more than 32 km between two stops."""

    def add_constraints(self, variables):
        for (start, end), drives in variables.arcs.items():
            if variables.state.distances[start, end] > LONGEST_LEG:
                variables.model.add_constr(drives == 0)


def longest_leg(day, run):
    points = {site.id: complex(site.x, site.y) for site in day.sites}
    paths = ([day.depot, *(stop.site for stop in trip.stops), day.depot] for trip in run.routes)
    return max(abs(points[a] - points[b]) for path in paths for a, b in pairwise(path))


def main():
    day = generate(8, dod=0, load=1.9, seed=5)
    for policy in (MilpDynamic(), FewVehicles(), ShortLegs()):
        run = simulate(day, policy)
        print(
            f"{run.policy:12} {run.distance:6.1f} km, {len(run.routes)} vehicles, "
            f"longest leg {longest_leg(day, run):.1f} km"
        )


if __name__ == "__main__":
    main()
