"""Sales, shortage and backlog."""

import numpy as np

from abasto.supply.builder import Builder
from abasto.supply.model import Entry


def sales(model: Builder) -> None:
    """sell = quantity, or minimum ≤ sell ≤ quantity where demand is optional.

    Each unit sold earns its price, and each of (quantity − sell) costs shortage_cost.
    """
    tables, demand = model.tables, model.tables["demand"]
    quantity, row = tables.figures("demand.quantity"), np.arange(len(demand))
    penalised = tables.given("demand.shortage_cost") & np.isfinite(quantity)
    optional = penalised | tables.given("demand.minimum") | np.isinf(quantity)
    least = np.where(optional, tables.figures("demand.minimum"), quantity)
    sell = model.decide("sell", demand, least, quantity)
    model.flows.append((model.network.slot(demand), sell, -1))
    model.note("demand.quantity", "upper", row, sell)
    model.note("demand.quantity", "lower", row[~optional], sell[~optional])
    model.note("demand.minimum", "lower", row[optional], sell[optional])
    model.charge("revenue", "demand.price", row, sell, -1)

    row, sell = row[penalised], sell[penalised]
    model.charge("shortage", "demand.shortage_cost", row, sell, -1)
    penalty = tables.figures("demand.shortage_cost")[row]
    model.entries += [
        Entry("demand.shortage_cost", "offset", row, sell, quantity[row], "shortage"),
        Entry("demand.quantity", "offset", row, sell, penalty),
    ]


def backlog(model: Builder) -> None:
    """deliveries = sell + backlog[t − 1] − backlog[t] ≥ 0. Each unit owed costs backlog_cost.

    There is no backlog at the end of a period without that cost, or of the last one.
    """
    demand = model.tables["demand"]
    allowed = model.tables.given("demand.backlog_cost")
    row = np.flatnonzero(allowed & (demand["t"].to_numpy() < model.tables.horizon - 1))
    keys = demand.take(row)
    owed, slot, each = model.decide("backlog", keys), model.network.slot(keys), np.arange(row.size)
    model.charge("backlog", "demand.backlog_cost", row, owed)
    model.flows += [(slot, owed, 1), (slot + 1, owed, -1)]

    follows = np.flatnonzero(np.diff(slot) == 1) + 1  # rows come by key, then by period
    terms = [(each, model["sell"][row], 1), (each, owed, -1), (follows, owed[follows - 1], 1)]
    model.require("deliveries", keys, terms, ">=")
