"""Names the items whose sales can grow for ever, and the limits that are missing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from abasto.case import Case
from abasto.language import Message, Text, join
from abasto.problems import Problem
from abasto.solver import solve
from abasto.supply.check.facts import NONE, Facts, Flags, Floats, Grid, total
from abasto.supply.cures.network import Network
from abasto.supply.cures.programme import STEPS
from abasto.supply.cures.words import Words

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
_LIMITS_NAMED = 4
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
        limits = list(dict.fromkeys(_missing_limits(network, grows, int(item))))[:_LIMITS_NAMED]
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


def _missing_limits(network: Network, grows: Flags, item: int) -> Iterator[Message]:
    """The blank limits on the way by which the item is supplied, nearest first."""
    facts, moves, words = network.facts, network.moves, Words(network.facts.case)
    bought, made = grows[network.moved] & (moves.offer != NONE), grows[network.made]

    def named(grid: Grid, column: str, key: int) -> Message:
        return words.subject(f"{grid.table}.{column}", facts.named(grid.table, grid.keys, key))

    queue = [item]
    for wanted in queue:
        for offer in np.unique(moves.offer[bought & (moves.item == wanted)]):
            yield named(facts.suppliers, "capacity", offer)
        runs = network.outputs.run[made[network.outputs.run] & (network.outputs.what == wanted)]
        for use in np.flatnonzero(np.isin(network.uses.run, runs) & (network.uses.quantity > 0))[
            :50
        ]:
            resource = network.resource[use]
            capped = np.isfinite(facts.capacity[resource, network.runs.t[network.uses.run[use]]])
            yield named(facts.resources, "overtime_max" if capped else "capacity", resource)
        for key in np.unique(network.runs.key[runs]):
            yield named(facts.recipes, "max_quantity", key)
        inputs = network.inputs.what[np.isin(network.inputs.run, runs)]
        queue += [int(each) for each in np.unique(inputs) if each not in queue]
