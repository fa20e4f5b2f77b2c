"""The figures by which a supply plan is judged."""

import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.supply.check.facts import Facts
from abasto.supply.check.replay import Replay
from abasto.supply.indicators import sales, use
from abasto.supply.indicators.costing import Costing, cost_items


def indicators(case: Case, findings: Findings) -> Findings:
    """`indicators`, `item_indicators` and `storage_use`, for a plan that passed the check."""
    plan = Replay(Facts(case), findings)
    costing = cost_items(plan)
    items = sales.by_item(plan, costing)
    overall = {**sales.overall(plan, items), **_money(plan, costing), **use.of_trucks(plan)}
    rows = [pd.DataFrame({"indicator": list(overall), "value": list(overall.values())})]
    rows += [
        wide.melt(["name", "site"], var_name="indicator")
        for wide in (use.of_resources(plan), use.of_stores(plan))
    ]
    tables = {
        "indicators": pd.concat(rows).dropna(subset="value"),
        "item_indicators": items,
        "storage_use": use.storage_use(plan),
    }
    return Findings(tables)


def _money(plan: Replay, costing: Costing) -> dict[str, float]:
    """The total cost in four parts, and what it earns."""
    costs = plan.findings["costs"]
    cost, revenue = costs["amount"].sum(), plan.sales["revenue"].sum()
    parts = {
        "cost_of_sales": costing.cost_of_sales.sum(),
        "stock_change": costing.stock_change,
        "penalties": costs["amount"][costs["category"].isin(["shortage", "backlog"])].sum(),
    }
    parts["unallocated_cost"] = cost - sum(parts.values())
    rounding = 1e-9 * max(map(abs, parts.values()))
    figures = {name: amount if abs(amount) > rounding else 0.0 for name, amount in parts.items()}
    if cost > 0 and revenue > 0:
        figures["productivity"] = revenue / cost
    return figures
