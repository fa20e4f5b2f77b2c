"""A large linear programme, solved a part at a time and then as a whole from that basis.

With its materials bought at a price, each line's plan is a small programme of its own. Their
bases and that of the materials make a basis of the whole that is a few pivots from the best.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from abasto.solver import (
    DEVEX,
    PRIMAL,
    Basis,
    Floats,
    Matrix,
    Solution,
    Status,
    side_by_side,
    solve,
)
from abasto.supply.search.clock import Clock
from abasto.supply.search.work import Part, Work
from abasto.workers import cores

_LARGE = 20_000  # columns
_PASSES = 2  # the first finds how much material is used, and so the prices for the second


def solve_linear(work: Work, matrix: Matrix, clock: Clock, basis: Basis | None = None) -> Solution:
    """`matrix` is the work's own, relaxed or with other bounds."""
    if basis is None and matrix.cost.size >= _LARGE and len(work.parts) > 1:
        return _by_parts(work, matrix, clock)
    return solve(matrix, clock.left, basis=basis, options=DEVEX, rescale=False)


def priced(work: Work, matrix: Matrix, duals: Floats) -> Matrix:
    """With the rows that are in no part charged for at their duals."""
    rows = work.rest.rows
    return replace(matrix, cost=matrix.cost - matrix.a[rows].T @ duals[rows])


def meets(matrix: Matrix, values: Floats) -> bool:
    activity = matrix.a @ values
    return bool(np.all((activity > matrix.row_lower - 1e-6) & (activity < matrix.row_upper + 1e-6)))


def _by_parts(work: Work, matrix: Matrix, clock: Clock) -> Solution:
    values, duals, bound = np.zeros(matrix.cost.size), _first_prices(work), -math.inf
    basis = Basis(np.zeros(values.size, np.int8), np.ones(duals.size, np.int8))
    # The limits of lanes and stores wait for the whole, where only the broken ones take pivots.
    rows = np.setdiff1d(work.rest.rows, work.rows_of("lane", "storage", "service_goal"))
    rest = Part(work.rest.columns, rows[(matrix.a[rows] != 0) @ (work.line < 0)])

    def attempt(whole: Matrix, part: Part, warm: bool) -> Solution:
        piece = whole.only_rows(part.rows).part(part.columns, values)
        start = Basis(basis.columns[part.columns], basis.rows[part.rows]) if warm else None
        options = PRIMAL if warm else {**DEVEX, "presolve": "off"}
        return solve(piece, clock.left, basis=start, options=options, rescale=False)

    def adopt(part: Part, found: Solution) -> bool:
        if found.basis is None or found.row_duals is None:
            return False
        values[part.columns], duals[part.rows] = found.values, found.row_duals
        basis.columns[part.columns], basis.rows[part.rows] = found.basis.columns, found.basis.rows
        return True

    best = Solution(Status.UNSOLVED)
    for again in range(_PASSES):
        at_prices, before = priced(work, matrix, duals), values.copy()
        jobs = [partial(attempt, at_prices, part, bool(again)) for part in work.parts]
        found = side_by_side(jobs, cores())
        if any(solution.status is Status.INFEASIBLE for solution in found):
            return Solution(Status.INFEASIBLE)
        if not all(map(adopt, work.parts, found)):
            break
        if again:  # the Lagrangian bound
            bound = matrix.objective(before) + float(np.sum(at_prices.cost * (values - before)))
        if rest.columns.size and not adopt(rest, attempt(matrix, rest, False)):
            break
        if meets(matrix, values):
            best = Solution(Status.FEASIBLE, matrix.objective(values), bound, values.copy())
            if matrix is work.matrix:
                work.news.hear(best.objective, bound)
    is_basis = np.sum(basis.columns == 1) + np.sum(basis.rows == 1) == duals.size
    options = PRIMAL if meets(matrix, values) else DEVEX
    whole = solve(
        matrix, clock.left, basis=basis if is_basis else None, options=options, rescale=False
    )
    if whole.status is Status.UNSOLVED or (
        whole.status is Status.FEASIBLE and best.objective < whole.objective
    ):
        whole = best
    return whole if whole.status is Status.OPTIMAL else replace(whole, bound=bound)


def _first_prices(work: Work) -> Floats:
    """As duals of the balances: each item at the mean of its suppliers' prices."""
    buy, balances = work.model.columns["buy"].index, work.model.rows["balance"]
    count = len(work.model.network.tables.items)
    offers = np.maximum(np.bincount(work.item[buy], minlength=count), 1)
    price = np.bincount(work.item[buy], work.model.matrix.cost[buy], count) / offers
    duals = np.zeros(work.matrix.row_lower.size)
    duals[balances.index] = -price[balances.keys["i"]]
    return duals * work.scaling.objective / work.scaling.rows
