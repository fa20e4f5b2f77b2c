"""Finding the best plan quickly, by using the model's structure."""

from dataclasses import replace

import numpy as np

from abasto.runtime.context import Progress
from abasto.solver import Floats, Solution, Status, relative_gap, side_by_side
from abasto.supply.model import SupplyModel
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.exact import fix_integers, make_exact, trimmed, without_idle
from abasto.supply.solve.instance import Instance
from abasto.supply.solve.integer import solve_integer
from abasto.supply.solve.linear import solve_linear
from abasto.supply.solve.tie_break import tie_break_integer, tie_break_linear

_TIE_BREAK = 2.0  # least seconds for choosing among equally good plans


def optimise(
    model: SupplyModel,
    clock: Clock,
    gap: float,
    progress: Progress,
    start: Solution | None = None,
    *,
    polish: bool = False,
) -> Solution:
    """`start` is a solution of a model with the same columns; it need not be feasible here.

    `polish` only improves the start, for when a row leaves no room for what rounding costs.
    """
    instance = Instance(model, gap, progress)
    instance.polish = polish
    search = _integer if model.matrix.integer.any() else _linear
    (found,) = side_by_side(
        [lambda: search(instance, clock, start)], meanwhile=instance.tracker.poll
    )
    if not found.status.solved:
        return instance.scaling.restore(found)
    found = instance.scaling.restore(replace(found, values=trimmed(instance, found.values)))
    rounded = np.round(found.values, 6)
    near = np.abs(rounded - found.values) <= np.minimum(1e-8, 1e-11 * np.abs(found.values))
    values = np.where(near, rounded, found.values) + 0.0
    objective = model.matrix.objective(values)
    exact = found.status is Status.OPTIMAL and relative_gap(found.objective, found.bound) < 1e-9
    bound = objective if exact else min(found.bound, objective)
    status = Status.OPTIMAL if relative_gap(objective, bound) <= gap else found.status
    stalled = found.stalled and status is Status.FEASIBLE
    return replace(
        found, status=status, objective=objective, bound=bound, values=values, stalled=stalled
    )


def _linear(instance: Instance, clock: Clock, start: Solution | None) -> Solution:
    basis = start.basis if start else None
    if basis and basis.rows.size != instance.matrix.row_lower.size:
        basis = None
    best = solve_linear(instance, instance.matrix, clock, basis)
    return replace(
        best, values=tie_break_linear(instance, instance.matrix, best, clock.at_least(_TIE_BREAK))
    )


def _integer(instance: Instance, clock: Clock, start: Solution | None) -> Solution:
    allowed = clock.left
    found = solve_integer(instance, clock, _completed(instance, start, clock.share(0.2)))
    stalled = instance.tracker.stalled
    if found.status.solved:
        found = replace(found, values=without_idle(instance, found.values))
    best = make_exact(instance, found, clock)
    if not best.status.solved:
        return best
    if clock.left:
        share = 0.5 if best.status is Status.OPTIMAL else 0.05  # of what the search took
        seconds = min(max(share * (allowed - clock.left), _TIE_BREAK), clock.left)
        later = tie_break_integer(instance, best, Clock.of(seconds))
        if np.any(np.abs(later - best.values)[instance.matrix.integer] > 0.5):
            other = solve_linear(
                instance, fix_integers(instance, later), clock.at_least(_TIE_BREAK)
            )
            if other.objective <= best.objective + 1e-10 * abs(best.objective) + 1e-9:
                best = replace(other, status=best.status, bound=best.bound)
    values = tie_break_linear(
        instance, fix_integers(instance, best.values), best, clock.at_least(_TIE_BREAK)
    )
    return Solution(best.status, best.objective, best.bound, values, stalled=stalled)


def _completed(instance: Instance, start: Solution | None, clock: Clock) -> Floats | None:
    """The best plan here with the integers of `start`, if there is one."""
    if start is None or not start.status.solved:
        return None
    matrix, values = instance.matrix, start.values / instance.scaling.columns
    if np.any(((values < matrix.lower) | (values > matrix.upper)) & matrix.integer):
        return None
    found = solve_linear(instance, fix_integers(instance, values), clock)
    return found.values if found.status.solved else None
