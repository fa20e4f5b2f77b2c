"""What a unit of each item costs: the plan's costs, passed along its flows at weighted averages.

Each item at each site is a pool for the whole horizon. Whatever enters brings its cost, and
whatever leaves takes the pool's average. Flows may loop, so the averages solve a linear system.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from abasto.supply.check.facts import Facts, Flags, Floats, Grid, Ints, matches, total
from abasto.supply.check.replay import Replay

_DEPTH = 12  # levels of recipes through which a cost is passed on by repetition
_LEAK = 1e-12  # lets a loop of recipes with no way out have a solution


@dataclass(frozen=True)
class Costing:
    unit_cost: Floats  # by item: of the units sold, else of those in the plan, else estimated
    cost_of_sales: Floats  # by item
    stock_change: float  # the value of closing stocks, less that of opening stocks and receipts


def cost_items(plan: Replay) -> Costing:
    facts, holdings = plan.facts, plan.holdings
    item, count, items = holdings.parts[0], len(holdings), len(facts.volume)
    stocked, site, _, quantity = facts.in_hand
    in_hand = total(holdings.find(stocked, site), quantity, count)
    bought, buying_cost = _buying(plan)
    made, making_cost, inputs = _making(plan)
    sent, sending_cost = _sending(plan)
    holding = (plan.closing * facts.stock["holding_cost"]).sum(axis=1)[:-1]
    own = buying_cost + making_cost + sending_cost
    own += total(holdings.find(*facts.stock.keys.parts), holding, count)
    pool = in_hand + bought + made + sent.sum(axis=1)
    diagonal = sparse.diags_array(np.where(pool > 0, pool * (1 + _LEAK), 1.0))
    averages = splu(sparse.csc_array(diagonal - sent - inputs))

    # What is already in hand is valued at what the plan pays to buy or make more of it.
    estimate = replacement = before = list_costs(facts)
    acquired = total(item, bought + made, items)
    for _ in range(_DEPTH):
        average = averages.solve(own + in_hand * np.nan_to_num(replacement)[item])
        paid = total(item, buying_cost + making_cost + inputs @ average, items)
        before, replacement = replacement, np.where(acquired > 0, ratio(paid, acquired), estimate)
    # A value that keeps growing is that of stock which is only remade from itself.
    replacement = np.where(replacement > before * 1.001, estimate, replacement)
    opening = in_hand * np.nan_to_num(replacement)[item]
    average = averages.solve(own + opening)

    sold = total(holdings.find(*facts.demand.keys.parts), plan.sold.sum(axis=1)[:-1], count)
    last = plan.stock["quantity"] * (plan.stock.t == facts.horizon - 1)
    closing = total(holdings.find(*plan.stock.parts), last, count)
    cost_of_sales = total(item, sold * average, items)
    unit_cost = ratio(cost_of_sales, total(item, sold, items))
    return Costing(
        np.where(np.isnan(unit_cost), replacement, unit_cost),
        cost_of_sales,
        float(closing @ average - opening.sum()),
    )


def ratio(amount: Floats, per: Floats, otherwise: float = np.nan) -> Floats:
    quotient = np.full(np.shape(amount), otherwise)
    np.divide(amount, per, out=quotient, where=per > 0)
    return quotient


def list_costs(facts: Facts) -> Floats:
    """The cheapest way to buy or make each item, at its average rates. NaN if there is none."""
    recipes = len(facts.whole_runs)
    cost, running = np.full(len(facts.volume), np.inf), np.full(recipes, np.inf)
    np.minimum.at(cost, facts.suppliers.keys.parts[1], _average(facts.suppliers, "price"))
    np.minimum.at(running, facts.recipes.keys.parts[0], _average(facts.recipes, "unit_cost"))
    inputs, outputs = facts.inputs, facts.outputs
    per_unit = _output_shares(facts, np.ones(len(facts.volume), dtype=bool)) / outputs.quantity
    bears = per_unit > 0
    for _ in range(_DEPTH):
        run = running + total(inputs.recipe, inputs.quantity * cost[inputs.what], recipes)
        np.minimum.at(cost, outputs.what[bears], run[outputs.recipe[bears]] * per_unit[bears])
    return np.where(np.isinf(cost), np.nan, cost)


def _average(grid: Grid, column: str) -> Floats:
    return ratio(grid[column].sum(axis=1), grid.exists.sum(axis=1), np.inf)[:-1]


def _freight(plan: Replay, lane: Ints, item: Ints, t: Ints) -> Floats:
    """Per unit: the lane's rate, and a share of its trucks by volume."""
    lanes = plan.facts.lanes
    per_volume = ratio(plan.trucks * lanes["truck_cost"], plan.carried, 0.0)
    return lanes["unit_cost"][lane, t] + per_volume[lane, t] * plan.facts.volume[item]


def _buying(plan: Replay) -> tuple[Floats, Floats]:
    """The quantity bought into each pool, and its landed cost."""
    offers, rows, count = plan.facts.suppliers, plan.purchases, len(plan.holdings)
    _, item, site = rows.parts
    price = offers["price"] + ratio(offers["order_cost"], plan.ordered, 0.0)
    landed = price[plan.offer, rows.t] + _freight(plan, plan.purchase_lane, item, rows.t)
    pool = plan.holdings.find(item, site)
    return total(pool, rows["quantity"], count), total(pool, rows["quantity"] * landed, count)


def _sending(plan: Replay) -> tuple[sparse.csr_array, Floats]:
    """The quantity that each pool receives from each other, and the freight that it pays."""
    rows, count = plan.shipments, len(plan.holdings)
    origin, destination, item = rows.parts
    source, pool = plan.holdings.find(item, origin), plan.holdings.find(item, destination)
    freight = rows["quantity"] * _freight(plan, plan.shipment_lane, item, rows.t)
    sent = sparse.csr_array((rows["quantity"], (pool, source)), shape=(count, count))
    return sent, total(pool, freight, count)


def _making(plan: Replay) -> tuple[Floats, Floats, sparse.csr_array]:
    """For each pool: the quantity made, its share of the runs' own costs, and of their inputs."""
    facts, count = plan.facts, len(plan.holdings)
    recipes, inputs, outputs = facts.recipes, facts.inputs, facts.outputs
    own = (plan.run * recipes["unit_cost"] + (plan.run > 0) * recipes["setup_cost"]).sum(axis=1)
    user, resource, t, amount = plan.uses
    overtime = ratio(plan.overtime * facts.resources["overtime_cost"], plan.used, 0.0)
    own += total(user, amount * overtime[resource, t], len(own))

    run = plan.run.sum(axis=1)
    ran = np.flatnonzero(run > 0)
    recipe, site = (part[ran] for part in recipes.keys.parts)
    taker, line = matches(recipe, inputs.recipe)
    source = plan.holdings.find(inputs.what[line], site[taker])
    taken = run[ran][taker] * inputs.quantity[line]
    takes = sparse.csr_array((taken, (taker, source)), shape=(len(ran), count))

    useful = np.zeros(len(facts.volume), dtype=bool)
    useful[inputs.what[line][np.isin(inputs.recipe[line], outputs.recipe)]] = True
    useful[facts.demand.keys.parts[0][plan.sold[:-1].any(axis=1)]] = True
    giver, line = matches(recipe, outputs.recipe)
    pool = plan.holdings.find(outputs.what[line], site[giver])
    share = _output_shares(facts, useful)[line]
    bears = sparse.csr_array((share, (pool, giver)), shape=(count, len(ran)))
    made = total(pool, run[ran][giver] * outputs.quantity[line], count)
    return made, bears @ own[ran], bears @ takes


def _output_shares(facts: Facts, useful: Flags) -> Floats:
    """Each output line's share of its recipe's cost.

    Only outputs that are sold or used bear it: by sales value if all have a price, else by volume.
    """
    outputs, demand, recipes = facts.outputs, facts.demand, len(facts.whole_runs)

    def in_recipe(amounts: Floats) -> Floats:
        return np.asarray(total(outputs.recipe, amounts, recipes)[outputs.recipe])

    item, prices, items = demand.keys.parts[0], demand["price"][:-1], len(facts.volume)
    price = ratio(
        total(item, prices.sum(axis=1), items), total(item, (prices > 0).sum(axis=1), items), 0.0
    )[outputs.what]
    bears = useful[outputs.what] | (in_recipe(useful[outputs.what]) == 0)
    size = facts.volume[outputs.what]
    size = np.where(in_recipe(bears * size) > 0, size, 1.0)
    weight = bears * outputs.quantity * np.where(in_recipe(bears & (price == 0)) > 0, size, price)
    return ratio(weight, in_recipe(weight), 0.0)
