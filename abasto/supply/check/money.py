"""Rules on money: each cost by category and period, revenue and the totals."""

import numpy as np

from abasto.messages.language import Message, Text, join
from abasto.supply.check.facts import Floats, numbers, total
from abasto.supply.check.replay import Replay
from abasto.supply.check.verdict import DUST, OF_ITSELF, OF_LARGEST, OF_TOTAL, Verdict

_CATEGORY = Text("its category is not a cost category.", "su categoría no es una de costo.")
_NOT_ONE = Text(
    "The table plans has {count} rows instead of one.",
    "La tabla plans tiene {count} filas en lugar de una.",
)
_TOTAL = Text(
    "plans.{name} is {found:money}, and its parts add up to {expected:money}.",
    "plans.{name} es {found:money} y sus partes suman {expected:money}.",
)
_BOUND = Text(
    "plans.bound is {bound:money}, below the plan's own profit of {profit:money}.",
    "plans.bound es {bound:money}, menor que la utilidad del propio plan, {profit:money}.",
)


def below_safety(plan: Replay) -> Floats:
    """What each stock pays for ending below its safety stock."""
    stock = plan.facts.stock
    target = np.maximum(stock["safety_stock"], stock["service_stock"])
    return stock["below_safety_cost"] * np.maximum(target - plan.closing, 0.0)


def costs(plan: Replay) -> dict[str, Floats]:
    """Each category's cost in each period, from the plan's quantities and the case's rates."""
    facts, bought, sent = plan.facts, plan.purchases, plan.shipments
    lanes, horizon = facts.lanes, facts.horizon
    inbound = bought["quantity"] * lanes["unit_cost"][plan.purchase_lane, bought.t]
    transfer = sent["quantity"] * lanes["unit_cost"][plan.shipment_lane, sent.t]
    trucks = (plan.trucks * lanes["truck_cost"])[:-1]
    from_site = lanes.keys.parts[0] < len(facts.storage)
    return {
        "purchase": (plan.ordered * facts.suppliers["price"]).sum(axis=0),
        "ordering": ((plan.ordered > 0) * facts.suppliers["order_cost"]).sum(axis=0),
        "inbound_freight": total(bought.t, inbound, horizon) + trucks[~from_site].sum(axis=0),
        "transfer": total(sent.t, transfer, horizon) + trucks[from_site].sum(axis=0),
        "production": (plan.run * facts.recipes["unit_cost"]).sum(axis=0),
        "setup": ((plan.run > 0) * facts.recipes["setup_cost"]).sum(axis=0),
        "overtime": (plan.overtime * facts.resources["overtime_cost"]).sum(axis=0),
        "holding": (plan.closing * facts.stock["holding_cost"]).sum(axis=0),
        "shortage": (plan.unmet * facts.demand["shortage_cost"]).sum(axis=0)
        + below_safety(plan).sum(axis=0),
        "backlog": (plan.backlog * facts.demand["backlog_cost"]).sum(axis=0),
    }


def check_costs(plan: Replay, verdict: Verdict) -> None:
    facts, stated, expected = plan.facts, plan.tables["costs"], costs(plan)
    categories = stated.frame["category"]
    known = categories.isin(list(expected)).to_numpy()
    verdict.refuse(~known, verdict.in_rows(stated), _CATEGORY)

    # These two are charged on a difference, whose rounding follows the figures subtracted.
    subtracted = {
        "overtime": (plan.used * facts.resources["overtime_cost"]).sum(axis=0),
        "shortage": (plan.sold * facts.demand["shortage_cost"]).sum(axis=0)
        + (plan.closing * facts.stock["below_safety_cost"]).sum(axis=0),
    }
    noise = OF_TOTAL * float(sum(amounts.sum() for amounts in expected.values())) + DUST

    def where(at: tuple[int, ...]) -> Message:
        return join(["costs", verdict.period(at[0])])

    for category, amounts in expected.items():
        found = total(
            stated.t, stated["amount"] * (categories == category).to_numpy(), len(amounts)
        )
        rounding = noise + OF_LARGEST * subtracted.get(category, 0.0)
        verdict.equal(category, found, amounts, where, rounding)

    bought = plan.purchases
    amount = bought["quantity"] * facts.suppliers["price"][plan.offer, bought.t]
    verdict.equal("purchases.amount", bought["amount"], amount, verdict.in_rows(bought))
    earned, where_sold = plan.sales.on(facts.demand, "revenue"), verdict.in_grid(facts.demand)
    verdict.equal("sales.revenue", earned, plan.sold * facts.demand["price"], where_sold)


def check_totals(plan: Replay, verdict: Verdict) -> None:
    plans = plan.findings["plans"]
    if len(plans) != 1:
        verdict.violations.append(_NOT_ONE(count=len(plans)))
        return
    revenue, cost = plan.sales["revenue"].sum(), plan.tables["costs"]["amount"].sum()
    for name, expected in (("revenue", revenue), ("total_cost", cost), ("profit", revenue - cost)):
        found = numbers(plans, name)[0]
        if not abs(found - expected) <= OF_TOTAL * (revenue + cost) + DUST:
            verdict.violations.append(_TOTAL(name=name, found=found, expected=expected))
    bound = numbers(plans, "bound")[0]
    if bound < revenue - cost - OF_ITSELF * (revenue + cost) - DUST:
        verdict.violations.append(_BOUND(bound=bound, profit=revenue - cost))
