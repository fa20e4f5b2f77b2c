"""The day in whole slots: all that the search needs to know, and nothing else."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from abasto.dispatch.clock import TICK
from abasto.dispatch.plant import Order, Plant

Schedule = dict[int, tuple[int, int]]  # for each job served, its truck and its starting slot


@dataclass(frozen=True, slots=True)
class Job:
    """An order that asks for a vehicle."""

    bay: str
    product: str | None
    first: int  # the earliest and latest slots in which loading may start
    last: int
    loading: int  # slots at the bay
    away: int  # slots until the vehicle can load again
    worth: float  # its score if it started in slot 0
    trip: float  # slots until the vehicle is back, with their fraction

    def last_start(self, until: float) -> int:
        """The latest slot for a truck that must be back by `until`."""
        return math.floor(min(self.last, until - self.trip))

    def hold(self, room: Mapping[str, list[int]], start: int, places: int = 1) -> None:
        """Take its place at the bay out of `room`."""
        left = room.get(self.bay, [])
        for slot in range(start, min(start + self.loading, len(left))):
            left[slot] -= places


@dataclass(frozen=True, slots=True)
class Truck:
    first: int
    single_product: bool
    jobs: frozenset[int]  # those that it is large enough and equipped for
    until: float  # when it must be back: a shift may end between two slots


@dataclass(frozen=True)
class Day:
    """Jobs are numbered by their row of orders, and trucks by their row of vehicles."""

    jobs: Mapping[int, Job]
    trucks: Mapping[int, Truck]
    room: Mapping[str, tuple[int, ...]]  # places left by pickups in each slot; below 0: overbooked
    slots: int
    delay: float  # the score lost by starting one slot later

    def score(self, schedule: Schedule) -> float:
        return math.fsum(self.jobs[n].worth - self.delay * at for n, (_, at) in schedule.items())

    def ceiling(self) -> float:
        """The score if every job that some truck can carry left as soon as it was ready."""
        return self.score({n: (0, self.jobs[n].first) for n in self.carried()})

    def carried(self) -> set[int]:
        """The jobs that some truck can carry."""
        return set[int]().union(*{truck.jobs for truck in self.trucks.values()})

    def parts(self) -> list["Day"]:
        """Days that share no truck and no limited bay, such as tankers' and flatbeds'.

        A search's effort multiplies across independent parts, so each is solved alone.
        """
        links = [set(truck.jobs) for truck in self.trucks.values()]
        carried = self.carried()
        links += [{n for n in carried if self.jobs[n].bay == bay} for bay in self.room]
        groups: list[set[int]] = []
        for link in filter(None, links):
            joined = link.union(*(group for group in groups if not group.isdisjoint(link)))
            groups = [*(group for group in groups if group.isdisjoint(link)), joined]
        return [self._only(group) for group in sorted(groups, key=lambda g: (len(g), min(g)))]

    def around(self, schedule: Schedule, trucks: Collection[int]) -> "Day":
        """What is left for these trucks if all the others keep their trips."""
        kept = {n: slot for n, (truck, slot) in schedule.items() if truck not in trucks}
        room = {bay: list(places) for bay, places in self.room.items()}
        for n, start in kept.items():
            self.jobs[n].hold(room, start)
        fleet = {
            number: replace(self.trucks[number], jobs=self.trucks[number].jobs.difference(kept))
            for number in sorted(trucks)
        }
        rest = replace(self, trucks=fleet, room={bay: tuple(left) for bay, left in room.items()})
        return rest._only(rest.carried())

    def with_truck(self, truck: Truck) -> "Day":
        return replace(self, trucks={**self.trucks, max(self.trucks) + 1: truck})

    def with_place(self, bay: str) -> "Day":
        return replace(self, room={**self.room, bay: tuple(n + 1 for n in self.room[bay])})

    def _only(self, group: set[int]) -> "Day":
        jobs = {n: self.jobs[n] for n in sorted(group)}
        bays = {job.bay for job in jobs.values()}
        return replace(
            self,
            jobs=jobs,
            trucks={n: t for n, t in self.trucks.items() if not group.isdisjoint(t.jobs)},
            room={bay: room for bay, room in self.room.items() if bay in bays},
        )


def day_of(plant: Plant, benefits: list[float], earliness_weight: float) -> Day:
    """The orders that could arrive in time, the fleet, and the room at each limited bay."""
    clock = plant.clock
    slots = clock.slot_at(clock.end) + 1

    def job(order: Order) -> Job:
        return Job(
            order.bay,
            order.product,
            first=clock.slot_from(order.ready),
            last=clock.slot_at(order.due - order.lead),
            loading=clock.slots(order.load),
            away=clock.slots(2 * order.lead),
            worth=benefits[order.index] + earliness_weight * (clock.end - clock.start - order.lead),
            trip=2 * order.lead / clock.slot,
        )

    wanted = {order.index: job(order) for order in plant.orders if order.delivered}
    jobs = {n: job for n, job in wanted.items() if job.first <= job.last}
    trucks = {}
    fitting: dict[object, frozenset[int]] = {}
    for number, v in enumerate(plant.vehicles):
        until = (v.until - clock.start + TICK) / clock.slot
        if (body := (v.capacity, frozenset(v.features), until)) not in fitting:
            orders = (plant.orders[n] for n, j in jobs.items() if j.first <= j.last_start(until))
            fitting[body] = frozenset(o.index for o in orders if v.holds(o) and v.suits(o))
        trucks[number] = Truck(clock.slot_from(v.available), v.single_product, fitting[body], until)
    pickups = plant.pickups()
    room = {
        bay: tuple(int(places) - len(pickups.get((bay, slot), ())) for slot in range(slots))
        for bay, places in plant.bays.items()
        if math.isfinite(places)
    }
    return Day(jobs, trucks, room, slots, earliness_weight * clock.slot)
