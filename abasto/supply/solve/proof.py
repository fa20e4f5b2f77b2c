"""Solving a model in which some big-M is only an estimate.

Any plan at least as good as a first one is a point of the relaxation that costs no more. One
linear programme finds how far beyond their estimates such points can go, and the Ms are widened
by that much before the real solve. Where they can go any distance, the estimates are taken out
and their switches are branched on, which needs no M. If that does not end, the model is `unproved`.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from abasto.runtime.context import Progress
from abasto.solver import Floats, Matrix, Solution, Status, relative_gap, solve
from abasto.supply.model import SupplyModel
from abasto.supply.solve import optimise
from abasto.supply.solve.clock import Clock

_FIRST_GAP = 0.01
_GENEROUS = 1000.0  # the widening when the relaxation gives no ceiling
_MOST_NODES = 200


def solve_proved(
    model: SupplyModel, clock: Clock, gap: float, progress: Progress, start: Solution | None
) -> tuple[SupplyModel, Solution]:
    """The model with the Ms that were used, and its solution."""
    if not model.assumed.size:
        return model, optimise(model, clock, gap, progress, start)
    relaxed = solve(_without_estimates(model).relaxed(), clock.share(0.3).left)
    if relaxed.status is Status.INFEASIBLE:
        return model, relaxed
    if relaxed.status.solved:
        model = _with_room_for(model, relaxed.values)
    first = optimise(model, clock.share(0.3), max(gap, _FIRST_GAP), Progress(), start)
    if first.status.solved and relaxed.status is Status.UNBOUNDED:
        return model, relaxed
    furthest = _furthest(model, first.objective, clock.share(0.3))
    model = widened(model, _GENEROUS if math.isinf(furthest) else furthest)
    best = optimise(
        model, clock.share(0.8) if math.isinf(furthest) else clock, gap, progress, first
    )
    if first.status.solved and not best.status.solved:
        best = replace(first, status=Status.FEASIBLE, bound=-math.inf)
    if best.status.solved and relaxed.status is Status.UNBOUNDED:
        return model, relaxed
    if math.isfinite(furthest) or best.status in (Status.UNSOLVED, Status.UNBOUNDED):
        return model, best
    if best.status is Status.FEASIBLE:  # with no time to prove anything, only the relaxation holds
        return model, replace(best, bound=np.fmax(relaxed.bound, -math.inf))
    return _branched(model, best, relaxed, clock, gap)


def widened(model: SupplyModel, factor: float) -> SupplyModel:
    """With each estimated M multiplied."""
    if factor <= 1:
        return model
    a = model.matrix.a.copy()
    is_assumed = np.isin(np.arange(a.shape[0]), model.assumed).repeat(np.diff(a.indptr))
    a.data[is_assumed & (a.data < 0)] *= factor
    return replace(model, matrix=replace(model.matrix, a=a))


def _without_estimates(model: SupplyModel) -> Matrix:
    row_upper = model.matrix.row_upper.copy()
    row_upper[model.assumed] = np.inf
    return replace(model.matrix, row_upper=row_upper)


def _with_room_for(model: SupplyModel, values: Floats) -> SupplyModel:
    return widened(model, 2 * float(np.max(_use(model) @ values)))


def _use(model: SupplyModel) -> sparse.csr_array:
    """For each assumed row, its quantity as a share of its M."""
    rows = model.matrix.a[model.assumed]
    most = -rows.minimum(0).sum(axis=1)
    return sparse.csr_array(sparse.diags_array(1 / most) @ rows.maximum(0))


def _furthest(model: SupplyModel, objective: float, clock: Clock) -> float:
    """The most that Σ quantity / M can be at that cost or less, or at any cost if it is NaN."""
    loose = _without_estimates(model).relaxed()
    ceiling = np.nan_to_num([objective + 1e-6 * abs(objective) - loose.offset], nan=np.inf)
    as_good = loose.with_rows(sparse.csr_array(loose.cost[None]), np.array([-np.inf]), ceiling)
    reach: Floats = _use(model).sum(axis=0)
    found = solve(replace(as_good, cost=reach, offset=0.0, maximise=True), clock.left)
    # It is unbounded where any amount can be bought or made and kept at no cost at all.
    return 1.01 * found.objective if found.status is Status.OPTIMAL else math.inf


def _branched(
    model: SupplyModel, best: Solution, relaxed: Solution, clock: Clock, gap: float
) -> tuple[SupplyModel, Solution]:
    """Proves that no plan beyond the estimates beats `best`, or finds one that does."""
    loose = _without_estimates(model)
    if relaxed.status is Status.UNBOUNDED:  # only whether there is any plan is left to settle
        loose = replace(loose, cost=np.zeros_like(loose.cost))
    better, bound = _search(model, loose, best, clock.share(0.7), gap)
    if better.status.solved and relaxed.status is Status.UNBOUNDED:
        return model, relaxed
    if better is not best:
        model = _with_room_for(model, better.values)
        exact = optimise(model, clock, gap, Progress(), better)
        best = exact if exact.status.solved else best
    if not best.status.solved:
        return replace(model, unproved=model.unproved or bound < math.inf), best
    bound = min(max(bound, np.fmax(relaxed.bound, -math.inf)), best.objective)
    if relative_gap(best.objective, bound) <= gap + 1e-7:
        return model, replace(best, status=Status.OPTIMAL, bound=min(bound, best.bound))
    return replace(model, unproved=True), replace(best, status=Status.FEASIBLE, bound=bound)


def _search(
    model: SupplyModel, loose: Matrix, best: Solution, clock: Clock, gap: float
) -> tuple[Solution, float]:
    """Depth first: a switch is on, or its quantity is zero. Gives the best plan, and a bound."""
    quantities = model.matrix.a[model.assumed].maximum(0)
    switches = model.switches[np.isin(model.links, model.assumed)]
    waiting, bound = [(loose, -math.inf)], math.inf
    for _ in range(_MOST_NODES):
        if not waiting or not clock.left:
            break
        matrix, known = waiting.pop()
        found = solve(matrix, clock.left, gap / 2)
        if found.status is Status.INFEASIBLE:
            continue
        known = float(np.fmax(known, found.bound))
        if found.status is not Status.OPTIMAL or found.objective >= best.objective:
            bound = min(bound, known)
            continue
        unpaid = (quantities @ found.values) * (found.values[switches] < 0.5)
        if unpaid.max() <= 1e-9:
            best, bound = found, min(bound, known)
            continue
        on = switches[[np.argmax(unpaid)]]
        opened = quantities[[np.argmax(unpaid)]].indices
        waiting += [
            (matrix.fixed(np.append(on, opened), 0.0), known),
            (matrix.fixed(on, 1.0), known),
        ]
        if matrix.lower[opened].any():
            del waiting[-2]
    return best, min([bound, *(known for _, known in waiting)])
