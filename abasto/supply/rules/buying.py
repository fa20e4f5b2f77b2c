"""Purchases, and what suppliers ask of an order."""

from abasto.supply.builder import Builder, rule
from abasto.supply.model import Role


@rule()
def purchases(model: Builder) -> None:
    """A supplier's capacity is for all sites together."""
    buys = model.network.buys
    buy = model.variables("buy", Role.MOVE, buys, whole=model.tables.whole[buys["i"]])
    model.entering.append((buy, "arrival"))
    model.charge("purchase", model.parameter("suppliers.price"), buy)
    model.require("supplier", buy.sum("suppliers") <= model.parameter("suppliers.capacity"))


@rule(forces=("suppliers.min_order",))
def orders(model: Builder) -> None:
    """Each period with an order pays its cost and reaches its minimum."""
    bought = model["buy"].sum("suppliers")
    least, cost = model.parameter("suppliers.min_order"), model.parameter("suppliers.order_cost")
    order = model.switch("order", bought, (least.values > 0) | (cost.values > 0))
    model.charge("ordering", cost, order)
    model.require("min_order", bought >= least * order, where=least.values > 0)


@rule(forces=("suppliers.contract_quantity",))
def contracts(model: Builder) -> None:
    """Take or pay: the quantity is bought in every period in which an order can still arrive."""
    bought, least = model["buy"].sum("suppliers"), model.parameter("suppliers.contract_quantity")
    model.require("contract", bought >= least, where=least.values > 0)
