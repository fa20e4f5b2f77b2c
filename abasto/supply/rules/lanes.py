"""Shipments, freight and trucks."""

import numpy as np

from abasto.case.timeline import NO_ROW
from abasto.solver import Indexes, Mask
from abasto.supply.big_m import Ceiling
from abasto.supply.builder import Builder, Term, numbered


def shipments(model: Builder) -> None:
    """A shipment leaves in its period and arrives lead_time later. Each unit pays unit_cost."""
    network, ships = model.network, model.network.ships
    ship = model.decide("ship", ships, integer=model.tables.whole[ships["i"]])
    model.flows.append((network.slot(ships, site="origin"), ship, -1))
    model.flows.append((network.slot(ships, period="arrives"), ship, 1))
    model.charge("transfer", "lanes.unit_cost", ships["lane"], ship)
    lane = network.buys["lane"].to_numpy()
    carried = lane != NO_ROW
    model.charge("inbound_freight", "lanes.unit_cost", lane[carried], model["buy"][carried])


def lane_capacity(model: Builder) -> None:
    """Σ_items volume × (buy or ship) ≤ capacity, for each lane and period."""
    capacity = model.tables.figures("lanes.capacity")
    limited = _in_use(model) & np.isfinite(capacity)
    lanes = model.tables["lanes"][limited]
    rows = model.require("lane", lanes, _volume(model, limited), "<=", capacity[limited])
    model.note("lanes.capacity", "row_upper", np.flatnonzero(limited), rows)


def trucks(model: Builder, most: Ceiling) -> None:
    """Σ_items volume × (buy or ship) ≤ truck_capacity × trucks, with trucks whole.

    Each costs truck_cost. With no truck_capacity one trip carries everything: volume ≤ M × trip.
    """
    lanes, holds = model.tables["lanes"], model.tables.figures("lanes.truck_capacity")
    paid = _in_use(model) & (model.tables.figures("lanes.truck_cost") > 0)
    sized, unsized = paid & np.isfinite(holds), paid & np.isinf(holds)
    count = model.decide("trucks", lanes[sized], integer=True)
    room = (range(count.size), count, -holds[sized])
    model.require("truck_load", lanes[sized], [*_volume(model, sized), room], "<=")
    _charge_trucks(model, sized, count)
    load = _volume(model, unsized)
    trip = model.link("trip", lanes[unsized], load, most.amount[unsized], most.assumed[unsized])
    _charge_trucks(model, unsized, trip)


def _charge_trucks(model: Builder, lanes: Mask, columns: Indexes) -> None:
    rows = np.flatnonzero(lanes)
    between_sites = model.tables["lanes"]["origin"].isin(model.tables.sites).to_numpy()[rows]
    for category, these in (("transfer", between_sites), ("inbound_freight", ~between_sites)):
        model.charge(category, "lanes.truck_cost", rows[these], columns[these])


def _volume(model: Builder, lanes: Mask) -> list[Term]:
    number, volume = numbered(lanes), model.tables.figures("items.volume")
    carried = (("buy", model.network.buys), ("ship", model.network.ships))
    return [(number[moves["lane"]], model[family], volume[moves["i"]]) for family, moves in carried]


def _in_use(model: Builder) -> Mask:
    used = np.zeros(len(model.tables["lanes"]) + 1, dtype=bool)  # the last stands for NO_ROW
    used[model.network.buys["lane"]] = used[model.network.ships["lane"]] = True
    return used[:-1]
