"""Names the items whose sales can grow for ever, and the limits that are missing."""

from dataclasses import replace

import numpy as np

from abasto.case import Case
from abasto.messages.language import Message, Text, join
from abasto.messages.problems import Problem
from abasto.solver import solve
from abasto.supply.check.facts import NONE, Facts, Flags, Floats, total
from abasto.supply.elastic.network import Network
from abasto.supply.elastic.programme import STEPS
from abasto.supply.elastic.words import Words

_UNBOUNDED = Text(
    "Profit has no limit: the demand for {item} is unlimited, selling more at {price:money} always "
    "pays, and nothing limits how much can be bought or made. Give its demand a quantity, or set "
    "a limit such as {limits}.",
    "La utilidad no tiene límite: la demanda de {item} es ilimitada, vender más a {price:money} "
    "siempre conviene y nada limita cuánto se puede comprar o fabricar. Dé una cantidad a su "
    "demanda o fije un límite, como {limits}.",
)
_SOME_ITEM = Text(
    "Profit has no limit. Give a quantity to each unlimited demand, or a capacity to what supplies "
    "it.",
    "La utilidad no tiene límite. Dé una cantidad a cada demanda ilimitada, o una capacidad a lo "
    "que la abastece.",
)
_OR = Message(", or ", ", o ")
_LIMITS_NAMED = 5
_OF_EACH_KIND = 3
_ITEMS_NAMED = 20


def unbounded_problems(case: Case) -> list[Problem]:
    """A warning at the demand of each item that makes the plan unbounded."""
    facts = Facts(case)
    network = Network(facts)
    grows = _endless_direction(network)
    key, t = np.nonzero(grows[network.sold] & (facts.demand["price"][:-1] > 0))
    items, first = np.unique(facts.demand.keys.parts[0][key], return_index=True)
    rows, problems = facts.demand.row_of("quantity"), []
    for item, at in list(zip(items, first, strict=True))[:_ITEMS_NAMED]:
        limits = _missing_limits(network, grows, int(item))
        message = _UNBOUNDED(
            item=facts.names["item"][item],
            price=facts.demand["price"][key[at], t[at]],
            limits=join(limits, _OR),
        )
        row = int(rows[key[at], t[at]])
        problems.append(case.problem("warning", message, "demand", row, "quantity"))
    return problems or [case.problem("warning", _SOME_ITEM(), "demand")]


def _endless_direction(network: Network) -> Flags:
    """The columns that grow together at a profit, while every limit stays where it is.

    With each finite bound at zero, a solution can be added to a plan any number of times. Fixed
    costs and whole numbers stop mattering at that scale.
    """
    facts, scaled = network.facts, network.programme.scaled()
    matrix = scaled.matrix.relaxed()

    def zeroed(bounds: Floats) -> Floats:
        return np.where(np.isfinite(bounds), 0.0, bounds)

    upper = zeroed(matrix.upper)
    upper[network.commitments(facts.frozen)[0]] = 0.0
    upper[network.sold] = np.minimum(upper[network.sold], STEPS)
    cost = _unit_costs(network) * scaled.unit
    directions = replace(
        matrix,
        cost=cost / (np.abs(cost[network.sold] * upper[network.sold]).max(initial=0) / STEPS or 1),
        upper=upper,
        row_lower=zeroed(matrix.row_lower),
        row_upper=zeroed(matrix.row_upper),
    )
    found = solve(directions, max(facts.case.settings.time_limit, 10.0))
    return found.values > 1e-7 if found.status.solved else np.zeros(len(cost), dtype=bool)


def _unit_costs(network: Network) -> Floats:
    facts, moves, runs, uses = network.facts, network.moves, network.runs, network.uses
    lanes, resources, cost = facts.lanes, facts.resources, np.zeros(network.programme.width)
    truck = (lanes["truck_cost"] / lanes["truck_capacity"])[moves.lane, moves.t]
    cost[network.moved] = (
        facts.suppliers["price"][moves.offer, moves.t]
        + lanes["unit_cost"][moves.lane, moves.t]
        + truck * facts.volume[moves.item]
    )
    overtime = np.isfinite(facts.capacity) * resources["overtime_cost"]
    extra = uses.quantity * overtime[network.resource, runs.t[uses.run]]
    cost[network.made] = facts.recipes["unit_cost"][runs.key, runs.t]
    cost[network.made] += total(uses.run, extra, len(runs.t))
    holding = facts.stock["holding_cost"][facts.stock.keys.find(*network.holdings.parts)]
    cost[network.held] = holding
    cost[network.late] = facts.demand["backlog_cost"][:-1]
    # A shade off the price keeps out the sales that only break even.
    cost[network.sold] = -facts.demand["price"][:-1] * (1 - 1e-7)
    return cost


def _missing_limits(network: Network, grows: Flags, item: int) -> list[Message]:
    """The blank limits on the way by which the item is supplied, the suppliers' first."""
    facts, moves, runs, uses = network.facts, network.moves, network.runs, network.uses
    items, made = np.arange(len(facts.volume)) == item, np.zeros(len(runs.t), dtype=bool)
    while True:
        before = made.sum()
        made[network.outputs.run[items[network.outputs.what]]] = True
        made &= grows[network.made]
        items[network.inputs.what[made[network.inputs.run]]] = True
        if made.sum() == before:
            break
    bought = grows[network.moved] & (moves.offer != NONE) & items[moves.item]
    used = made[uses.run] & (uses.quantity > 0)
    capped = np.isfinite(facts.capacity[network.resource, runs.t[uses.run]])
    words = Words(facts.case)
    return [
        words.subject(f"{grid.table}.{column}", facts.named(grid.table, grid.keys, key))
        for grid, column, keys in (
            (facts.suppliers, "capacity", moves.offer[bought]),
            (facts.resources, "capacity", network.resource[used & ~capped]),
            (facts.resources, "overtime_max", network.resource[used & capped]),
            (facts.recipes, "max_quantity", runs.key[made]),
        )
        for key in np.unique(keys)[:_OF_EACH_KIND]
    ][:_LIMITS_NAMED]
