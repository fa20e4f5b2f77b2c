"""The schedule in clock times: a row for each order, and a run sheet for each vehicle and bay."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

import pandas as pd

from abasto.dispatch.clock import TICK, Clock
from abasto.dispatch.day import Day, Schedule
from abasto.dispatch.plant import Order, Plant, Vehicle
from abasto.dispatch.reasons import reasons


@dataclass(frozen=True, slots=True)
class Loading:
    """An order that leaves today: on one of our vehicles or, with none, as a pickup."""

    order: Order
    vehicle: Vehicle | None
    start: float

    @property
    def loaded(self) -> float:
        return self.start + self.order.load

    @property
    def back(self) -> float:
        return self.start + 2 * self.order.lead


def loadings(plant: Plant, schedule: Schedule) -> list[Loading]:
    """Trips and pickups, in order of time."""
    ours = [
        Loading(plant.orders[n], plant.vehicles[truck], plant.clock.time_of(slot))
        for n, (truck, slot) in schedule.items()
    ]
    theirs = [
        Loading(o, None, o.pickup) for o in plant.orders if o.released and o.pickup is not None
    ]
    theirs = [pickup for pickup in theirs if plant.clock.is_today(pickup.start)]
    return sorted(ours + theirs, key=lambda one: (one.start, one.back, one.order.index))


def dispatches(plant: Plant, day: Day, schedule: Schedule, benefits: list[float]) -> pd.DataFrame:
    """Every order, in the order of its table."""
    leaving = {loading.order.index: loading for loading in loadings(plant, schedule)}
    why = reasons(plant, day, schedule)
    rows = []
    for n, order in enumerate(plant.orders):
        row = _timed(plant.clock, leaving[n]) if n in leaving else _described(order)
        if n in schedule:
            row |= {"score": day.score({n: schedule[n]})}
        else:
            code, sentence = why[n]
            row |= {"reason_code": code, "reason": sentence.en, "reason_es": sentence.es}
        rows.append(row | {"served": n in schedule, "benefit": benefits[n]})
    return pd.DataFrame(rows)


def run_sheets(plant: Plant, leaving: list[Loading]) -> pd.DataFrame:
    """Vehicles' sheets and then bays', each in the order of its table."""
    by_vehicle: dict[str, list[Loading]] = {vehicle.name: [] for vehicle in plant.vehicles}
    by_bay: dict[str, list[Loading]] = {bay: [] for bay in plant.bays}
    for loading in leaving:
        by_bay.setdefault(loading.order.bay, []).append(loading)
        if loading.vehicle:
            by_vehicle[loading.vehicle.name].append(loading)
    places = dict(_places(by_bay))
    return pd.DataFrame(
        {"kind": kind, "name": name, "sequence": sequence, "place": places[loading.order.index]}
        | _timed(plant.clock, loading)
        for kind, sheets in (("vehicle", by_vehicle), ("bay", by_bay))
        for name, sheet in sheets.items()
        for sequence, loading in enumerate(sheet, 1)
    )


def _places(by_bay: Mapping[str, list[Loading]]) -> Iterator[tuple[int, int]]:
    """For each order, the lowest-numbered place that is free when its loading starts."""
    for sheet in by_bay.values():
        taken_until: dict[int, float] = defaultdict(float)
        for loading in sheet:
            place = next(n for n in count(1) if taken_until[n] <= loading.start + TICK)
            taken_until[place] = loading.loaded
            yield loading.order.index, place


def _described(order: Order) -> dict[str, object]:
    return {
        "order_id": order.order_id,
        "product": order.product,
        "customer": order.customer,
        "quantity": order.quantity,
        "bay": order.bay,
        "pickup": order.collected,
    }


def _timed(clock: Clock, loading: Loading) -> dict[str, object]:
    row = _described(loading.order)
    row |= {"starts_at": clock.stamp(loading.start), "loaded_at": clock.stamp(loading.loaded)}
    if loading.vehicle:
        row["vehicle"] = loading.vehicle.name
        row["arrives_at"] = clock.stamp(loading.start + loading.order.lead)
        row["returns_at"] = clock.stamp(loading.back)
    return row
