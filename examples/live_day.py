"""Add and cancel orders while the vehicles are out, and keep the day in a file between events."""

import tempfile
from pathlib import Path

from vrpb_framework import Dispatcher, Event, Fleet, Instance, Request, Site, load_day, save_day

MORNING = Instance(
    depot="depot",
    sites=[Site("depot", 0, 0), Site("mill", 8, 6), Site("quay", 12, -5), Site("park", -4, 3)],
    fleet=Fleet(capacity=10),
    requests=[Request("m1", "mill", 4, 1), Request("q1", "quay", 3, 2), Request("p1", "park", 2)],
)


def show(day: Dispatcher) -> None:
    for trip in day.trips:
        stops = ", ".join(f"{stop.site} at {stop.arrive:.1f}" for stop in trip.stops)
        print(f"time {day.state.time:g}, vehicle {trip.vehicle}: {stops}")


if __name__ == "__main__":
    day = Dispatcher(MORNING, "insertion-cheapest")
    show(day)

    order = Request("f1", "farm", pickup=3)
    day.handle(Event(time=6, requests=[order]), sites=[Site("farm", 13, 2)])
    show(day)

    with tempfile.TemporaryDirectory() as folder:
        save_day(day, Path(folder, "day.json"))
        day = load_day(Path(folder, "day.json"))  # This could be another process.

    day.handle(Event(time=9, cancel=["q1"]))
    show(day)
    print(f"distance {day.result().distance:.1f}")
