"""Shipments, freight and trucks."""

import numpy as np

from abasto.case.timeline import NO_ROW
from abasto.supply.builder import Builder, rule
from abasto.supply.expressions import Linear, total
from abasto.supply.model import Role


@rule()
def shipments(model: Builder) -> None:
    """A shipment leaves in its period and arrives lead_time later. Purchases pay freight too."""
    network, freight = model.network, model.parameter("lanes.unit_cost")
    whole = model.tables.whole[network.ships["i"]]
    ship = model.variables("ship", Role.MOVE, network.ships, whole=whole)
    model.leaving.append((ship, "departure"))
    model.entering.append((ship, "arrival"))
    model.charge("transfer", freight, ship)
    on_a_lane = network.buys["lane"].to_numpy() != NO_ROW
    model.charge("inbound_freight", freight, model["buy"].where(on_a_lane))


@rule()
def lane_capacity(model: Builder) -> None:
    model.require("lane", _load(model) <= model.parameter("lanes.capacity"), coupling=True)


@rule()
def trucks(model: Builder) -> None:
    """Loads go in whole trucks. With a truck cost and no truck capacity, one trip takes all."""
    holds, cost = model.parameter("lanes.truck_capacity"), model.parameter("lanes.truck_cost")
    load, lanes = _load(model), holds.axis
    paid, sized = load.present & (cost.values > 0), np.isfinite(holds.values)
    count = model.variables(
        "trucks", Role.COUNT, lanes, paid & sized, covers="truck_load", coupling=True
    )
    model.require("truck_load", load <= holds * count, where=paid, coupling=True)
    trip = model.switch("trip", load, paid & ~sized, coupling=True)
    between_sites = lanes["origin"].isin(model.tables.sites).to_numpy()
    for sent in (count, trip):
        model.charge("transfer", cost, sent.where(between_sites))
        model.charge("inbound_freight", cost, sent.where(~between_sites))


def _load(model: Builder) -> Linear:
    volume = model.parameter("items.volume")
    return total((volume * model["buy"], "lanes"), (volume * model["ship"], "lanes"))
