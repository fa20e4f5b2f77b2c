"""The rules that turn on whether something is made or bought at all, or in what steps."""

import numpy as np

from abasto.supply.check.facts import NONE, Flags, Floats, Ints, Keys, largest, total
from abasto.supply.elastic import levers
from abasto.supply.elastic.levers import Figure, Levers
from abasto.supply.elastic.network import Network

_MARGIN = 4.0


def add_lots(network: Network) -> tuple[Ints, Ints]:
    """Gives the columns of the switches, and for each the row that ties it to its quantity."""
    facts, runs, moves, uses = network.facts, network.runs, network.moves, network.uses
    programme, recipes, offers = network.programme, facts.recipes, facts.suppliers
    most_run, most_item = _reach(network)

    switched = facts.may_run & (recipes["min_lot"] > 0)
    set_up = (uses.setup > 0) & (network.resource_rows != NONE)
    switched[runs.key[uses.run[set_up]], runs.t[uses.run[set_up]]] = True
    recipe = recipes.keys.parts[0]
    on = _Switches(network, switched, most_run[recipe], (runs.key, runs.t, network.made))
    on.at_least(levers.MIN_LOT, recipes.keys, recipes["min_lot"])
    run = uses.run[set_up]
    programme.add(
        network.resource_rows[set_up], on.at[runs.key[run], runs.t[run]], uses.setup[set_up]
    )

    item, minimum = offers.keys.parts[1], offers["min_order"]
    orders = _Switches(network, minimum > 0, most_item[item], (moves.offer, moves.t, network.moved))
    orders.at_least(levers.MIN_ORDER, offers.keys, minimum)

    _multiples(network)
    return np.append(on.columns, orders.columns), np.append(on.ties, orders.ties)


class _Switches:
    """A switch for some keys and periods, which must be on for their quantity to be above zero."""

    def __init__(
        self, network: Network, wanted: Flags, most: Floats, terms: tuple[Ints, Ints, Ints]
    ) -> None:
        self.network, self.terms = network, terms
        key, t = np.nonzero(wanted)
        self.columns = network.programme.columns(np.ones(len(key)), 1.0, integer=True)
        self.at = np.full(wanted.shape, NONE)
        self.at[key, t] = self.columns
        self.ties = self._rows(key, t, most[key], -np.inf, 0.0)

    def at_least(self, figure: Figure, keys: Keys, least: Floats) -> None:
        """Quantity ≥ least × switch."""
        key, t = np.nonzero((self.at != NONE) & (least > 0))
        value = least[key, t]
        rows = self._rows(key, t, value, 0.0, np.inf)
        self.network.levers.append(Levers(figure, keys, key, t, value, value, rows))

    def _rows(self, key: Ints, t: Ints, factor: Floats, lower: float, upper: float) -> Ints:
        programme, (of_key, of_t, quantity) = self.network.programme, self.terms
        rows = np.full(self.at.shape, NONE)
        rows[key, t] = programme.rows(np.full(len(key), lower), upper)
        programme.add(rows[of_key, of_t], quantity)
        programme.add(rows[key, t], self.at[key, t], -factor)
        return rows[key, t]


def _multiples(network: Network) -> None:
    """Run = multiple × lots + rest, where only a cure lets the rest be above zero."""
    programme, runs, recipes = network.programme, network.runs, network.facts.recipes
    run = np.flatnonzero(recipes["lot_multiple"][runs.key, runs.t] > 0)
    key, t = runs.key[run], runs.t[run]
    multiple, zero = recipes["lot_multiple"][key, t], np.zeros(len(run))
    lots, rest = programme.columns(multiple, integer=True), programme.columns(multiple, multiple)
    rows = programme.rows(zero, zero)
    programme.add(rows, network.made[run])
    programme.add(rows, lots, -multiple)
    programme.add(rows, rest, -1.0)
    rows = programme.rows(zero, np.inf)
    programme.add(rows, rest, -1.0)
    network.levers.append(
        Levers(levers.LOT_MULTIPLE, recipes.keys, key, t, multiple, multiple, rows)
    )


def _reach(network: Network) -> tuple[Floats, Floats]:
    """More than any one run, by recipe, and any one order, by item, would need to be.

    They come from the demand and from what may have to be used up, never from a capacity.
    """
    facts, inputs, outputs = network.facts, network.facts.inputs, network.facts.outputs
    items, recipes, span = len(facts.volume), len(facts.whole_runs), _MARGIN * facts.horizon
    columns, kept = network.commitments(facts.frozen)
    promised = total(columns, kept, network.programme.width)
    run = span * np.maximum(network.sizes.run, facts.whole_runs)
    run += largest(network.runs.recipe, promised[network.made], recipes)
    item = span * np.maximum(network.sizes.item, facts.whole)
    item += total(network.moves.item, promised[network.moved], items)
    item += total(outputs.what, run[outputs.recipe] * outputs.quantity, items)

    cramped = np.isfinite(facts.storage).any() & (facts.volume > 0)
    cramped[facts.stock.keys.parts[0][np.isfinite(facts.stock["max_stock"][:-1]).any(axis=1)]] = (
        True
    )
    run += largest(inputs.recipe, (cramped * item)[inputs.what] / inputs.quantity, recipes)
    item += total(inputs.what, run[inputs.recipe] * inputs.quantity, items)
    return run + largest(outputs.recipe, _needed(network, run) / outputs.quantity, recipes), item


def _needed(network: Network, run: Floats) -> Floats:
    """For each output line, how much of its item other recipes could take."""
    inputs, facts = network.facts.inputs, network.facts
    taken = total(inputs.what, run[inputs.recipe] * inputs.quantity, len(facts.volume))
    return np.asarray(taken[facts.outputs.what])
