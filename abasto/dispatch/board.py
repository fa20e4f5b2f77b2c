"""Schedules made as a dispatcher would: each job in turn, in the first gap that fits.

A set of slots is an integer with one bit for each, which makes finding a gap a few operations.
"""

import time
from collections.abc import Callable

from abasto.dispatch.day import Day, Job, Schedule

_RANKINGS: tuple[Callable[[Job], float], ...] = (
    lambda job: job.worth / max(job.away, 1),
    lambda job: job.worth / max(job.loading, 1),
    lambda job: job.worth,
    lambda job: job.worth / max(job.away * job.loading, 1) ** 0.5,
    lambda job: -job.last,
)


class Board:
    """A schedule that is always feasible, and can take or give up one job at a time."""

    def __init__(self, day: Day, schedule: Schedule) -> None:
        self.day = day
        self.schedule: Schedule = {}
        self._room = {bay: list(room) for bay, room in day.room.items()}
        self._trips: dict[int, dict[int, int]] = {truck: {} for truck in day.trucks}
        self._products: dict[int, str | None] = {}  # of single-product trucks that have a trip
        self._free: dict[int, dict[int, int]] = {truck: {} for truck in day.trucks}  # by length
        # The least versatile truck is tried first, which keeps the others for jobs that need them.
        self._fleet = sorted(day.trucks.items(), key=lambda item: len(item[1].jobs))
        for n, (truck, slot) in schedule.items():
            self.put(n, truck, slot)

    def put(self, n: int, truck: int, slot: int) -> None:
        self.schedule[n] = truck, slot
        self._trips[truck][n] = slot
        self._free[truck].clear()
        if self.day.trucks[truck].single_product:
            self._products[truck] = self.day.jobs[n].product
        self.day.jobs[n].hold(self._room, slot)

    def take(self, n: int) -> tuple[int, int]:
        truck, slot = self.schedule.pop(n)
        del self._trips[truck][n]
        self._free[truck].clear()
        if not self._trips[truck]:
            self._products.pop(truck, None)
        self.day.jobs[n].hold(self._room, slot, -1)
        return truck, slot

    def window(self, n: int) -> int:
        """The slots in which the job is ready, and can still arrive in time."""
        return _span(self.day.jobs[n].first, self.day.jobs[n].last + 1)

    def bay_starts(self, n: int) -> int:
        """The slots in which the job could start, if a truck were at hand."""
        job = self.day.jobs[n]
        starts = self.window(n)
        room = self._room.get(job.bay)
        if room and job.loading:
            for slot in range(job.first, min(job.last + job.loading, len(room))):
                if room[slot] <= 0:
                    starts &= ~_span(slot - job.loading + 1, slot + 1)
        return starts

    def truck_starts(self, n: int, truck: int) -> int:
        """The slots in which this truck, which can carry the job, is free to start it."""
        job, known = self.day.jobs[n], self._free[truck]
        if self._products.get(truck, job.product) != job.product:
            return 0
        if job.away not in known:
            starts = _span(self.day.trucks[truck].first, self.day.slots)
            for other, slot in self._trips[truck].items():
                starts &= ~_span(slot - job.away + 1, slot + self.day.jobs[other].away)
            known[job.away] = starts
        return known[job.away] & _span(0, job.last_start(self.day.trucks[truck].until) + 1)

    def gap(self, n: int, before: int | None = None) -> tuple[int, int] | None:
        """The truck and the earliest slot for a job that is not on the board."""
        wanted = self.bay_starts(n) & _span(0, self.day.slots if before is None else before)
        best = None
        for number, truck in self._fleet:
            if not wanted:
                break
            if n in truck.jobs and (starts := wanted & self.truck_starts(n, number)):
                slot = (starts & -starts).bit_length() - 1
                if best is None or slot < best[1] or self._trips[number]:
                    best = number, slot
                # At the same time, a truck already at work is better than one not yet used.
                wanted &= _span(0, slot if self._trips[number] else slot + 1)
        return best

    def fill(self, ranking: Callable[[Job], float] = _RANKINGS[0]) -> None:
        """Add each job that still fits, the best first."""
        waiting = [n for n in self.day.jobs if n not in self.schedule]
        for n in sorted(waiting, key=lambda n: -ranking(self.day.jobs[n])):
            if gap := self.gap(n):
                self.put(n, *gap)

    def advance(self) -> None:
        """Start each job as early as the others allow."""
        for n in sorted(self.schedule, key=lambda n: (self.schedule[n][1], n)):
            now = self.take(n)
            self.put(n, *(self.gap(n, before=now[1]) or now))


def tidy(day: Day, schedule: Schedule) -> Schedule:
    """The schedule, improved until no job can start earlier and none that waits can be added."""
    board = Board(day, schedule)
    before = None
    while board.schedule != before:
        before = dict(board.schedule)
        board.advance()
        board.fill()
    return board.schedule


def construct(day: Day, deadline: float) -> Schedule:
    """The best of a few rules of thumb. The first is tried however late it is."""
    schedules = []
    for ranking in _RANKINGS:
        board = Board(day, {})
        board.fill(ranking)
        schedules.append(board.schedule)
        if time.monotonic() > deadline:
            break
    return max(schedules, key=day.score)


def _span(start: int, end: int) -> int:
    """The slots from `start` up to, but without, `end`."""
    start = max(start, 0)
    return (1 << end) - (1 << start) if end > start else 0
