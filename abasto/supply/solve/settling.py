"""From a solver's nearly whole solution to an exact plan.

A solver takes 0.000001 for zero, and under a large M that much of a setup lets a real quantity
through unpaid. So the integers are fixed exactly and the rest is solved again. If that costs
more than the solver said, the leaking column is branched on here.
"""

from dataclasses import replace

import numpy as np

from abasto.solver import Floats, Matrix, Solution, Status, relative_gap, solve
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.linear import solve_linear
from abasto.supply.solve.work import Work

_GRACE = 2.0  # seconds that the last linear programme may take beyond the limit
_STRICT: dict[str, float | str] = {"mip_feasibility_tolerance": 1e-9}
_DEEPEST = 200

# Columns that only pay for something, each with the row that says how much is needed.
_COVERS = {
    "setup": "setup_link",
    "family": "family_link",  # after the setups, which it covers
    "order": "order_link",
    "supplier_order": "supplier_order_link",
    "trip": "trip_link",
    "trucks": "truck_load",
    "overtime": "resource",
    "below_safety": "safety",
    "below_service": "service",
}


def held(work: Work, values: Floats) -> Matrix:
    """The linear programme that is left when every integer is as in `values`."""
    matrix, whole = work.matrix, np.round(values)
    matrix = matrix.fixed(matrix.integer, whole[matrix.integer])
    closed = (work.switch_of >= 0) & (whole[work.switch_of] == 0) & (matrix.lower <= 0)
    return matrix.fixed(closed, 0.0)


def settle(work: Work, found: Solution, clock: Clock) -> Solution:
    """With exact integers. It has the duals of the programme that holds them."""
    if found.status is Status.INFEASIBLE and _has_large_m(work):
        # Presolve takes a setup that need only be 0.00000001 for zero, and then finds no plan.
        options = {**_STRICT, "presolve": "off"}
        second = solve(work.matrix, clock.share(0.3).left, work.gap, options=options, rescale=False)
        found = second if second.status.solved else found
    return _exact(work, work.matrix, found, clock, 0)


def _has_large_m(work: Work) -> bool:
    """Whether one setup, order or truck can carry a million times the case's smallest figure."""
    matrix = work.model.matrix
    figures = np.abs(np.concatenate([matrix.lower, matrix.row_lower, [1.0]]))
    smallest = figures[np.isfinite(figures) & (figures > 0)].min()
    return bool(abs(matrix.a[:, matrix.integer]).max() > 1e6 * smallest)


def _exact(work: Work, matrix: Matrix, found: Solution, clock: Clock, depth: int) -> Solution:
    if not found.status.solved:
        return found
    whole = np.where(matrix.integer, np.round(found.values), found.values)
    linear = solve_linear(work, held(work, whole), clock.at_least(_GRACE))
    tolerance = 1e-7 * abs(found.objective) + 1e-6
    if linear.objective <= found.objective + tolerance:
        return replace(linear, status=found.status, bound=found.bound)
    leaks = np.abs(whole - found.values) * abs(matrix.a).max(axis=0).toarray()
    column = int(np.argmax(leaks))
    if leaks[column] <= 1e-6:  # no leak: the clock ran out, or a row holds only within tolerance
        return replace(found, values=whole)
    sides = [replace(linear, bound=np.inf)]
    if not clock.left or depth > _DEEPEST:
        opened = solve_linear(work, held(work, trimmed(work, found.values)), clock.at_least(_GRACE))
        sides.append(
            replace(opened, bound=found.bound)
            if opened.status.solved
            else Solution(Status.UNSOLVED, bound=found.bound)
        )
    else:
        below = np.floor(found.values[column])
        for end, limit, share in (("lower", below + 1, 0.5), ("upper", below, 1.0)):
            bounds = getattr(matrix, end).copy()
            bounds[column] = limit
            side, time = replace(matrix, **{end: bounds}), clock.share(share)
            again = solve(side, time.left, work.gap, options=_STRICT, rescale=False)
            sides.append(_exact(work, side, again, time, depth + 1))
    return _best(work, sides, found.bound)


def _best(work: Work, sides: list[Solution], bound: float) -> Solution:
    open_sides = [side for side in sides if side.status is not Status.INFEASIBLE]
    if not open_sides:
        return Solution(Status.INFEASIBLE)
    bound = max(bound, min(side.bound for side in open_sides))
    plans = [side for side in sides if side.status.solved]
    if not plans:
        return Solution(Status.UNSOLVED, bound=bound)
    best = min(plans, key=lambda side: side.objective)
    proved = relative_gap(best.objective, bound) <= work.gap + 1e-7
    return replace(best, status=Status.OPTIMAL if proved else Status.FEASIBLE, bound=bound)


def trimmed(work: Work, values: Floats) -> Floats:
    """Without noise, and paying for just the setups, trucks and overtime that are used."""
    matrix, model = work.matrix, work.model
    noise = (np.abs(values) < 1e-9) | (np.abs(values) * work.shares(values) < 1e-12)
    values = np.where(matrix.integer, np.round(values), np.where(noise, 0, values))
    values = np.clip(values, matrix.lower, matrix.upper)
    for family, row_family in _COVERS.items():
        if family not in model.columns:
            continue
        columns, rows = model.columns[family].index, model.rows[row_family].index
        if not columns.size:
            continue
        values[columns] = 0
        a = matrix.a[rows]
        used, size = a @ values, np.abs(a[:, columns].diagonal())
        lack = np.maximum(used - matrix.row_upper[rows], matrix.row_lower[rows] - used)
        lack = np.where(lack > 1e-9 * np.abs(used), lack, 0)
        need = np.divide(lack, size, out=np.zeros(lack.size), where=size > 0)
        whole = np.ceil(need * (1 - 1e-7))
        values[columns] = np.minimum(
            whole if matrix.integer[columns[0]] else need, matrix.upper[columns]
        )
    return values
