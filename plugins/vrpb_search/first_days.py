"""Drive each route on its first day. To the search it is all the same which day that is."""

from collections import Counter

from attrs import evolve

from vrpb_framework import Drive, Plan, State


def brought_forward(state: State, plan: Plan) -> Plan:
    """Move routes to sooner shifts at no cost, which leaves the later ones to orders to come."""
    drives = [Drive(state, route) for route in state.fill(plan).routes]
    sent = Counter(drive.route.type for drive in drives if drive.route.vehicle is None)
    for index in sorted(range(len(state.vehicles), len(drives)), key=lambda k: drives[k].depart):
        old = drives[index]
        opens = max((request.earliest for request in old.requests if request), default=0.0)
        for kind in state.unused:
            vehicle = kind.vehicle
            is_sooner = vehicle.day < old.vehicle.day and opens <= vehicle.latest
            if is_sooner and kind.has(sent[vehicle.type] + 1):
                new = state.drive(evolve(old.route, type=vehicle.type, depart=None)).retimed()
                if not new.fault and new.cost <= old.cost * (1 + 1e-12):
                    drives[index] = new
                    sent.update({vehicle.type: 1, old.vehicle.type: -1})
                    break
    return Plan(drive.route for drive in drives)
