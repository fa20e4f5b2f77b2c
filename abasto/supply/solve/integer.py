"""The search for an integer plan: cuts, a first plan, its improvement, then branch and bound.

Stages run in a fixed order and are limited by work done, so the same case gives the same plan
unless the clock cuts one short.
"""

import math
import threading
from dataclasses import replace

import numpy as np

from abasto.solver import Floats, Solution, Status, relative_gap, side_by_side, solve
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.diving import dive
from abasto.supply.solve.linear import solve_linear, solve_root
from abasto.supply.solve.lines import Lines, improve_lines
from abasto.supply.solve.neighbourhoods import Improver
from abasto.supply.solve.pieces import Piece, strengthen
from abasto.supply.solve.settling import held
from abasto.supply.solve.work import Work

FEW_INTEGERS = 64  # HiGHS needs no help with these
_LARGE = 6000  # columns, from which the lines are planned apart
_PATIENCE = 6
_WORTH_BRANCHING = 10  # times what the relaxation took; with less, HiGHS would not pass its root


def solve_integer(work: Work, clock: Clock, start: Floats | None) -> Solution:
    """`start` is a plan that meets every row, if one is known."""
    matrix = work.matrix
    whole = Piece.of(matrix, np.arange(matrix.cost.size))
    if matrix.integer.sum() <= FEW_INTEGERS:
        return _branch(work, whole, start, -math.inf, clock.share(0.95))
    left = clock.left
    root = solve_root(work, clock.share(0.6))
    if root.status is Status.INFEASIBLE:
        return root
    took = left - clock.left
    clock = Clock.of(max(clock.left - 0.02 * left - 3 * took, 0.7 * clock.left))  # to tidy up
    if root.row_duals is None:
        return _branch(work, whole, start, float(np.fmax(root.bound, -math.inf)), clock)
    work.news.hear(bound=root.objective)
    whole, bound, values = _first_plan(work, whole, root, clock)
    plans = [plan for plan in (values, start) if plan is not None]
    if not plans:
        first = _branch(work, whole, None, bound, clock, nodes=1)
        if first.status is not Status.FEASIBLE:
            return (
                _branch(work, whole, None, bound, clock)
                if first.status is Status.UNSOLVED
                else first
            )
        plans, bound = [first.values], first.bound

    def enough(objective: float) -> bool:
        work.news.hear(objective, bound)
        return relative_gap(objective, bound) <= work.gap

    values, improver = min(plans, key=matrix.objective), Improver(work, whole)
    if _has_lines(work):
        values = improve_lines(
            work, whole, _polished(work, values, clock.share(0.3)), clock, enough
        )
    values = improver.improve(values, clock.share(0.25), enough, _PATIENCE)
    if clock.left < _WORTH_BRANCHING * took:
        values = improver.improve(values, clock, enough)
    if enough(matrix.objective(values)) or not clock.left:
        return _judged(work, values, bound)
    return _race(work, whole, improver, values, bound, clock)


def _has_lines(work: Work) -> bool:
    return work.item.size >= _LARGE and len(work.parts) > 1


def _polished(work: Work, values: Floats, clock: Clock) -> Floats:
    """With the best quantities for its integers."""
    found = solve_linear(work, held(work, values), clock)
    return found.values if found.objective < work.matrix.objective(values) else values


def _first_plan(
    work: Work, whole: Piece, root: Solution, clock: Clock
) -> tuple[Piece, float, Floats | None]:
    """The model with its cuts, their bound, and a plan if one is found."""
    bound = root.objective
    if _has_lines(work):
        lines = Lines(work, root)
        values = lines.plan(clock.share(0.85))
        if values is not None:
            return lines.whole, lines.bound, values
        whole, bound = lines.whole, lines.bound
    whole, relaxation = strengthen(work, whole, clock.share(0.3))
    if relaxation is None:
        return whole, bound, None
    bound = max(bound, relaxation.objective)
    work.news.hear(bound=bound)
    return whole, bound, dive(work, whole, relaxation, clock.share(0.7))


def _race(
    work: Work, whole: Piece, improver: Improver, values: Floats, bound: float, clock: Clock
) -> Solution:
    """One core proves, the other improves. The second counts only if the first runs out of time."""
    over = threading.Event()

    def prove() -> Solution:
        try:
            return _branch(work, whole, values, bound, clock)
        finally:
            over.set()

    def enough(objective: float) -> bool:
        work.news.hear(objective)
        return over.is_set()

    def better() -> Solution:
        return _judged(work, improver.improve(values, clock, enough), bound)

    proved, improved = side_by_side([prove, better], 2)
    if proved.status is Status.OPTIMAL:
        return proved
    best = proved if proved.objective < improved.objective else improved
    return _judged(work, best.values, float(np.fmax(bound, proved.bound)))


def _branch(
    work: Work, whole: Piece, start: Floats | None, bound: float, clock: Clock, nodes: int = 0
) -> Solution:
    found = solve(
        whole.matrix,
        clock.left,
        work.gap,
        start=start,
        watch=work.news.hear,
        options={"mip_max_nodes": nodes} if nodes else {},
        rescale=False,
    )
    if found.status in (Status.UNSOLVED, Status.INFEASIBLE) and start is not None:
        return _judged(work, start, bound)
    return replace(found, bound=max(found.bound, bound))


def _judged(work: Work, values: Floats, bound: float) -> Solution:
    objective = work.matrix.objective(values)
    proved = relative_gap(objective, bound) <= work.gap
    return Solution(Status.OPTIMAL if proved else Status.FEASIBLE, objective, bound, values)
