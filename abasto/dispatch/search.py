"""The search for the best schedule of one part of the day: quick steps first, the proof last.

Each step ends by a count of its own, and the clock only cuts it short, so a search that finishes
in time always gives the same schedule.
"""

import math
import random
import time
from dataclasses import replace
from functools import cached_property

import numpy as np

from abasto.dispatch import grid
from abasto.dispatch.board import construct, tidy
from abasto.dispatch.day import Day, Schedule
from abasto.dispatch.model import Layout, Model
from abasto.solver import Floats, Indexes, Matrix, Solution, Status, solve
from abasto.solver.diving import dive

TOLERANCE = 1e-6  # of score: the solver's own rounding
_SMALL, _LARGEST = 15_000, 400_000  # coefficients: proved at once; never built
_PER_SECOND = 60_000  # coefficients that a slow machine builds and relaxes in a second
_FEWEST_SLOTS = 24
_CLOSE = 0.001  # a gap so small is left to the proof
_TRIPS = 14  # replanned together
# Strong branching and a large pool of cuts take most of the time here, and prove little.
_LEAN = {"mip_pscost_minreliable": 0, "mip_pool_soft_limit": 10}
_BRIEF = {**_LEAN, "mip_max_nodes": 50, "mip_allow_restart": False}


class Search:
    """Holds a feasible `schedule` and a true `bound` at every moment, whenever it is stopped."""

    def __init__(
        self, day: Day, gap: float, start: Schedule | None = None, bound: float | None = None
    ) -> None:
        self.day, self.gap = day, gap
        self.schedule: Schedule = start or {}
        self.score = day.score(self.schedule)
        self.bound = day.ceiling() if bound is None else bound
        self._relaxed = Solution(Status.UNSOLVED)

    @property
    def proved(self) -> bool:
        return self.bound - self.score <= self.gap * self.score + TOLERANCE

    @cached_property
    def size(self) -> int:
        return Layout(self.day).size()

    def run(self, deadline: float) -> None:
        """Search until the schedule is proved best or the time is up."""
        self.offer(construct(self.day, deadline))
        if self._over(deadline):
            return
        if (step := grid.common_step(self.day)) > 1:
            self.bound = min(self.bound, self._on_coarser(step, deadline).bound)
        elif self._affordable(self.size, deadline):
            self.relax(deadline)
            self.improve(_share(deadline, 0.7))
            if self.size > _SMALL:
                self._replan(_TRIPS, deadline)
            self.prove(deadline)
        else:
            self._approximate(deadline)

    def offer(self, schedule: Schedule) -> None:
        """Keep this schedule, tidied, if it is better. Of equals, the one that serves more."""
        schedule = tidy(self.day, schedule)
        score = self.day.score(schedule)
        lead = score - self.score
        if lead > 1e-9 or (lead > -1e-9 and len(schedule) > len(self.schedule)):
            self.schedule, self.score = schedule, score

    def relax(self, deadline: float) -> None:
        """Bound the score by letting jobs be split."""
        if self._over(deadline) or not self._affordable(self.size, deadline):
            return
        # There are few rows and many ties, on which the simplex method takes ten times as long.
        self._relaxed = _solve(self._model.matrix.relaxed(), deadline, {"solver": "ipm"})
        if self._relaxed.status is Status.OPTIMAL:
            self.bound = min(self.bound, self._relaxed.objective)

    def improve(self, deadline: float) -> None:
        """After `relax`: look for a better schedule near the relaxation."""
        # With many short slots, rounding takes thousands of steps and replanning does better.
        if self.size <= _SMALL or self.day.slots <= 3 * _FEWEST_SLOTS:
            self._round_off(_share(deadline, 0.8))
        self._among_likeliest(1, _share(deadline, 1 if self.size <= _SMALL else 0.4))

    def prove(self, deadline: float) -> None:
        """After `relax`: improve the schedule and the bound until they meet."""
        if not self._can_go_on(deadline):
            return
        self._choose_then_time(_share(deadline, 0.6))
        if not self._over(deadline):
            solution = self._try(self._promising(), deadline, _LEAN)
            if solution.status is Status.OPTIMAL:
                self._tighten(self.score + abs(solution.bound - solution.objective))
            else:
                self._tighten(solution.bound)

    @cached_property
    def _model(self) -> Model:
        return Model(self.day)

    def _over(self, deadline: float) -> bool:
        return self.proved or time.monotonic() >= deadline

    def _can_go_on(self, deadline: float) -> bool:
        return self._relaxed.status is Status.OPTIMAL and not self._over(deadline)

    def _affordable(self, size: int, deadline: float) -> bool:
        return size <= min(_LARGEST, _SMALL + _PER_SECOND * (deadline - time.monotonic()))

    def _tighten(self, bound: float) -> None:
        if math.isfinite(bound):
            self.bound = min(self.bound, max(bound, self.score))

    def _try(self, matrix: Matrix, deadline: float, options: dict[str, int]) -> Solution:
        start = self._model.values(self.schedule)
        within = not np.any((start < matrix.lower) | (start > matrix.upper))
        solution = _solve(matrix, deadline, options, self.gap, start if within else None)
        if solution.status.solved:
            self.offer(self._model.schedule(solution.values))
        return solution

    def _regrets(self) -> Floats:
        """For each start, the least by which a schedule that has it falls below the relaxation."""
        costs = self._relaxed.column_duals
        starts = self._model.start_columns
        return np.zeros(starts.size) if costs is None else np.maximum(-costs[starts], 0)

    def _promising(self) -> Matrix:
        """The programme without the starts that no better schedule can have."""
        hopeless = self._regrets() > self._relaxed.objective - self.score + 1e-4
        return self._without(self._model.start_columns[hopeless])

    def _likeliest(self, breadth: int) -> Matrix:
        """The programme with the starts that the relaxation uses, and the next best to them."""
        starts = self._model.start_columns
        used = self._relaxed.values[starts]
        ranked = starts[np.argsort(self._regrets() - used, kind="stable")]
        return self._without(ranked[breadth * np.count_nonzero(used > 1e-6) :])

    def _without(self, starts: Indexes) -> Matrix:
        """The programme without these starts, except those of the schedule in hand."""
        return self._model.matrix.fixed(starts[self._model.values(self.schedule)[starts] == 0], 0)

    def _round_off(self, deadline: float) -> None:
        """Round the relaxation to whole trucks for each product, and then to whole starts."""
        if not self._can_go_on(deadline):
            return
        joins = np.array(list(self._model.joins.values()), dtype=np.int64)
        stages = [joins, self._model.start_columns]
        values = dive(self._likeliest(8), stages, deadline - time.monotonic())
        if values is not None:
            # Starts that are still split can be dropped, but split trucks cannot.
            whole = np.floor(values + 1e-6)
            if np.all(values[joins] - whole[joins] <= 1e-6):
                self.offer(self._model.schedule(whole))

    def _among_likeliest(self, breadth: int, deadline: float) -> None:
        if self._can_go_on(deadline):
            self._try(self._likeliest(breadth), deadline, _BRIEF)

    def _choose_then_time(self, deadline: float) -> None:
        """Choose whole jobs and each truck's product while starts may be split, then time them.

        The choice is worth far more than the timing. Made alone it is quick, and a close bound.
        """
        matrix = self._promising()
        choices = matrix.integer.copy()
        choices[self._model.start_columns] = False
        chosen = _solve(replace(matrix, integer=choices), deadline, _BRIEF, self.gap / 2)
        self._tighten(chosen.bound)
        if chosen.status.solved and not self._over(deadline):
            self._try(matrix.fixed(choices, np.rint(chosen.values[choices])), deadline, _BRIEF)

    def _replan(self, trips: int, deadline: float) -> None:
        """Replan a few trucks at a time, the rest keeping their trips, while that pays."""
        draw = random.Random(trips)
        failures = 0
        while failures < 4 + 3 * len(self.schedule) / trips and not self._over(deadline):
            if self.bound <= self.score * (1 + _CLOSE):
                return
            trucks = self._neighbours(trips, draw)
            own = {n: trip for n, trip in self.schedule.items() if trip[0] in trucks}
            few = Search(self.day.around(self.schedule, trucks), self.gap, own)
            few.relax(deadline)
            few._among_likeliest(3, deadline)
            before = self.score
            if few.schedule != own:
                self.offer({n: t for n, t in self.schedule.items() if n not in own} | few.schedule)
            failures = 0 if self.score > before * (1 + 1e-4) else failures + 1

    def _neighbours(self, trips: int, draw: random.Random) -> set[int]:
        """Trucks with about this many trips in all, by preference ones that could swap jobs."""
        fleet = self.day.trucks
        jobs = fleet[draw.choice(list(fleet))].jobs
        alike = {n: 0.1 + len(jobs & t.jobs) / (len(jobs | t.jobs) or 1) for n, t in fleet.items()}
        count = math.ceil(trips * len(fleet) / max(len(self.schedule), len(fleet)))
        return set(sorted(fleet, key=lambda n: draw.expovariate(alike[n]))[: max(count, 2)])

    def _on_coarser(self, step: int, deadline: float) -> "Search":
        search = Search(grid.coarse(self.day, step), self.gap)
        search.run(deadline)
        self.offer(grid.refined(search.schedule, step))
        return search

    def _approximate(self, deadline: float) -> None:
        """For a programme too large to build: a bound from a looser day, and no proof."""
        longest = max(1, self.day.slots // _FEWEST_SLOTS)
        steps = sorted({min(2**power, longest) for power in range(1, 7)})
        for day in (self.day, grid.pooled(self.day)):
            loose = (Search(grid.sampled(day, step), 0) for step in steps)
            if small := next((s for s in loose if self._affordable(2 * s.size, deadline)), None):
                small.relax(_share(deadline, 0.5))
                self._tighten(small.bound)
                break
        if longest > 1:
            fit = (step for step in steps if self._affordable(2 * self.size // step**2, deadline))
            self._on_coarser(next(fit, longest), deadline)
        else:
            self._replan(_TRIPS, deadline)


def _share(deadline: float, share: float) -> float:
    now = time.monotonic()
    return now + share * (deadline - now)


def _solve(
    matrix: Matrix,
    deadline: float,
    options: dict[str, int] | dict[str, str],
    gap: float = 0.0,
    start: Floats | None = None,
) -> Solution:
    return solve(matrix, deadline - time.monotonic(), gap, start=start, options=options)
