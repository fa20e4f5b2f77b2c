"""Among equally good plans, the one that buys, makes and moves the least, and the latest.

It is a second solve among the best plans, so the cost, the gap and the duals are untouched.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from abasto.solver import DEVEX, Floats, Indexes, Matrix, Solution, solve
from abasto.supply.model import Role
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.fix_and_optimise import QUICK
from abasto.supply.solve.instance import Instance

_SMALL = 6000  # columns
_LATE = 100.0  # where it costs nothing, delivering late is still worse than making on time


def tie_break_linear(instance: Instance, matrix: Matrix, best: Solution, clock: Clock) -> Floats:
    """The best plans are those that keep every column and row with a dual where it is."""
    if best.column_duals is None or best.row_duals is None:
        return best.values
    pinned = (np.abs(best.column_duals) > 1e-9) | (matrix.lower == matrix.upper)
    binding, activity = np.abs(best.row_duals) > 1e-9, matrix.a @ best.values
    face = replace(
        matrix,
        cost=_effort(instance, best.values),
        row_lower=np.where(binding, activity, matrix.row_lower),
        row_upper=np.where(binding, activity, matrix.row_upper),
    )
    columns, values = np.flatnonzero(~pinned), best.values.copy()
    found = solve(face.part(columns, values), clock.left, options=DEVEX, rescale=False)
    if found.status.solved:
        values[columns] = found.values
    return values if _no_worse(matrix, values, best) else best.values


def tie_break_integer(instance: Instance, best: Solution, clock: Clock) -> Floats:
    """The same for setups and whole units, by a short search among plans that cost no more."""
    matrix, values, stock = instance.matrix, best.values.copy(), instance.stocks
    columns = _in_doubt(instance, values)
    if not matrix.integer[columns].any():
        return values
    # Moving whole units leaves the fraction in each stock. Saying so spares most of the search.
    whole = stock[instance.model.network.tables.whole[instance.item[stock]]]
    unit, lower = 1 / instance.scaling.columns[whole], matrix.lower.copy()
    lower[whole] = values[whole] - unit * np.floor((values - lower)[whole] / unit + 1e-6)
    attempts = [replace(matrix, lower=np.maximum(lower, matrix.lower))]
    if values.size <= _SMALL and np.any(lower > matrix.lower + 1e-6):
        attempts.append(matrix)
    effort = _effort(instance, values)[columns]
    ceiling = np.array([np.sum((matrix.cost * values)[columns]) + 1e-12 * abs(best.objective)])
    cost = sparse.csr_array(matrix.cost[None, columns]), np.array([-np.inf]), ceiling
    for attempt in attempts:
        as_good = replace(attempt.part(columns, values).with_rows(*cost), cost=effort, offset=0.0)
        found = solve(
            as_good, clock.left, 1e-7, start=values[columns], options=QUICK, rescale=False
        )
        if found.status.solved:
            values[columns] = found.values
    return values


def _in_doubt(instance: Instance, values: Floats) -> Indexes:
    """Every column of a small model; of a large one, those of the items that wait for free."""
    matrix, stock = instance.matrix, instance.stocks
    if values.size <= _SMALL:
        return np.arange(values.size)
    waiting = stock[(matrix.cost[stock] == 0) & (values[stock] > matrix.lower[stock] + 1e-6)]
    if not waiting.size:
        return np.empty(0, dtype=np.int64)
    return np.flatnonzero(
        np.isin(instance.item, instance.item[waiting]) | instance.material | (instance.item < 0)
    )


def _no_worse(matrix: Matrix, values: Floats, best: Solution) -> bool:
    return matrix.objective(values) <= best.objective + 1e-9 * abs(best.objective) + 1e-9


def _effort(instance: Instance, values: Floats) -> Floats:
    """Each move counts by its share of its item's flow, and up to twice that for being early."""
    model, shares = instance.model, instance.shares(values)
    horizon, effort = instance.horizon, np.zeros(shares.size)
    moves, late = model.columns_of(Role.MOVE), model.columns_of(Role.BACKLOG)
    effort[moves] = shares[moves] * (2 - instance.period[moves] / horizon)
    effort[late] = shares[late] * _LATE
    if not effort.any():
        return effort
    return np.minimum(effort / np.median(effort[effort > 0]), 1e7) * horizon
