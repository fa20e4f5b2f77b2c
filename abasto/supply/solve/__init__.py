"""Finding the best plan quickly, by using the model's structure."""

from dataclasses import replace

import numpy as np

from abasto.runtime.context import Progress
from abasto.solver import Floats, Solution, Status, relative_gap, side_by_side
from abasto.supply.model import Role, SupplyModel, positions
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.integer import solve_integer
from abasto.supply.solve.linear import solve_linear
from abasto.supply.solve.settling import held, settle, trimmed
from abasto.supply.solve.ties import latest_integer, latest_linear
from abasto.supply.solve.work import Work

_TIES = 2.0  # least seconds for choosing among equally good plans


def optimise(
    model: SupplyModel, clock: Clock, gap: float, progress: Progress, start: Solution | None = None
) -> Solution:
    """`start` is a solution of a model with the same columns; it need not be feasible here."""
    work = Work(model, gap, progress)
    search = _integer if model.matrix.integer.any() else _linear
    (found,) = side_by_side([lambda: search(work, clock, start)], meanwhile=work.news.tell)
    if not found.status.solved:
        return work.scaling.restore(found)
    found = work.scaling.restore(replace(found, values=trimmed(work, found.values)))
    rounded = np.round(found.values, 6)
    near = np.abs(rounded - found.values) <= np.minimum(1e-8, 1e-11 * np.abs(found.values))
    values = np.where(near, rounded, found.values) + 0.0
    objective = model.matrix.objective(values)
    exact = found.status is Status.OPTIMAL and relative_gap(found.objective, found.bound) < 1e-9
    bound = objective if exact else min(found.bound, objective)
    status = Status.OPTIMAL if relative_gap(objective, bound) <= gap else found.status
    return replace(found, status=status, objective=objective, bound=bound, values=values)


def _linear(work: Work, clock: Clock, start: Solution | None) -> Solution:
    basis = start.basis if start else None
    if basis and basis.rows.size != work.matrix.row_lower.size:
        basis = None
    best = solve_linear(work, work.matrix, clock, basis)
    return replace(best, values=latest_linear(work, work.matrix, best, clock.at_least(_TIES)))


def _integer(work: Work, clock: Clock, start: Solution | None) -> Solution:
    allowed = clock.left
    found = solve_integer(work, clock, _completed(work, start, clock.share(0.2)))
    if found.status.solved:
        found = replace(found, values=_without_idle(work, found.values))
    best = settle(work, found, clock)
    if not best.status.solved:
        return best
    if clock.left:
        seconds = min(max(0.5 * (allowed - clock.left), _TIES), clock.left)
        later = latest_integer(work, best, Clock.of(seconds))
        if np.any(np.abs(later - best.values)[work.matrix.integer] > 0.5):
            other = solve_linear(work, held(work, later), clock.at_least(_TIES))
            if other.objective <= best.objective + 1e-10 * abs(best.objective) + 1e-9:
                best = replace(other, status=best.status, bound=best.bound)
    values = latest_linear(work, held(work, best.values), best, clock.at_least(_TIES))
    return Solution(best.status, best.objective, best.bound, values)


def _without_idle(work: Work, values: Floats) -> Floats:
    """A search that was stopped early may pay for setups and trucks that carry nothing."""
    idle = positions(
        f for f in work.model.columns.values() if f.covers and f.role is not Role.EXCESS
    )
    needed, values = trimmed(work, values)[idle], values.copy()
    values[idle] = np.where(needed < np.round(values[idle]), needed, values[idle])
    return values


def _completed(work: Work, start: Solution | None, clock: Clock) -> Floats | None:
    """The best plan here with the integers of `start`, if there is one."""
    if start is None or not start.status.solved:
        return None
    matrix, values = work.matrix, start.values / work.scaling.columns
    if np.any(((values < matrix.lower) | (values > matrix.upper)) & matrix.integer):
        return None
    found = solve_linear(work, held(work, values), clock)
    return found.values if found.status.solved else None
