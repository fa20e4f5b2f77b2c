"""Stock, its floors and ceilings, and the balance that ties everything together."""

import numpy as np

from abasto.solver import Floats, Indexes, Mask
from abasto.supply.builder import Builder, numbered


def stock_levels(model: Builder) -> None:
    """safety_stock ≤ stock ≤ max_stock. Each unit of closing stock costs holding_cost."""
    tables, slots = model.tables, model.network.slots
    row, slot = _rows(model)
    hard = ~tables.given("stock.below_safety_cost")[row]
    lower, upper = np.zeros(len(slots)), np.full(len(slots), np.inf)
    lower[slot[hard]] = tables.figures("stock.safety_stock")[row[hard]]
    upper[slot] = tables.figures("stock.max_stock")[row]
    stock = model.decide("stock", slots, lower, upper)[slot]
    model.note("stock.safety_stock", "lower", row[hard], stock[hard])
    model.note("stock.max_stock", "upper", row, stock)
    model.charge("holding", "stock.holding_cost", row, stock)


def soft_safety_stock(model: Builder) -> None:
    """stock + below_safety ≥ the larger safety stock, where it has a below_safety_cost."""
    tables = model.tables
    typed, derived = tables.figures("stock.safety_stock"), tables.figures("stock.service_stock")
    soft = tables.given("stock.below_safety_cost")
    row, rows = _floor(model, "safety", soft, np.maximum(typed, derived))
    model.charge("shortage", "stock.below_safety_cost", row, model["below_safety"])
    is_typed = (typed >= derived)[row]
    model.note("stock.safety_stock", "row_lower", row[is_typed], rows[is_typed])
    model.note("stock.service_stock", "row_lower", row[~is_typed], rows[~is_typed])


def service_stock(model: Builder) -> None:
    """stock + below_service ≥ service_stock. The shortfall is free; `service.py` makes it least."""
    tables = model.tables
    target = tables.figures("stock.service_stock")
    free = (target > tables.figures("stock.safety_stock")) & ~tables.given(
        "stock.below_safety_cost"
    )
    model.note("stock.service_stock", "row_lower", *_floor(model, "service", free, target))


def storage(model: Builder) -> None:
    """Σ_items volume × stock ≤ storage_capacity, for each site and period."""
    tables, slots = model.tables, model.network.slots
    capacity = tables.figures("sites.storage_capacity")
    limited = np.isfinite(capacity)
    store = numbered(limited)[slots["s"] * tables.horizon + slots["t"]]
    space = (store, model["stock"], tables.figures("items.volume")[slots["i"]])
    rows = model.require("storage", tables["sites"][limited], [space], "<=", capacity[limited])
    model.note("sites.storage_capacity", "row_upper", np.flatnonzero(limited), rows)


def balance(model: Builder) -> None:
    """stock[t − 1] + arrivals + outputs + receipts − departures − inputs − deliveries = stock[t].

    It is written with what comes from outside, the initial stock and the receipts, on the right.
    """
    network, tables, slots = model.network, model.tables, model.network.slots
    stock, each = model["stock"], np.arange(len(slots))
    carried = each[slots["t"].to_numpy() > 0]
    given = np.zeros(len(slots))
    for name in ("stock.initial", "receipts.quantity"):
        amounts = tables.figures(name)
        rows = tables[name.split(".")[0]][["i", "s", "t"]][amounts > 0]
        np.add.at(given, network.slot(rows), amounts[amounts > 0])
    terms = [(each, stock, 1), (carried, stock[carried - 1], -1)]
    taken = [(slot, column, np.negative(amount)) for slot, column, amount in model.flows]
    model.require("balance", slots, [*terms, *taken], "==", given)


def _rows(model: Builder) -> tuple[Indexes, Indexes]:
    """The rows of `stock` for which there can be any, and their slots."""
    slot = model.network.slot(model.tables["stock"])
    return np.flatnonzero(slot >= 0), slot[slot >= 0]


def _floor(model: Builder, name: str, chosen: Mask, floor: Floats) -> tuple[Indexes, Indexes]:
    """A floor that stock may fall below: its rows of `stock`, and its constraints."""
    row, slot = _rows(model)
    row, slot = row[chosen[row]], slot[chosen[row]]
    keys, each = model.tables["stock"].take(row), range(row.size)
    below = model.decide(f"below_{name}", keys)
    terms = [(each, model["stock"][slot], 1), (each, below, 1)]
    return row, model.require(name, keys, terms, ">=", floor[row])
