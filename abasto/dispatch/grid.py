"""Smaller stand-ins for a day whose programme is too large: one for a schedule, one for a bound."""

import math
from dataclasses import replace

from abasto.dispatch.day import Day, Job, Schedule, Truck


def common_step(day: Day) -> int:
    """The most slots that can be taken as one without loss, because nothing happens between."""
    moments = [n for job in day.jobs.values() for n in (job.first, job.loading, job.away)]
    moments += [truck.first for truck in day.trucks.values()]
    for room in day.room.values():
        moments += [slot for slot in range(1, day.slots) if room[slot] != room[slot - 1]]
    return math.gcd(*moments) or 1


def coarse(day: Day, step: int) -> Day:
    """Loading starts only on every `step`th slot. Any schedule for it suits the day itself."""

    def up(slots: int) -> int:
        return -(-slots // step)

    jobs = {
        n: replace(
            j,
            first=up(j.first),
            last=j.last // step,
            loading=up(j.loading),
            away=up(j.away),
            trip=j.trip / step,
        )
        for n, j in day.jobs.items()
        if up(j.first) <= j.last // step
    }
    trucks = {
        number: replace(t, first=up(t.first), jobs=t.jobs.intersection(jobs), until=t.until / step)
        for number, t in day.trucks.items()
    }
    room = {
        bay: tuple(min(places[slot : slot + step]) for slot in range(0, day.slots, step))
        for bay, places in day.room.items()
    }
    return Day(jobs, trucks, room, up(day.slots), day.delay * step)


def refined(schedule: Schedule, step: int) -> Schedule:
    """A schedule for `coarse(day, step)`, in the day's own slots."""
    return {n: (truck, slot * step) for n, (truck, slot) in schedule.items()}


def sampled(day: Day, step: int) -> Day:
    """Trucks and bays are counted only on every `step`th slot. It scores no less than the day."""

    def up(slots: int) -> int:
        return -(-slots // step)

    def loose(job: Job) -> Job:
        # A job first seen in a slot may have started up to `step - 1` slots before it.
        worth = job.worth + day.delay * (step - 1)
        loading, away = job.loading // step, job.away // step
        first, last = up(job.first), up(job.last)
        return Job(job.bay, job.product, first, last, loading, away, worth, job.trip / step)

    def later(truck: Truck) -> Truck:
        return replace(truck, first=up(truck.first), until=(truck.until + step - 1) / step)

    return Day(
        {n: loose(job) for n, job in day.jobs.items()},
        {number: later(truck) for number, truck in day.trucks.items()},
        {bay: (*places[::step], len(day.jobs)) for bay, places in day.room.items()},
        up(day.slots) + 1,
        day.delay * step,
    )


def pooled(day: Day) -> Day:
    """Every truck can carry every job, and stays out as late as any. It scores no less."""
    jobs = frozenset(day.carried())
    until = max((truck.until for truck in day.trucks.values()), default=math.inf)
    trucks = {n: Truck(truck.first, False, jobs, until) for n, truck in day.trucks.items()}
    return replace(day, trucks=trucks)
