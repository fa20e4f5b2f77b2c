"""A large linear programme, solved a part at a time and then as a whole from that basis.

With its materials bought at a price, each line's plan is a small programme of its own. Their
bases and that of the materials make a basis of the whole that is a few pivots from the best.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from abasto.runtime.workers import cores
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
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.work import Part, Work

_LARGE = 20_000  # columns
_PASSES = 2  # the first finds how much material is used, and so the prices for the second


def solve_linear(work: Work, matrix: Matrix, clock: Clock, basis: Basis | None = None) -> Solution:
    """`matrix` is the work's own, relaxed or with other bounds."""
    if basis is not None or matrix.cost.size < _LARGE or len(work.parts) < 2:
        return solve(matrix, clock.left, basis=basis, options=DEVEX, rescale=False)
    parts = _ByParts(work, matrix)
    return parts.finish(clock) if parts.take_turns(clock) else Solution(Status.INFEASIBLE)


def solve_root(work: Work, clock: Clock) -> Solution:
    """The relaxation's optimum or, if that is slow, the parts' optimum at nearly the right prices.

    Either has values, row duals, and an objective that bounds the whole model.
    """
    matrix = work.matrix.relaxed()
    if matrix.cost.size < _LARGE or len(work.parts) < 2:
        return solve_linear(work, matrix, clock)
    parts = _ByParts(work, matrix)
    if not parts.take_turns(clock):
        return Solution(Status.INFEASIBLE)
    if parts.lagrangian.row_duals is None:
        return parts.finish(clock)
    # Setups leave a gap that dwarfs what exact prices would add to the bound.
    if work.model.switches.size and parts.best.status.solved:
        return parts.lagrangian
    whole = parts.finish(clock.share(0.4))
    return parts.lagrangian if whole.status in (Status.UNSOLVED, Status.FEASIBLE) else whole


def priced(work: Work, matrix: Matrix, duals: Floats) -> Matrix:
    """With the rows that are in no part charged for at their duals."""
    rows = work.rest.rows
    return replace(matrix, cost=matrix.cost - matrix.a[rows].T @ duals[rows])


def meets(matrix: Matrix, values: Floats) -> bool:
    activity = matrix.a @ values
    return bool(np.all((activity > matrix.row_lower - 1e-6) & (activity < matrix.row_upper + 1e-6)))


class _ByParts:
    def __init__(self, work: Work, matrix: Matrix) -> None:
        self.work, self.matrix = work, matrix
        self.values, self.duals = np.zeros(matrix.cost.size), _first_prices(work)
        self.basis = Basis(np.zeros(self.values.size, np.int8), np.ones(self.duals.size, np.int8))
        self.best = Solution(Status.UNSOLVED)  # the best values that meet every row
        self.lagrangian = Solution(Status.UNSOLVED, bound=-math.inf)  # the parts at given prices

    def take_turns(self, clock: Clock) -> bool:
        """The parts, then the rest, and again. False if a part has no plan even on its own."""
        work, matrix, values = self.work, self.matrix, self.values
        # The limits of lanes and stores wait for the whole, where only the broken ones take pivots.
        rows = np.setdiff1d(work.rest.rows, work.rows_of("lane", "storage", "service_goal"))
        rest = Part(work.rest.columns, rows[(matrix.a[rows] != 0) @ (work.line < 0)])
        for again in range(_PASSES):
            at_prices, before = priced(work, matrix, self.duals), values.copy()
            jobs = [
                partial(self._solve, at_prices, part, clock, bool(again)) for part in work.parts
            ]
            found = side_by_side(jobs, cores())
            if any(solution.status is Status.INFEASIBLE for solution in found):
                return False
            if not all(map(self._adopt, work.parts, found)):
                break
            if again:
                bound = matrix.objective(before) + float(np.sum(at_prices.cost * (values - before)))
                self.lagrangian = Solution(
                    Status.UNSOLVED, bound, bound, values.copy(), self.duals.copy()
                )
            if rest.columns.size and not self._adopt(rest, self._solve(matrix, rest, clock, False)):
                break
            if meets(matrix, values):
                self.best = Solution(
                    Status.FEASIBLE, matrix.objective(values), values=values.copy()
                )
                if matrix is work.matrix:
                    work.news.hear(self.best.objective, self.lagrangian.bound)
        return True

    def finish(self, clock: Clock) -> Solution:
        """The whole programme from the parts' bases or, if time runs out, the best so far."""
        basis, matrix = self.basis, self.matrix
        is_basis = np.sum(basis.columns == 1) + np.sum(basis.rows == 1) == self.duals.size
        options = PRIMAL if meets(matrix, self.values) else DEVEX
        whole = solve(
            matrix, clock.left, basis=basis if is_basis else None, options=options, rescale=False
        )
        if whole.status not in (Status.UNSOLVED, Status.FEASIBLE):
            return whole
        if whole.status is Status.UNSOLVED or self.best.objective < whole.objective:
            whole = self.best
        return replace(whole, bound=self.lagrangian.bound)

    def _solve(self, whole: Matrix, part: Part, clock: Clock, warm: bool) -> Solution:
        piece = whole.only_rows(part.rows).part(part.columns, self.values)
        start = (
            Basis(self.basis.columns[part.columns], self.basis.rows[part.rows]) if warm else None
        )
        options = PRIMAL if warm else {**DEVEX, "presolve": "off"}
        return solve(piece, clock.left, basis=start, options=options, rescale=False)

    def _adopt(self, part: Part, found: Solution) -> bool:
        if found.basis is None or found.row_duals is None:
            return False
        self.values[part.columns], self.duals[part.rows] = found.values, found.row_duals
        self.basis.columns[part.columns] = found.basis.columns
        self.basis.rows[part.rows] = found.basis.rows
        return True


def _first_prices(work: Work) -> Floats:
    """As duals of the balances: each item at the mean of its suppliers' prices."""
    buy, balances = work.model.columns["buy"].index, work.model.rows["balance"]
    count = len(work.model.network.tables.items)
    offers = np.maximum(np.bincount(work.item[buy], minlength=count), 1)
    price = np.bincount(work.item[buy], work.model.matrix.cost[buy], count) / offers
    duals = np.zeros(work.matrix.row_lower.size)
    duals[balances.index] = -price[balances.keys["i"]]
    return duals * work.scaling.objective / work.scaling.rows
