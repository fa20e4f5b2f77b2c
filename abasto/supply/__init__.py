"""The supply plan: what to buy, make, move, keep and sell."""

from abasto.supply.model import Entry, SupplyModel
from abasto.supply.plan import SupplyPlan, plan_supply
from abasto.supply.rules import build_model

__all__ = ["Entry", "SupplyModel", "SupplyPlan", "build_model", "plan_supply"]
