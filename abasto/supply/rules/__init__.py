"""The rules of a supply plan, one module for each family, and the model that they make."""

import gc

from abasto.case import Case
from abasto.supply.big_m import ceilings
from abasto.supply.builder import Builder
from abasto.supply.model import SupplyModel
from abasto.supply.network import network
from abasto.supply.rules import buying, demand, frozen, lanes, making, stock


def build_model(case: Case) -> SupplyModel:
    """The model of a case with its forecasts filled in. Too large a case is an `InvalidCase`."""
    model = Builder(network(case))
    most = ceilings(model.network)
    # PuLP makes millions of small objects, none in a cycle; sweeping them doubles the time.
    was_sweeping = gc.isenabled()
    gc.disable()
    try:
        buying.purchases(model)
        buying.orders(model, most.orders)
        lanes.shipments(model)
        lanes.lane_capacity(model)
        lanes.trucks(model, most.lanes)
        making.runs(model)
        making.setups(model, most.runs)
        making.lots(model)
        making.resources(model)
        demand.sales(model)
        demand.backlog(model)
        stock.stock_levels(model)
        stock.soft_safety_stock(model)
        stock.service_stock(model)
        stock.storage(model)
        stock.balance(model)
        frozen.frozen_periods(model)
        return model.finish()
    finally:
        if was_sweeping:
            gc.enable()
