"""An independent check of the schedule that is about to be published.

It reads the case's own tables and the published one, works in exact clock times, and imports
nothing else from this package, so a mistake in the model cannot hide in the check as well.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from unicodedata import combining, normalize

import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.messages.language import Message, Text

Row = dict[Any, Any]

_MINUTE = 60_000  # times are whole milliseconds from the start of the day
_DAY = 1440 * _MINUTE

_LISTING = Text(
    "the orders are not each listed once", "los pedidos no figuran una sola vez cada uno"
)
_NOT_OURS = Text(
    '"{order}" is served though it is a pickup or is not released',
    "«{order}» se atiende aunque es un recojo o no está liberado",
)
_INCOMPLETE = Text(
    '"{order}" lacks its bay, a known vehicle or its times',
    "a «{order}» le falta su bahía, un vehículo conocido o sus horas",
)
_TOO_LARGE = Text('"{order}" is too large for its vehicle', "«{order}» no cabe en su vehículo")
_FEATURE = Text(
    'the vehicle of "{order}" lacks a feature',
    "al vehículo de «{order}» le falta una característica",
)
_OFF_SLOT = Text('"{order}" starts between slots', "«{order}» empieza entre dos turnos")
_EARLY = Text(
    '"{order}" starts before the day, the goods or the vehicle',
    "«{order}» empieza antes de la jornada, o sin carga o vehículo listos",
)
_ARRIVAL = Text(
    'the arrival of "{order}" is miscounted', "la llegada de «{order}» está mal calculada"
)
_LATE = Text('"{order}" arrives late', "«{order}» llega tarde")
_OUT = Text(
    'the vehicle of "{order}" is not back in time', "el vehículo de «{order}» no vuelve a tiempo"
)
_AWAY = Text(
    '"{order}" starts while its vehicle is away', "«{order}» empieza con su vehículo fuera"
)
_MIXED = Text('"{vehicle}" carries several products', "«{vehicle}» lleva varios productos")
_CROWDED = Text('bay "{bay}" has too many trucks', "la bahía «{bay}» tiene demasiados camiones")
_TOTALS = Text(
    "the score, its bound or the count of orders served does not add up",
    "el puntaje, su cota o el número de pedidos atendidos no cuadra",
)


@dataclass(frozen=True)
class _Trip:
    order: Row
    vehicle: Row
    start: int
    arrival: int
    benefit: float


def check_schedule(case: Case, findings: Findings) -> list[Message]:
    """Each rule that `dispatches` and `dispatch_plans` break. None, for a sound schedule."""
    orders = {row["order_id"]: row for row in _filled(case["orders"])}
    vehicles = {row["vehicle"]: row for row in _filled(case["vehicles"])}
    published = _filled(findings["dispatches"])
    if Counter(row.get("order_id") for row in published) != Counter(list(orders)):
        return [_LISTING()]
    opening = pd.Timestamp(case.settings.dispatch_day) + pd.Timedelta(
        milliseconds=_ms(case.settings.day_start)
    )
    faults, trips = [], []
    for row in (row for row in published if row.get("served")):
        order = orders[row["order_id"]]
        timed = "starts_at" in row and "arrives_at" in row
        if not timed or row.get("vehicle") not in vehicles or row.get("bay") != order["bay"]:
            faults.append(_INCOMPLETE(order=row["order_id"]))
            continue
        start, arrival = (
            round((row[name] - opening).total_seconds() * 1000)
            for name in ("starts_at", "arrives_at")
        )
        benefit = {"benefit": math.nan, **row, **order}["benefit"]
        trips.append(_Trip(order, vehicles[row["vehicle"]], start, arrival, benefit))
    faults += [fault for trip in trips for fault in _trip_faults(case, trip)]
    faults += _vehicle_faults(trips)
    faults += _bay_faults(case, list(orders.values()), trips)
    return faults + list(_total_faults(case, findings, trips))


def _filled(table: pd.DataFrame) -> list[Row]:
    """Each row's cells, without the blank ones."""
    records = table.to_dict("records")
    return [{name: cell for name, cell in row.items() if pd.notna(cell)} for row in records]


def _ms(minutes: float) -> int:
    return round(minutes * _MINUTE)


def _appointment(case: Case, typed: float) -> int:
    """A due, pickup or return time. If the day reaches midnight, its nearest occurrence."""
    start, length = _ms(case.settings.day_start), _ms(case.settings.day_minutes)
    today = _ms(typed) - start
    options = (today, today + _DAY) if start + length >= _DAY and typed >= 0 else (today,)
    return min(options, key=lambda moment: max(0, -moment, moment - length))


def _readiness(case: Case, typed: float | None) -> int:
    """A ready or available time: its last occurrence before the day ends, or the day's start."""
    if typed is None:
        return 0
    today = _ms(typed) - _ms(case.settings.day_start)
    after_midnight = typed >= 0 and today + _DAY < _ms(case.settings.day_minutes)
    return today + _DAY if after_midnight else max(0, today)


def _names(cell: str) -> set[tuple[str, ...]]:
    letters = normalize("NFKD", cell.casefold()).replace("_", " ")
    names = "".join(c for c in letters if not combining(c)).split(";")
    return {tuple(name.split()) for name in names} - {()}


def _trip_faults(case: Case, trip: _Trip) -> Iterator[Message]:
    order, vehicle, settings = trip.order, trip.vehicle, case.settings
    latest = _ms(settings.day_minutes)
    if "due_time" in order:
        latest = min(latest, _appointment(case, order["due_time"]))
    earliest = max(
        _readiness(case, order.get("ready_time")), _readiness(case, vehicle.get("available_from"))
    )
    until = vehicle.get("available_until")
    slots = round(trip.start / _MINUTE / settings.slot_minutes)
    lead = _ms(order["load_minutes"] + order.get("travel_minutes", 0))
    # Times are rounded to the millisecond, so two of them may be one apart.
    broken = {
        _NOT_OURS: "pickup_time" in order or not order.get("released", True),
        _TOO_LARGE: order.get("quantity", 0) > vehicle.get("capacity", math.inf) * (1 + 1e-9),
        _FEATURE: bool(_names(order.get("requires", "")) - _names(vehicle.get("features", ""))),
        _OFF_SLOT: abs(trip.start - _ms(slots * settings.slot_minutes)) > 1,
        _EARLY: trip.start < earliest - 1,
        _ARRIVAL: abs(trip.arrival - trip.start - lead) > 2,
        _LATE: trip.start + lead > latest + 2,
        _OUT: until is not None and trip.start + 2 * lead > _appointment(case, until) + 4,
    }
    return (rule(order=order["order_id"]) for rule, is_broken in broken.items() if is_broken)


def _vehicle_faults(trips: list[_Trip]) -> Iterator[Message]:
    days = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: (trip.start, trip.arrival)):
        days[trip.vehicle["vehicle"]].append(trip)
    for name, day in days.items():
        for before, after in pairwise(day):
            if after.start < before.start + 2 * (before.arrival - before.start) - 4:
                yield _AWAY(order=after.order["order_id"])
        products = {trip.order.get("product") for trip in day}
        if day[0].vehicle.get("single_product") and len(products) > 1:
            yield _MIXED(vehicle=name)


def _bay_faults(case: Case, orders: list[Row], trips: list[_Trip]) -> Iterator[Message]:
    """Pickups alone may overbook a bay, but no slot with one of our vehicles may be over."""
    slot = case.settings.slot_minutes * _MINUTE

    def held(order: Row, start: int) -> list[tuple[str, int]]:
        end = start + _ms(order["load_minutes"])
        near = range(int(start // slot), int(end // slot) + 1)
        return [
            (order["bay"], n) for n in near if min(end, (n + 1) * slot) - max(start, n * slot) > 2
        ]

    ours = Counter(place for trip in trips for place in held(trip.order, trip.start))
    theirs = Counter(
        place
        for order in orders
        if "pickup_time" in order and order.get("released", True)
        for place in held(order, _appointment(case, order["pickup_time"]))
    )
    places = {row["bay"]: row.get("capacity", math.inf) for row in _filled(case["bays"])}
    over = (
        bay
        for (bay, n), count in ours.items()
        if count + theirs[bay, n] > places.get(bay, math.inf)
    )
    return (_CROWDED(bay=bay) for bay in dict.fromkeys(over))


def _total_faults(case: Case, findings: Findings, trips: list[_Trip]) -> Iterator[Message]:
    settings, plan = case.settings, findings["dispatch_plans"].iloc[0]
    spare = sum(settings.day_minutes - trip.arrival / _MINUTE for trip in trips)
    score = sum(trip.benefit for trip in trips) + settings.earliness_weight * spare
    rounding = 1e-9 + 2 * len(trips) * settings.earliness_weight / _MINUTE
    same = math.isclose(score, plan["score"], rel_tol=1e-9, abs_tol=rounding)
    if not (same and plan["bound"] >= plan["score"] and plan["served"] == len(trips)):
        yield _TOTALS()
