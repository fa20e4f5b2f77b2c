"""Purchases, and what suppliers ask of an order."""

import numpy as np

from abasto.solver import Mask
from abasto.supply.big_m import Ceiling
from abasto.supply.builder import Builder, Term, numbered


def purchases(model: Builder) -> None:
    """Σ_sites buy ≤ capacity, for each supplier, item and period. Each unit costs its price."""
    tables, buys = model.tables, model.network.buys
    offer = buys["row"].to_numpy()
    buy = model.decide("buy", buys, integer=tables.whole[buys["i"]])
    model.charge("purchase", "suppliers.price", offer, buy)
    model.flows.append((model.network.slot(buys, period="arrives"), buy, 1))

    capacity = tables.figures("suppliers.capacity")
    limited = _deliverable(model) & np.isfinite(capacity)
    total = (numbered(limited)[offer], buy, 1)
    rows = model.require("supplier", tables["suppliers"][limited], [total], "<=", capacity[limited])
    model.note("suppliers.capacity", "row_upper", np.flatnonzero(limited), rows)


def orders(model: Builder, most: Ceiling) -> None:
    """min_order × order ≤ Σ_sites buy ≤ M × order, with order 0 or 1. It costs order_cost."""
    tables, offer = model.tables, model.network.buys["row"].to_numpy()
    offers, least = tables["suppliers"], tables.figures("suppliers.min_order")
    fixed = _deliverable(model) & ((least > 0) | (tables.figures("suppliers.order_cost") > 0))
    total = (numbered(fixed)[offer], model["buy"], 1)
    order = model.link("order", offers[fixed], [total], most.amount[fixed], most.assumed[fixed])
    model.charge("ordering", "suppliers.order_cost", np.flatnonzero(fixed), order)

    floored = fixed & (least > 0)
    placed = order[floored[fixed]]
    terms: list[Term] = [
        (numbered(floored)[offer], model["buy"], 1),
        (range(placed.size), placed, -least[floored]),
    ]
    rows = model.require("min_order", offers[floored], terms, ">=")
    model.note("suppliers.min_order", "row_lower", np.flatnonzero(floored), rows, switch=placed)


def _deliverable(model: Builder) -> Mask:
    return np.bincount(model.network.buys["row"], minlength=len(model.tables["suppliers"])) > 0
