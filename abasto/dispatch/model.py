"""The day as a time-indexed integer programme, in which things that are alike are only counted.

A pool holds the trucks that can carry the same jobs and must be back by the same time. A truck
that carries a single product chooses among one pool for each product. Jobs that differ only in
worth share a shape. The programme says how many jobs of a shape start in each slot from each pool;
which job and which truck is settled afterwards, without loss.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pulp

from abasto.dispatch.day import Day, Schedule, Truck
from abasto.solver import Floats, from_pulp


@dataclass(frozen=True, slots=True)
class Pool:
    jobs: frozenset[int]
    until: float


@dataclass(frozen=True, slots=True)
class Shape:
    bay: str
    loading: int
    away: int
    windows: tuple[tuple[int, range], ...]  # each of its pools, and the slots in which it may start


@dataclass(frozen=True, slots=True)
class Group:
    """Trucks that are alike: free from the same slot, and with the same pools to choose from."""

    first: int
    pools: tuple[int, ...]


class Layout:
    """A day's pools, groups and shapes, each numbered in the order in which it is met."""

    def __init__(self, day: Day) -> None:
        pools: dict[Pool, int] = {}
        known: dict[Truck, Group] = {}
        self.groups: dict[Group, list[int]] = {}
        for number, truck in day.trucks.items():
            if truck not in known:
                choices = (pools.setdefault(pool, len(pools)) for pool in _choices(day, truck))
                known[truck] = Group(truck.first, tuple(choices))
            self.groups.setdefault(known[truck], []).append(number)
        self.pools = list(pools)
        shapes: dict[Shape, list[int]] = {}
        for n, job in sorted(day.jobs.items(), key=lambda item: -item[1].worth):
            windows = tuple(
                (number, range(job.first, job.last_start(pool.until) + 1))
                for pool, number in pools.items()
                if n in pool.jobs
            )
            shape = Shape(job.bay, job.loading, job.away, windows)
            shapes.setdefault(shape, []).append(n)
        self.shapes = list(shapes.items())  # with their jobs, the most valuable first

    def size(self) -> int:
        """About how many coefficients the programme has."""
        return sum(len(slots) * (3 + s.loading) for s, _ in self.shapes for _, slots in s.windows)


class Model:
    """Maximise Σ worth × served − delay × Σ slot × starts."""

    def __init__(self, day: Day) -> None:
        self.day, self.layout = day, Layout(day)
        self._problem = pulp.LpProblem("dispatch", pulp.LpMaximize)
        self._variables: list[pulp.LpVariable] = []
        self._objective: list[tuple[pulp.LpVariable, float]] = []
        self.served = {n: self._column(1, job.worth) for n, job in day.jobs.items()}
        self.joins = {
            (group, pool): self._column(len(trucks))
            for group, trucks in self.layout.groups.items()
            for pool in group.pools
        }
        self.starts = {
            (number, pool, slot): self._column(len(jobs), -day.delay * slot)
            for number, (shape, jobs) in enumerate(self.layout.shapes)
            for pool, slots in shape.windows
            for slot in slots
        }
        self.start_columns = np.array(list(self.starts.values()), dtype=np.int64)
        self._each_job_once()
        self._one_pool_each()
        self._room_at_bays()
        self._trucks_at_hand()
        self._problem.setObjective(pulp.LpAffineExpression(self._objective))
        self.matrix = from_pulp(self._problem, self._variables)

    def values(self, schedule: Schedule) -> Floats:
        """A schedule as a starting solution. The solver works out the idle trucks."""
        values = np.where(self.matrix.integer, 0.0, np.nan)
        shape_of = {n: number for number, (_, jobs) in enumerate(self.layout.shapes) for n in jobs}
        trips = defaultdict(list)
        for n, (truck, slot) in schedule.items():
            trips[truck].append((n, slot))
        for group, trucks in self.layout.groups.items():
            for truck in trucks if group.pools else ():
                carried = {n for n, _ in trips[truck]}
                pool = next(p for p in group.pools if carried <= self.layout.pools[p].jobs)
                values[self.joins[group, pool]] += 1
                for n, slot in trips[truck]:
                    values[[self.served[n], self.starts[shape_of[n], pool, slot]]] += 1
        return values

    def schedule(self, values: Floats) -> Schedule:
        """A solution as a schedule. Taken in order of time, each start finds a truck free."""
        counts = np.rint(values).astype(int).tolist()
        free: dict[int, dict[int, int]] = defaultdict(dict)  # by pool: when each truck can load
        for group, trucks in self.layout.groups.items():
            pools = (p for p in group.pools for _ in range(counts[self.joins[group, p]]))
            for truck, pool in zip(trucks, pools, strict=False):
                free[pool][truck] = group.first
        chosen = sorted(
            (slot, self.layout.shapes[number][0].away, number, pool)
            for (number, pool, slot), column in self.starts.items()
            for _ in range(counts[column])
        )
        schedule: Schedule = {}
        taken: Counter[int] = Counter()
        for slot, away, number, pool in chosen:
            # The truck that has waited longest goes, which spreads the work.
            truck = min(free[pool], key=free[pool].__getitem__)
            free[pool][truck] = slot + away
            schedule[self.layout.shapes[number][1][taken[number]]] = truck, slot
            taken[number] += 1
        return schedule

    def _column(self, most: int, worth: float = 0.0, kind: str = pulp.LpInteger) -> int:
        column = len(self._variables)
        self._variables.append(self._problem.add_variable(f"x{column}", 0, most, kind))
        self._objective.append((self._variables[column], worth))
        return column

    def _row(self, terms: dict[int, float], sense: int, side: float) -> None:
        pairs = [(self._variables[column], factor) for column, factor in terms.items()]
        row = pulp.LpConstraint(pulp.LpAffineExpression(pairs), sense, rhs=side)
        self._problem.addConstraint(row)

    def _each_job_once(self) -> None:
        """For each shape: Σ starts = Σ served."""
        rows = [{self.served[n]: -1.0 for n in jobs} for _, jobs in self.layout.shapes]
        for (number, _, _), column in self.starts.items():
            rows[number][column] = 1
        for row in rows:
            self._row(row, pulp.LpConstraintEQ, 0)

    def _one_pool_each(self) -> None:
        """For each group: Σ trucks that join a pool = its trucks."""
        for group, trucks in self.layout.groups.items():
            if row := {self.joins[group, pool]: 1.0 for pool in group.pools}:
                self._row(row, pulp.LpConstraintEQ, len(trucks))

    def _room_at_bays(self) -> None:
        """For each limited bay and slot: Σ starts that are loading ≤ places left by pickups."""
        rows: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
        for (number, _, start), column in self.starts.items():
            shape = self.layout.shapes[number][0]
            if shape.bay in self.day.room:
                for slot in range(start, min(start + shape.loading, self.day.slots)):
                    rows[shape.bay, slot][column] = 1
        for (bay, slot), row in rows.items():
            self._row(row, pulp.LpConstraintLE, max(0, self.day.room[bay][slot]))

    def _trucks_at_hand(self) -> None:
        """For each pool and slot: idle + starts = idle before + returns + trucks that come free.

        As a balance, a trip is in two rows rather than one for each slot that it lasts.
        """
        slots = self.day.slots
        rows: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
        for pool in range(len(self.layout.pools)):
            for slot in range(slots):
                idle = self._column(len(self.day.trucks), kind=pulp.LpContinuous)
                rows[pool, slot][idle], rows[pool, slot + 1][idle] = 1, -1
        for (group, pool), column in self.joins.items():
            rows[pool, group.first][column] = -1
        instant = []
        for (number, pool, slot), column in self.starts.items():
            shape, jobs = self.layout.shapes[number]
            if shape.away:
                rows[pool, slot][column], rows[pool, slot + shape.away][column] = 1, -1
            else:
                instant.append((column, len(jobs), rows[pool, slot]))
        for (_, slot), row in rows.items():
            if slot < slots:
                self._row(row, pulp.LpConstraintEQ, 0)
        # A trip of no minutes takes no truck away, but one must be there: idle or about to load.
        for column, most, row in instant:
            there = {other: -float(most) for other, factor in row.items() if factor > 0}
            self._row({column: 1, **there}, pulp.LpConstraintLE, 0)


def _choices(day: Day, truck: Truck) -> list[Pool]:
    """The pools among which a truck must choose for the whole day."""
    by_product = defaultdict(list)
    for n in sorted(truck.jobs):
        by_product[day.jobs[n].product if truck.single_product else None].append(n)
    return [Pool(frozenset(jobs), truck.until) for jobs in by_product.values()]
