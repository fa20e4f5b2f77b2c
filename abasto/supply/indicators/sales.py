"""Indicators of what is sold: fill rate, cost and margin per unit, and ABC classes."""

import numpy as np
import pandas as pd

from abasto.supply.check.facts import Flags, Floats, total
from abasto.supply.check.replay import Replay
from abasto.supply.indicators.costing import Costing, ratio

_CLASS_LIMITS = (0.80, 0.95)


def by_item(plan: Replay, costing: Costing) -> pd.DataFrame:
    """The rows of `item_indicators`, largest share first, indexed by the items' codes."""
    facts = plan.facts
    item, price = facts.demand.keys.parts[0], facts.demand["price"]

    def summed(figures: Floats | Flags) -> Floats:
        return total(item, figures[:-1].sum(axis=1), len(facts.volume))

    demand, sold, unmet = summed(facts.wanted), summed(plan.sold), summed(plan.unmet)
    revenue, revenue_forgone = summed(plan.sold * price), summed(plan.unmet * price)
    demand[np.isinf(demand)] = np.nan
    priced = summed(price) > 0
    average_price = np.where(
        sold > 0, ratio(revenue, sold), ratio(summed(price), summed(facts.demand.exists))
    )
    margin_forgone = np.maximum(revenue_forgone - unmet * costing.unit_cost, 0.0)
    basis = revenue if revenue.any() else costing.cost_of_sales
    share = ratio(basis, np.full_like(basis, basis.sum()))
    rows = pd.DataFrame(
        {
            "item": facts.names["item"],
            "demand": demand,
            "sold": sold,
            "unmet": unmet,
            "fill_rate": ratio(sold, demand),
            "revenue": revenue,
            "unit_cost": costing.unit_cost,
            "unit_margin": np.where(priced, average_price - costing.unit_cost, np.nan),
            "revenue_forgone": np.where(priced, revenue_forgone, np.nan),
            "profit_forgone": np.where(priced, np.where(unmet > 0, margin_forgone, 0.0), np.nan),
            "share": share,
            "abc_class": _abc_classes(share),
        }
    )
    return rows.iloc[np.unique(item)].sort_values(["share", "item"], ascending=[False, True])


def overall(plan: Replay, items: pd.DataFrame) -> dict[str, float]:
    """The totals of `by_item`. Units are only added up where the items share one."""
    figures = {name: items[name].sum(min_count=1) for name in ("revenue_forgone", "profit_forgone")}
    units = plan.facts.case["items"]["unit"].iloc[items.index]
    if units.str.strip().str.casefold().nunique(dropna=False) != 1:
        return {"fill_rate": items["fill_rate"].mean(), **figures}
    limited, sold = items[items["demand"] > 0], items["sold"].sum()
    if len(limited):
        figures["fill_rate"] = limited["sold"].sum() / limited["demand"].sum()
    if sold > 0:
        cost, revenue = plan.tables["costs"]["amount"].sum(), items["revenue"].sum()
        figures["cost_per_unit"] = cost / sold
        figures["margin_per_unit"] = (revenue - cost) / sold if revenue > 0 else np.nan
    return {"units_sold": sold, "unmet_demand": items["unmet"].sum(), **figures}


def _abc_classes(share: Floats) -> list[str | None]:
    """By the share of all the larger items together, so that equal items get the same class."""
    if np.isnan(share).any():
        return [None] * len(share)
    descending = np.sort(-share.round(12))
    larger = np.append(0.0, np.cumsum(-descending))[np.searchsorted(descending, -share.round(12))]
    return ["ABC"[rank] for rank in np.searchsorted(_CLASS_LIMITS, larger + 1e-9)]
