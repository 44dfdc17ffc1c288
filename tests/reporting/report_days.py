"""Days and runs whose reports can be worked out by hand."""

import csv
import io
import re

from attrs import evolve
from days import line_day
from matplotlib.figure import Figure
from rich.console import Console

from vrpb_framework import (
    Costs,
    Days,
    Delay,
    Dispatcher,
    Event,
    Fleet,
    Instance,
    Jam,
    Metrics,
    Plan,
    Request,
    Result,
    Route,
    Rules,
    Run,
    Site,
    Stop,
    Traffic,
    Trip,
    VehicleType,
    Visit,
    print_result,
    save_routes_csv,
    simulate,
)

AWKWARD_NAMES = [
    "[bold]Ann[/bold] :smile:",
    "[/oops]",
    "$\\frac{$ and $x^$",
    "_hidden",
    "</script><script>document.title='x'</script>",
    "<img src=x>&amp;",
    "=1+1",
    "\x1b[31mred\x07",
    "Zoë 東京 Київ",
]


def screen(draw, width=80, encoding="utf-8"):
    """Return what `draw(console)` writes to a pipe."""
    pipe = io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="\n")
    draw(Console(file=pipe, width=width, force_terminal=False, legacy_windows=False))
    pipe.flush()
    return pipe.buffer.getvalue().decode(encoding)


def figures(policy, distance, **fields):
    """A run with figures and no routes."""
    metrics = Metrics(0, len(fields.get("unserved", ())), distance / 4, distance / 2, 0, 0, 3)
    return Run(policy=policy, distance=distance, seconds=0.25, metrics=metrics, **fields)


def result_of(*runs, **fields):
    return Result(instance="day", runs=runs, **fields)


def greedy(instance):
    return result_of(*(simulate(instance, f"greedy-{kind}") for kind in ("static", "dynamic")))


def eventful():
    """A day on a road with a split, a handover, a hold, a late request and a cancellation.

    Vehicle 1 drives 0, 4, 10, 0 and stands at 4 from time 4 to 6. Vehicle 2 leaves at 1 and
    drives 0, 4, -3, 0; it waits at 4 from 5 to 8, and hears of `late` at 7.
    """
    news = Event(time=7, requests=[Request("late", "-3", 2, 1)], cancel=["off"])
    requests = [Request("a", "4", 6, 0, 2), Request("b", "10", 1, 5), Request("off", "12", 1)]
    instance = line_day(requests, [news], rules=Rules(handovers=True))
    day = Dispatcher(instance)
    first = Route([Stop("a", deliver=4, leave_goods=2), "b"])
    second = Route([Stop("a", deliver=2, leave_goods=-2, hold_until=8)], load=2, depart=1)
    day.submit(Plan([first, second]))
    day.handle(news)
    day.submit(Plan([Route(["b"], vehicle=1), Route(["late"], vehicle=2, depart=8)]))
    return instance, day.result()


def timed():
    """A day on the clock with windows, a shift, a parcel and prices, and a run on it.

    The vehicle waits for the parcel for `a` until 5, is at 4 at 9, waits there until 12 and serves
    for 2. It is at 10 at 20, which is 3 late, and home at 30. It pays for `far` and misses `must`.
    """
    requests = [
        Request("a", "4", 6, 0, 2, earliest=12, latest=15, release=5),
        Request("b", "10", 0, 5, latest=17),
        Request("far", "20", 1, earliest=25, penalty=7),
        Request("must", "-3", 1),
    ]
    instance = line_day(
        requests,
        rules=Rules(shared_goods=False),
        costs=Costs(lateness=2),
        earliest=2,
        latest=50,
        fixed_cost=10,
    )
    day = Dispatcher(evolve(instance, start=480))
    day.submit(Plan([["a", "b"]]))
    return day.instance, day.result()


def mixed(van="van", truck="truck", skill="cold"):
    """A road with depots at 0 and 20 on the clock, and a run on it.

    The van drives 0, 4, 0 from time 0 to 8, reloads until 11, and drives 0, 6, 0 from 14 to 26.
    It is there at 20, when the day's event comes. The truck drives 20, 15, 20 from 5 to 15.
    """
    types = [
        VehicleType(van, vehicles=1, capacity=10, reload=3, latest=30),
        VehicleType(truck, depot="20", capacity=40, earliest=5, latest=20, skills=[skill]),
    ]
    instance = Instance(
        depot="0",
        sites=[Site(str(x), x, 0) for x in (0, 4, 6, 15, 20)],
        fleet=Fleet(types=types),
        requests=[
            Request("a", "4", 10, 2),
            Request("b", "6", 5),
            Request("c", "15", 10, skills=[skill]),
        ],
        events=[Event(time=20)],
        start=480,
    )
    day = Dispatcher(instance)
    again = Stop(reload=True, hold_until=14)
    day.submit(Plan([Route(["a", again, "b"], type=van), Route(["c"], type=truck)]))
    return instance, day.result()


def foreign(run):
    """The run as another program would give it: routes, a distance and what is unserved."""
    return Run(policy=run.policy, distance=run.distance, unserved=run.unserved, routes=run.routes)


def table(instance, result, *, routes=False, **terminal):
    return screen(lambda c: print_result(instance, result, routes=routes, console=c), **terminal)


def cells(text, label):
    """Return a policy's cells from all the stacked tables."""
    rows = [re.split(r"\s{2,}", line) for line in text.splitlines()]
    return [cell for first, *rest in rows if first == label for cell in rest]


def said(day, *runs, **fields):
    return " ".join(table(day, result_of(*runs, **fields)).split())


def stop_list(instance, result, folder):
    save_routes_csv(instance, result, folder / "stops.csv")
    with (folder / "stops.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def axis():
    return Figure().add_subplot()


def strokes(ax, kind):
    [lines] = [lines for lines in ax.collections if lines.get_label() == kind]
    return [(round(a), round(b), row) for (a, _), (b, row) in lines.get_segments()]


def awkward():
    """A day whose every name would be obeyed by something that took it for markup."""
    depot, *names = AWKWARD_NAMES
    instance = Instance(
        name=" ".join(AWKWARD_NAMES[:5]),
        depot=depot,
        sites=[Site(name, index, index * index % 7) for index, name in enumerate(AWKWARD_NAMES)],
        fleet=Fleet(10),
        requests=[Request(name, name, 2, 1) for name in names],
    )
    run = simulate(instance, "greedy-static")
    failed = Run(policy=names[0], status="failed", message=" ".join(AWKWARD_NAMES))
    return instance, result_of(evolve(run, policy=names[1]), evolve(run, policy=names[3]), failed)


def three_days(start=480):
    """Three days with shifts of 60, and a run on them that leaves `lost`, which is due on day 2.

    Vehicle 1 serves `a` from 0 to 8 on day 1. On day 3 it serves `b` from 0 to 12, reloads for 3,
    and serves `c` from 15 to 19. Vehicle 2 serves `d` from 0 to 10 on day 1.
    """
    requests = [
        Request("a", "4", 10, latest=30),
        Request("b", "6", 10, earliest=1440, latest=2890),
        Request("c", "2", 5, earliest=2880, latest=2940),
        Request("d", "-5", 10),
        Request("lost", "90", 1, latest=1500),
    ]
    day = line_day(requests, vehicles=2, latest=60, reload=3, fixed_cost=100)
    trips = [(1, 0, "a"), (1, 2880, "b"), (1, 2895, "c"), (2, 0, "d")]
    by_name, routes = {request.id: request for request in requests}, []
    for vehicle, depart, name in trips:
        site, load = by_name[name].site, by_name[name].delivery
        there = depart + abs(int(site))
        visit = Visit(site, name, there, there, there, load)
        routes.append(Trip(vehicle, depart, load, (visit,), 2 * there - depart))
    run = Run(policy="manual", distance=34, unserved=("lost",), routes=tuple(routes))
    return evolve(day, days=Days(3, 1440), start=start), run


def disrupted():
    """A day on the clock with a rush hour, a jam, an overrun and a delay, and a run on it.

    The vehicle drives 10 at half speed until 10, and so is at `a` at 15. The service is to end at
    20, and ends at 24. The leg to `b` is in a jam, and takes 20. At 46, during that service, the
    driver reports 6 minutes. So the vehicle leaves at 55, and is home at 75, which is 5 too late.
    """
    requests = [Request("a", "10", 1, 0, 5, overrun=4), Request("b", "20", 1, 0, 5)]
    events = [
        Event(time=22, jam=Jam(0.5, ["20"])),
        Event(time=40, jam=Jam(1)),
        Event(time=46, delay=Delay(1, 6)),
    ]
    day = line_day(requests, events, vehicles=1, latest=70)
    live = Dispatcher(evolve(day, start=480, traffic=[Traffic(0, 0.5), Traffic(10, 1)]))
    live.submit(Plan([["a", "b"]]))
    for moment in live.upcoming():
        live.handle(*moment)
    return live.instance, live.result()
