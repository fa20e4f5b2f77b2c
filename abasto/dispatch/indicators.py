"""How busy the vehicles, bays and carriers are, and how the real day compared with the plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from abasto.case import Case
from abasto.dispatch.clock import TICK, Clock, stay
from abasto.dispatch.plant import Plant, rows
from abasto.dispatch.sheets import Loading
from abasto.messages.language import Message

Figure = tuple[str, str | None, float]  # the indicator, what it is about, and its value

LONG_STAY = 120  # minutes in the plant
_SHARES = {
    "served_share": Message("Orders served", "Pedidos atendidos"),
    "vehicle_use": Message("Vehicle's time in use", "Tiempo en uso del vehículo"),
    "vehicle_fill": Message("Vehicle's capacity filled", "Capacidad ocupada del vehículo"),
    "bay_use": Message("Bay's time in use", "Tiempo en uso de la bahía"),
    "carrier_use": Message("Carrier's time in use", "Tiempo en uso del transportista"),
    "carrier_share": Message("Carrier's share of trips", "Parte de los viajes del transportista"),
    "on_time_share": Message("Deliveries on time", "Entregas a tiempo"),
    "over_two_hours_share": Message(
        "Trucks over two hours in the plant", "Camiones con más de dos horas en planta"
    ),
    "plan_adherence": Message("Adherence to the plan", "Adherencia al plan"),
    "start_adherence": Message("Loadings begun as planned", "Cargas iniciadas según el plan"),
    "unplanned_share": Message(
        "Share of dispatches unplanned", "Parte de despachos no planificados"
    ),
}
_AMOUNTS = {
    "served_quantity": Message("Quantity delivered", "Cantidad entregada"),
    "vehicle_trips": Message("Vehicle's trips", "Viajes del vehículo"),
    "bay_loads": Message("Bay's loadings", "Cargas en la bahía"),
    "unplanned_dispatches": Message("Unplanned dispatches", "Despachos no planificados"),
}


def indicators(case: Case, plant: Plant, leaving: list[Loading]) -> pd.DataFrame:
    """The rows of `dispatch_indicators`. One that the data cannot give is left out, not zero."""
    trips = [loading for loading in leaving if loading.vehicle]
    figures: list[Figure] = [
        ("served_share", None, _ratio(len(trips), sum(o.delivered for o in plant.orders))),
        ("served_quantity", None, math.fsum(trip.order.quantity for trip in trips)),
        *_fleet(plant, trips),
        *_bays(plant, leaving),
    ]
    if actuals := rows(case, "actual_dispatches"):
        figures += [*_service(plant, actuals), *_adherence(plant.clock, leaving, actuals)]
    labels = _SHARES | _AMOUNTS
    return pd.DataFrame(
        [
            (indicator, name, value, indicator in _SHARES, label.en, label.es)
            for wanted, label in labels.items()
            for indicator, name, value in figures
            if indicator == wanted and not math.isnan(value)
        ],
        columns=["indicator", "name", "value", "is_share", "label", "label_es"],
    )


def _ratio(part: float, whole: float) -> float:
    return part / whole if 0 < whole < math.inf else math.nan


def _share(outcomes: Sequence[bool]) -> float:
    return fmean(outcomes) if outcomes else math.nan


def _within(clock: Clock, start: float, end: float) -> float:
    """The minutes between two times that fall in the day."""
    return max(0.0, min(end, clock.end) - max(start, clock.start))


def _fleet(plant: Plant, trips: list[Loading]) -> Iterator[Figure]:
    clock = plant.clock
    carriers = defaultdict(list)
    for vehicle in plant.vehicles:
        own = [trip for trip in trips if trip.vehicle is vehicle]
        away = sum(_within(clock, trip.start, trip.back) for trip in own)
        available = _within(clock, vehicle.available, vehicle.until)
        carried = sum(trip.order.quantity for trip in own)
        yield "vehicle_use", vehicle.name, _ratio(away, available)
        yield "vehicle_fill", vehicle.name, _ratio(carried, len(own) * vehicle.capacity)
        yield "vehicle_trips", vehicle.name, len(own)
        if vehicle.carrier is not None:
            carriers[vehicle.carrier].append((away, available, len(own)))
    for carrier, vehicles in carriers.items():
        away, available, made = map(sum, zip(*vehicles, strict=True))
        yield "carrier_use", carrier, _ratio(away, available)
        yield "carrier_share", carrier, _ratio(made, len(trips))


def _bays(plant: Plant, leaving: list[Loading]) -> Iterator[Figure]:
    clock = plant.clock
    for bay, places in plant.bays.items():
        own = [loading for loading in leaving if loading.order.bay == bay]
        busy = sum(_within(clock, loading.start, loading.loaded) for loading in own)
        yield "bay_use", bay, _ratio(busy, places * (clock.end - clock.start))
        yield "bay_loads", bay, len(own)


def _service(plant: Plant, actuals: list[dict[str, Any]]) -> Iterator[Figure]:
    clock = plant.clock
    due = {order.order_id: order.due for order in plant.orders}
    on_time, long_stays = [], []
    for row in actuals:
        came, left, arrived = (clock.moment(row[f"{n}_time"]) for n in ("entry", "exit", "arrival"))
        if not math.isnan(arrived):
            # An arrival at 00:30 after leaving at 23:00 is on the next day.
            arrived = arrived if math.isnan(left) else left + stay(left, arrived)
            on_time.append(arrived <= due.get(row["order_id"], clock.end) + TICK)
        if stay(came, left) >= 0:
            long_stays.append(stay(came, left) > LONG_STAY + TICK)
    yield "on_time_share", None, _share(on_time)
    yield "over_two_hours_share", None, _share(long_stays)


def _adherence(
    clock: Clock, leaving: list[Loading], actuals: list[dict[str, Any]]
) -> Iterator[Figure]:
    planned = {loading.order.order_id: loading for loading in leaving}
    done = {row["order_id"]: row for row in actuals}
    as_planned = []
    for name in planned.keys() & done.keys():
        plan, row = planned[name], done[name]
        if not math.isnan(row["start_time"]):
            punctual = abs(clock.moment(row["start_time"]) - plan.start) <= clock.slot + TICK
            same = plan.vehicle is None or row["vehicle"] in (None, plan.vehicle.name)
            as_planned.append(punctual and same)
    unplanned = [name not in planned for name in done]
    yield "plan_adherence", None, _share([name in done for name in planned])
    yield "start_adherence", None, _share(as_planned)
    yield "unplanned_dispatches", None, sum(unplanned)
    yield "unplanned_share", None, _share(unplanned)
