"""How long a leg takes at a time of day. Without traffic, that is its normal time."""

from .jit import inline, traffic_or
from .layout import Work


@inline
def period_of(work: Work, time: float) -> int:
    status = work.status[0]
    bucket = (time - status["first_bucket"]) * status["bucket_rate"]
    period = work.buckets[int(min(max(bucket, 0.0), len(work.buckets) - 1.0))]
    while time >= work.periods[period]["end"]:
        period += 1
    return int(period)


@traffic_or(lambda work, leave, leg: leg)
def leg_from(work: Work, leave: float, leg: float) -> float:
    k, spent = period_of(work, leave), 0.0
    while leg * work.periods[k]["slowness"] > work.periods[k]["end"] - leave:
        part = work.periods[k]["end"] - leave
        leg, spent = leg - part * work.periods[k]["factor"], spent + part
        leave, k = work.periods[k]["end"], k + 1
    return float(spent + leg * work.periods[k]["slowness"])


@traffic_or(lambda work, arrive, leg: leg)
def leg_until(work: Work, arrive: float, leg: float) -> float:
    k, spent = period_of(work, arrive), 0.0
    while leg * work.periods[k]["slowness"] > arrive - work.periods[k]["start"]:
        part = arrive - work.periods[k]["start"]
        leg, spent = leg - part * work.periods[k]["factor"], spent + part
        arrive, k = work.periods[k]["start"], k - 1
    return float(spent + leg * work.periods[k]["slowness"])
