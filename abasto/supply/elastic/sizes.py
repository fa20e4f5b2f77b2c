"""How large each item's and each recipe's figures run, in their own units.

They make changes comparable and keep the solver's numbers near one another. They are estimates:
a poor one gives a longer list of cures, never a wrong one.
"""

from dataclasses import dataclass

import numpy as np

from abasto.supply.check.facts import Facts, Floats, Grid, largest, total

_DEPTH = 16  # levels of recipes followed


@dataclass(frozen=True)
class Sizes:
    item: Floats  # a busy period's quantity
    run: Floats  # by recipe: a busy period's run, if it made its outputs alone


def estimate(facts: Facts) -> Sizes:
    items, recipes = len(facts.volume), len(facts.whole_runs)
    inputs, outputs = facts.inputs, facts.outputs
    stocked, _, _, in_hand = facts.in_hand
    own = (
        total(facts.demand.keys.parts[0], _peak(facts.wanted), items)
        + total(facts.stock.keys.parts[0], _peak(facts.least_stock), items)
        + total(stocked, in_hand, items) / facts.horizon
        + _most(facts.suppliers, 1, items, "min_order")
    )
    lots = _most(facts.recipes, 0, recipes, "min_lot", "lot_multiple", "min_quantity")
    makers = total(outputs.what, np.ones(len(outputs.what)), items)

    def runs(need: Floats) -> Floats:
        return np.maximum(
            lots, largest(outputs.recipe, need[outputs.what] / outputs.quantity, recipes)
        )

    need = before = first = own
    for _ in range(_DEPTH):
        run = runs(need / np.maximum(makers, 1))
        before, need = need, own + total(inputs.what, run[inputs.recipe] * inputs.quantity, items)
        first = np.where(first > 0, first, need)
    # A need that is still growing comes from a loop of recipes.
    need = np.where(need > before * 1.01, first, need)
    for _ in range(_DEPTH):
        fed = largest(inputs.recipe, need[inputs.what] / inputs.quantity, recipes)
        run = np.where(runs(need) > 0, runs(need), fed)
        given = largest(outputs.what, run[outputs.recipe] * outputs.quantity, items)
        need = np.where(need > 0, need, given)
    return Sizes(np.where(need > 0, need, 1.0), np.where(run > 0, run, 1.0))


def _peak(cells: Floats) -> Floats:
    return np.asarray(np.where(np.isinf(cells), 0.0, cells)[:-1].max(axis=1))


def _most(grid: Grid, part: int, size: int, *columns: str) -> Floats:
    peak = _peak(np.maximum.reduce([grid[column] for column in columns]))
    return largest(grid.keys.parts[part], peak, size)
