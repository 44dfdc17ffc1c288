"""Spend a budget of iterations or of time on the kernel."""

import time

from .kernel.entry import compiled
from .kernel.layout import Work

TUNE = dict(
    hot=1.5,
    cold=0.05,
    mean_removed=9.0,
    longest_string=10.0,
    split_rate=0.5,
    blink_rate=0.01,
    fresh_rate=0.01,
    cycle=1e9, turn=0, close=10, far=1.0, rejoin=0.4, gap_end=0.05, again=1.0, flip=0.1, lone=0.5, apart=3,
)
_SLICE_SECONDS = 0.002


def cool(work: Work, iterations: int, deadline: float | None, *, paced_by_clock: bool) -> None:
    kernel, status = compiled(), work.status[0]
    for key in ("mean_removed", "longest_string", "split_rate", "blink_rate", "fresh_rate"):
        status[key] = TUNE[key]
    status["p"][:8] = [TUNE[k] for k in "close far rejoin gap_end again flip lone apart".split()]
    kernel(work, 0, 1.0)
    cycles = max(1, round(iterations / len(work.tasks) / TUNE["cycle"]))
    started, done, step = time.monotonic(), 0, 8 if paced_by_clock else 200
    while done < iterations:
        now, share = time.monotonic(), done / iterations
        if deadline is not None and now >= deadline:
            break
        if paced_by_clock and deadline is not None and done:
            share = max(share, (now - started) / (deadline - started))
            step = 1 + int(done / (now - started + 1e-9) * min(_SLICE_SECONDS, deadline - now))
        leg = max(status["best_cost"] / max(1, status["stops"] + status["routes"]), 1e-12)
        t = leg * TUNE["hot"] * (TUNE["cold"] / TUNE["hot"]) ** (share * cycles % 1)
        step = min(step, iterations - done)
        kernel(work, step, t)
        done += step
