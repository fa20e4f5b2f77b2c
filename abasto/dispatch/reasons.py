"""Why an order is not served by the fleet."""

from abasto.dispatch.board import Board
from abasto.dispatch.clock import Clock
from abasto.dispatch.day import Day, Schedule
from abasto.dispatch.plant import Order, Plant, Vehicle
from abasto.messages.language import Message, Text, join

Reason = tuple[str, Message]  # a code for scripts, and a sentence for the planner

_NOT_RELEASED = Text("It is not released, so it waits.", "No está liberado, así que espera.")
_PICKUP = Text(
    "Pickup: the customer collects it at {time}.", "Recojo: el cliente lo recoge a las {time}."
)
_NO_VEHICLES = Text("There are no vehicles.", "No hay vehículos.")
_NO_FEATURE = Text(
    "No vehicle has the feature it requires: {features}.",
    "Ningún vehículo tiene la característica que requiere: {features}.",
)
_NO_COMBINATION = Text(
    "No vehicle has all the features it requires together: {features}.",
    "Ningún vehículo reúne todas las características que requiere: {features}.",
)
_TOO_LARGE = Text(
    "No vehicle is large enough: the load is {quantity}, and the largest capacity{among} is "
    "{capacity}.",
    "Ningún vehículo es suficientemente grande: la carga es {quantity} y la mayor capacidad{among} "
    "es {capacity}.",
)
_AMONG = Text(" with {features}", " con {features}")
_TOO_LATE = Text(
    "It cannot arrive in time: loading can start at {start} at the earliest and it arrives "
    "{minutes} minutes later, after {limit}.",
    "No puede llegar a tiempo: la carga puede empezar a las {start} como pronto y llega "
    "{minutes} minutos después, pasado {limit}.",
)
_DUE = Text("it is due at {time}", "su límite de las {time}")
_DAY_ENDS = Text("the day ends at {time}", "el fin de la jornada a las {time}")
_SHIFT_ENDS = Text(
    'No vehicle would be back in time. The nearest, "{vehicle}", could load at {start} and be back '
    "at {back}, but is only available until {until}.",
    "Ningún vehículo volvería a tiempo. El que más se acerca, «{vehicle}», podría cargar a las "
    "{start} y volver a las {back}, pero solo está disponible hasta las {until}.",
)
_BAY_CLOSED = Text(
    'Bay "{bay}" has no places: its capacity is 0.',
    "La bahía «{bay}» no tiene lugares: su capacidad es 0.",
)
_PICKUPS_FILL = Text(
    'Pickups fill bay "{bay}" whenever it could load and still arrive in time.',
    "Los recojos llenan la bahía «{bay}» siempre que podría cargarse y llegar a tiempo.",
)
_OUTRANKED = Text(
    "It lost its place to better orders: {cause}.",
    "Perdió su lugar ante pedidos mejores: {cause}.",
)
_BAY_TAKEN = Text('they fill bay "{bay}"', "llenan la bahía «{bay}»")
_FLEET_TAKEN = Text(
    "they take every vehicle that could carry it", "ocupan todos los vehículos que podrían llevarlo"
)
_BOTH_TAKEN = Text(
    'they fill bay "{bay}" and take every vehicle that could carry it',
    "llenan la bahía «{bay}» y ocupan todos los vehículos que podrían llevarlo",
)
_NEVER_TOGETHER = Text(
    'a vehicle and a place at bay "{bay}" are never free together',
    "nunca hay a la vez un vehículo y un lugar libre en la bahía «{bay}»",
)


def reasons(plant: Plant, day: Day, schedule: Schedule) -> dict[int, Reason]:
    """The first thing that stands in the way of each order that the schedule does not have."""
    empty, full = Board(day, {}), Board(day, schedule)
    return {
        order.index: _not_asked(plant.clock, order)
        or _no_vehicle(plant.vehicles, order)
        or _no_time(plant, empty, order)
        or _outranked(full, order)
        for order in plant.orders
        if order.index not in schedule
    }


def _not_asked(clock: Clock, order: Order) -> Reason | None:
    if not order.released:
        return "not_released", _NOT_RELEASED()
    return None if order.pickup is None else ("pickup", _PICKUP(time=clock.hour(order.pickup)))


def _no_vehicle(vehicles: list[Vehicle], order: Order) -> Reason | None:
    if not vehicles:
        return "no_vehicles", _NO_VEHICLES()
    suitable = [vehicle for vehicle in vehicles if vehicle.suits(order)]
    features = join(order.requires.values())
    if not suitable:
        known = {key for vehicle in vehicles for key in vehicle.features}
        if lacking := [name for key, name in order.requires.items() if key not in known]:
            return "no_feature", _NO_FEATURE(features=join(lacking))
        return "no_feature", _NO_COMBINATION(features=features)
    if any(vehicle.holds(order) for vehicle in suitable):
        return None
    return "too_large", _TOO_LARGE(
        quantity=order.quantity,
        among=_AMONG(features=features) if order.requires else "",
        capacity=max(vehicle.capacity for vehicle in suitable),
    )


def _no_time(plant: Plant, empty: Board, order: Order) -> Reason | None:
    """What would stop the order even if the fleet had nothing else to do."""
    clock = plant.clock
    firsts = {
        number: clock.slot_from(max(order.ready, vehicle.available))
        for number, vehicle in enumerate(plant.vehicles)
        if vehicle.suits(order) and vehicle.holds(order)
    }
    last = clock.slot_at(order.due - order.lead)
    if (first := min(firsts.values())) > last:
        limit = (_DUE if order.due < clock.end else _DAY_ENDS)(time=clock.hour(order.due))
        start = clock.hour(clock.time_of(first))
        return "too_late", _TOO_LATE(start=start, minutes=order.lead, limit=limit)
    if not (starts := _truck_starts(empty, order.index)):
        punctual = [
            (plant.vehicles[v], clock.time_of(at)) for v, at in firsts.items() if at <= last
        ]
        return "shift_end", _nearest_return(clock, order, punctual)
    if empty.bay_starts(order.index) & starts:
        return None
    return "bay_full", (_PICKUPS_FILL if plant.bays[order.bay] else _BAY_CLOSED)(bay=order.bay)


def _nearest_return(clock: Clock, order: Order, starts: list[tuple[Vehicle, float]]) -> Message:
    vehicle, start = min(starts, key=lambda pair: pair[1] - pair[0].until)
    times = {"start": start, "back": start + 2 * order.lead, "until": vehicle.until}
    return _SHIFT_ENDS(vehicle=vehicle.name, **{k: clock.hour(at) for k, at in times.items()})


def _truck_starts(board: Board, n: int) -> int:
    """The slots in which the job could start, if there were a place at its bay."""
    starts = 0
    for number, truck in board.day.trucks.items():
        if n in truck.jobs:
            starts |= board.truck_starts(n, number)
    return starts & board.window(n)


def _outranked(full: Board, order: Order) -> Reason:
    has_truck = _truck_starts(full, order.index)
    if full.bay_starts(order.index):
        cause = _NEVER_TOGETHER if has_truck else _FLEET_TAKEN
    else:
        cause = _BAY_TAKEN if has_truck else _BOTH_TAKEN
    return "outranked", _OUTRANKED(cause=cause(bay=order.bay))
