"""Solving a model in which some big-M is only an estimate.

Any plan at least as good as a first one is a point of the relaxation that costs no more. One
linear programme finds how far beyond their estimates such points can go, and the Ms are widened
by that much before the real solve.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from abasto.runtime.context import Progress
from abasto.solver import Floats, Matrix, Solution, Status, solve
from abasto.supply.model import SupplyModel
from abasto.supply.solve import optimise
from abasto.supply.solve.clock import Clock

_FIRST_GAP = 0.01
_GENEROUS = 1000.0  # the widening when nothing can be proved


def solve_proved(
    model: SupplyModel, clock: Clock, gap: float, progress: Progress, start: Solution | None
) -> tuple[SupplyModel, Solution]:
    """The model with the Ms that were used, and its solution."""
    if not model.assumed.size:
        return model, optimise(model, clock, gap, progress, start)
    row_upper = model.matrix.row_upper.copy()
    row_upper[model.assumed] = np.inf
    loose = replace(model.matrix.relaxed(), row_upper=row_upper)
    relaxed = solve(loose, clock.share(0.3).left)
    if relaxed.status is Status.INFEASIBLE:
        return model, relaxed
    if relaxed.status.solved:
        model = _widened(model, 2 * float(np.max(_use(model) @ relaxed.values)))
    first = optimise(model, clock.share(0.3), max(gap, _FIRST_GAP), Progress(), start)
    if not first.status.solved:
        model = _widened(model, _GENEROUS)
        first = optimise(model, clock.share(0.7), max(gap, _FIRST_GAP), Progress())
        if not first.status.solved:
            return model, first
    if relaxed.status is Status.UNBOUNDED:
        return model, relaxed
    model = _widened(model, _furthest(model, loose, first.objective, clock.share(0.3)))
    best = optimise(model, clock, gap, progress, first)
    if best.status.solved:
        return model, best
    return model, replace(first, status=Status.FEASIBLE, bound=np.fmax(relaxed.bound, -np.inf))


def _furthest(model: SupplyModel, loose: Matrix, objective: float, clock: Clock) -> float:
    """The most that Σ quantity / M can be at that cost or less."""
    ceiling = np.array([objective + 1e-6 * abs(objective) - loose.offset])
    as_good = loose.with_rows(sparse.csr_array(loose.cost[None]), np.array([-np.inf]), ceiling)
    reach: Floats = _use(model).sum(axis=0)
    found = solve(replace(as_good, cost=reach, offset=0.0, maximise=True), clock.left)
    # It is unbounded where any amount can be bought or made and kept at no cost at all.
    return 1.01 * found.objective if found.status is Status.OPTIMAL else _GENEROUS


def _use(model: SupplyModel) -> sparse.csr_array:
    """For each assumed row, its quantity as a share of its M."""
    rows = model.matrix.a[model.assumed]
    most = -rows.minimum(0).sum(axis=1)
    return sparse.csr_array(sparse.diags_array(1 / most) @ rows.maximum(0))


def _widened(model: SupplyModel, factor: float) -> SupplyModel:
    if factor <= 1:
        return model
    a = model.matrix.a.copy()
    is_assumed = np.isin(np.arange(a.shape[0]), model.assumed).repeat(np.diff(a.indptr))
    a.data[is_assumed & (a.data < 0)] *= factor
    return replace(model, matrix=replace(model.matrix, a=a))
