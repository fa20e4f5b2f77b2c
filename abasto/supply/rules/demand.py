"""Sales, shortage and backlog."""

import numpy as np

from abasto.supply.builder import Builder, rule
from abasto.supply.model import REVENUE, Role


@rule()
def sales(model: Builder) -> None:
    """All the demand is sold, unless it has a minimum or a shortage cost, or is unlimited."""
    quantity, optional = model.network.demand("quantity"), model.network.optional_demand
    penalised = model.tables.given("demand.shortage_cost") & np.isfinite(quantity.values)
    sell = model.variables("sell", Role.SALE, quantity.axis)
    model.delivered.append((sell, "slots"))
    model.bound(sell == quantity, where=~optional)
    model.bound(sell <= quantity, where=optional)
    model.bound(sell >= model.network.demand("minimum"), where=optional)
    model.charge(REVENUE, -model.parameter("demand.price"), sell)
    penalty = model.parameter("demand.shortage_cost")
    model.charge("shortage", penalty, sell.where(penalised), short_of=quantity)


@rule()
def backlog(model: Builder) -> None:
    """What is sold may be delivered later, where that has a cost. Nothing is owed at the end."""
    sell, demand = model["sell"], model["sell"].axis
    before_the_end = demand["t"].to_numpy() < model.tables.horizon - 1
    allowed = model.tables.given("demand.backlog_cost") & before_the_end
    owed = model.variables("backlog", Role.BACKLOG, demand, allowed)
    model.delivered += [(-owed, "slots"), (owed, "next_slot")]
    model.charge("backlog", model.parameter("demand.backlog_cost"), owed)
    model.require("deliveries", sell + owed.on(demand, "previous") >= owed, where=allowed)
