"""How far each price or cost can move before the plan should change."""

import numpy as np
import pandas as pd

from abasto.sensitivity.held_plan import NIL, HeldPlan, tidy
from abasto.sensitivity.parameters import CELL
from abasto.solver import Floats, Mask
from abasto.solver.ranging import Departures, touching
from abasto.supply.tables import RATE

_SELLING = ("demand.price", "sales_orders.price")


def cost_ranges(held: HeldPlan) -> pd.DataFrame:
    """All get their basis's range; then those on which most money rides are traced exactly."""
    prices, programme = held.prices, held.programme
    values, free = prices.cells["value"].to_numpy(), np.ones(programme.columns)
    # What only setups, orders and trucks pay has no range, as the analysis holds those.
    free[held.plan.model.discrete] = 0
    ranged: Mask = abs(prices.rates) @ free > 0
    vertex = programme.optimum.values[: programme.columns]
    plan = vertex if held.plan.model.matrix.integer.any() else held.plan.solution.values
    used = prices.rates @ plan + prices.offset
    fall, rise = held.ranges.of_costs(prices.rates)
    # Where the plan was chosen among equals, the basis may be another's, and vouches for nothing.
    another = ~touching(used, prices.rates @ vertex + prices.offset)
    fall[another] = rise[another] = 0.0

    exact = np.isinf(fall) & np.isinf(rise)
    order = np.argsort(-np.abs(used * values), kind="stable")
    departures = None if held.effort.spent else Departures(programme, plan)
    for cell in order[(ranged & ~exact)[order]]:
        if departures is None or held.effort.spent:
            break
        rates = prices.rates[[cell]]
        down = np.inf if np.isinf(fall[cell]) else departures.loss(-rates)
        up = np.inf if np.isinf(rise[cell]) else departures.loss(rates)
        if down is not None and up is not None:
            fall[cell], rise[cell], exact[cell] = down, up, True

    is_price = prices.cells["input"].isin(_SELLING).to_numpy()
    to_enter = np.where(is_price, rise, fall)
    at_least = _at_least(held, plan, is_price)
    in_use_for_good = np.isinf(to_enter) & ~touching(used, np.zeros_like(used))
    fall, rise, exact = _within_budgets(held, fall, rise, exact)
    in_use_for_good |= (prices.cells["input"] == RATE).to_numpy()  # a rate is not a thing to use
    table = prices.cells[[*CELL, "value"]].assign(
        valid_from=tidy(values - fall),
        valid_to=tidy(values + rise),
        reduced_cost=tidy(np.where(at_least & ~in_use_for_good, to_enter, 0.0)),
        exact=exact,
    )
    return table[ranged]


def _within_budgets(
    held: HeldPlan, fall: Floats, rise: Floats, exact: Mask
) -> tuple[Floats, Floats, Mask]:
    """A price that stands in a row moves the plan once that row's slack is gone."""
    prices, programme = held.prices, held.programme
    if not prices.in_rows.nnz:
        return fall, rise, exact
    matrix, duals = programme.matrix, programme.optimum.duals[programme.columns :]
    level, shifts = matrix.a @ held.plan.solution.values, prices.row_shifts.tocoo()
    below, above = (level - matrix.row_lower)[shifts.col], (matrix.row_upper - level)[shifts.col]
    ends, moves = [fall.copy(), rise.copy()], shifts.data != 0
    for end, up in zip(ends, (shifts.data < 0, shifts.data > 0), strict=True):
        room = np.where(up, below, above).clip(0)[moves] / np.abs(shifts.data[moves])
        np.minimum.at(end, shifts.row[moves], room)
        end[prices.in_rows @ np.abs(duals) > NIL] = 0.0
    return ends[0], ends[1], exact & (ends[0] == fall) & (ends[1] == rise)


def _at_least(held: HeldPlan, plan: Floats, is_price: Mask) -> Mask:
    """Whether the plan sells, or pays for, as little of each as its bounds allow."""
    matrix, rates = held.programme.matrix, held.prices.rates
    # A shortage grows as sales fall from their upper bound; all else grows from a lower one.
    grows_upward = (rates.sum(axis=1) > 0) == is_price
    off_lower, off_upper = (
        abs(rates) @ ~touching(plan, bounds) for bounds in (matrix.lower, matrix.upper)
    )
    return np.asarray(np.where(grows_upward, off_lower, off_upper) == 0)
