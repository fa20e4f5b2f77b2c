"""From a solver's nearly whole solution to an exact plan.

A solver takes 0.000001 for zero, and under a large M that much of a setup lets a real quantity
through unpaid. So the integers are fixed exactly and the rest is solved again. If that costs
more than the solver said, the leaking column is branched on here.
"""

from dataclasses import replace

import numpy as np

from abasto.solver import Floats, Matrix, Solution, Status, relative_gap, solve
from abasto.supply.model import Role, positions
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.instance import Instance
from abasto.supply.solve.linear import solve_linear

_GRACE = 2.0  # seconds that the last linear programme may take beyond the limit
_STRICT: dict[str, float | str] = {"mip_feasibility_tolerance": 1e-9}
_DEEPEST = 200


def fix_integers(instance: Instance, values: Floats) -> Matrix:
    """The linear programme that is left when every integer is as in `values`."""
    matrix, whole = instance.matrix, np.round(values)
    matrix = matrix.fixed(matrix.integer, whole[matrix.integer])
    closed = (instance.switch_of >= 0) & (whole[instance.switch_of] == 0) & (matrix.lower <= 0)
    return matrix.fixed(closed, 0.0)


def make_exact(instance: Instance, found: Solution, clock: Clock) -> Solution:
    """With exact integers. It has the duals of the programme that holds them."""
    if found.status is Status.INFEASIBLE and _has_large_m(instance):
        # Presolve takes a setup that need only be 0.00000001 for zero, and then finds no plan.
        options = {**_STRICT, "presolve": "off"}
        second = solve(
            instance.matrix, clock.share(0.3).left, instance.gap, options=options, rescale=False
        )
        found = second if second.status.solved else found
    return _exact(instance, instance.matrix, found, clock, 0)


def _has_large_m(instance: Instance) -> bool:
    """Whether one setup, order or truck can carry a million times the case's smallest figure."""
    matrix = instance.model.matrix
    figures = np.abs(np.concatenate([matrix.lower, matrix.row_lower, [1.0]]))
    smallest = figures[np.isfinite(figures) & (figures > 0)].min()
    return bool(abs(matrix.a[:, matrix.integer]).max() > 1e6 * smallest)


def _exact(
    instance: Instance, matrix: Matrix, found: Solution, clock: Clock, depth: int
) -> Solution:
    if not found.status.solved:
        return found
    whole = np.where(matrix.integer, np.round(found.values), found.values)
    linear = solve_linear(instance, fix_integers(instance, whole), clock.at_least(_GRACE))
    tolerance = 1e-7 * abs(found.objective) + 1e-6
    if linear.objective <= found.objective + tolerance:
        return replace(linear, status=found.status, bound=found.bound)
    leaks = np.abs(whole - found.values) * abs(matrix.a).max(axis=0).toarray()
    column = int(np.argmax(leaks))
    if leaks[column] <= 1e-6:  # no leak: the clock ran out, or a row holds only within tolerance
        return replace(found, values=whole)
    sides = [replace(linear, bound=np.inf)]
    if not clock.left or depth > _DEEPEST:
        opened = solve_linear(
            instance,
            fix_integers(instance, trimmed(instance, found.values)),
            clock.at_least(_GRACE),
        )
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
            again = solve(side, time.left, instance.gap, options=_STRICT, rescale=False)
            sides.append(_exact(instance, side, again, time, depth + 1))
    return _best(instance, sides, found.bound)


def _best(instance: Instance, sides: list[Solution], bound: float) -> Solution:
    open_sides = [side for side in sides if side.status is not Status.INFEASIBLE]
    if not open_sides:
        return Solution(Status.INFEASIBLE)
    bound = max(bound, min(side.bound for side in open_sides))
    plans = [side for side in sides if side.status.solved]
    if not plans:
        return Solution(Status.UNSOLVED, bound=bound)
    best = min(plans, key=lambda side: side.objective)
    proved = relative_gap(best.objective, bound) <= instance.gap + 1e-7
    return replace(best, status=Status.OPTIMAL if proved else Status.FEASIBLE, bound=bound)


def without_idle(instance: Instance, values: Floats) -> Floats:
    """A search that was stopped early may pay for setups and trucks that carry nothing."""
    idle = positions(
        f for f in instance.model.columns.values() if f.covers and f.role is not Role.EXCESS
    )
    needed, values = trimmed(instance, values)[idle], values.copy()
    values[idle] = np.where(needed < np.round(values[idle]), needed, values[idle])
    return values


def trimmed(instance: Instance, values: Floats) -> Floats:
    """Without noise, and paying for just the setups, trucks and overtime that are used."""
    matrix, model = instance.matrix, instance.model
    noise = (np.abs(values) < 1e-9) | (np.abs(values) * instance.shares(values) < 1e-12)
    values = np.where(matrix.integer, np.round(values), np.where(noise, 0, values))
    values = np.clip(values, matrix.lower, matrix.upper)
    paying = [f for f in model.columns.values() if f.covers and f.index.size]
    paying.sort(key=lambda family: family.role is Role.EXCESS)
    # A column that also moves goods cannot be changed on its own.
    moves = np.bincount(instance.entering.indices, minlength=values.size) > 0
    for family in paying * 2:  # twice, as one switch may open another
        free = ~moves[family.index]
        columns, rows = family.index[free], model.rows[str(family.covers)].index[free]
        values[columns] = 0
        a = matrix.a[rows]
        used, size = a @ values, np.abs(a[:, columns].diagonal())
        lack = np.maximum(used - matrix.row_upper[rows], matrix.row_lower[rows] - used)
        lack = np.where(lack > 1e-9 * np.abs(used), lack, 0)
        need = np.divide(lack, size, out=np.zeros(lack.size), where=size > 0)
        whole = np.ceil(need * (1 - 1e-7))
        need = np.where(matrix.integer[columns], whole, need)
        values[columns] = np.clip(need, matrix.lower[columns], matrix.upper[columns])
    return values
