"""A large linear programme, solved a block at a time and then as a whole from that basis.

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
    Indexes,
    Matrix,
    Solution,
    Status,
    side_by_side,
    solve,
)
from abasto.supply.model import Role, positions
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.instance import Block, Instance

_LARGE = 20_000  # columns
_PASSES = 2  # the first finds how much material is used, and so the prices for the second


def solve_linear(
    instance: Instance, matrix: Matrix, clock: Clock, basis: Basis | None = None
) -> Solution:
    """`matrix` is the instance's own, relaxed or with other bounds."""
    if basis is not None or matrix.cost.size < _LARGE or len(instance.blocks) < 2:
        return solve(matrix, clock.left, basis=basis, options=DEVEX, rescale=False)
    blocks = _ByBlocks(instance, matrix)
    return blocks.finish(clock) if blocks.alternate(clock) else Solution(Status.INFEASIBLE)


def solve_roughly(instance: Instance, matrix: Matrix, clock: Clock) -> Solution:
    """Feasible values near the optimum, without the slow last pivots of a large programme."""
    if matrix.cost.size < _LARGE or len(instance.blocks) < 2:
        return solve_linear(instance, matrix, clock)
    blocks = _ByBlocks(instance, matrix)
    if not blocks.alternate(clock):
        return Solution(Status.INFEASIBLE)
    return blocks.best if blocks.best.status.solved else blocks.finish(clock)


def solve_root(instance: Instance, clock: Clock) -> Solution:
    """The relaxation's optimum or, if that is slow, the blocks' optimum at nearly the right prices.

    Either has values, row duals, and an objective that bounds the whole model.
    """
    matrix = instance.matrix.relaxed()
    if matrix.cost.size < _LARGE or len(instance.blocks) < 2:
        return solve_linear(instance, matrix, clock)
    blocks = _ByBlocks(instance, matrix)
    if not blocks.alternate(clock):
        return Solution(Status.INFEASIBLE)
    if blocks.lagrangian.row_duals is None:
        return blocks.finish(clock)
    # Setups leave a gap that dwarfs what exact prices would add to the bound.
    if instance.model.switches.size and blocks.best.status.solved:
        return blocks.lagrangian
    whole = blocks.finish(clock.share(0.4))
    return blocks.lagrangian if whole.status in (Status.UNSOLVED, Status.FEASIBLE) else whole


def priced(matrix: Matrix, rows: Indexes, duals: Floats) -> Matrix:
    """With these rows charged for at their duals."""
    return replace(matrix, cost=matrix.cost - matrix.a[rows].T @ duals[rows])


def is_feasible(matrix: Matrix, values: Floats) -> bool:
    activity = matrix.a @ values
    return bool(np.all((activity > matrix.row_lower - 1e-6) & (activity < matrix.row_upper + 1e-6)))


class _ByBlocks:
    def __init__(self, instance: Instance, matrix: Matrix) -> None:
        self.instance, self.matrix = instance, matrix
        self.values, self.duals = np.zeros(matrix.cost.size), _first_prices(instance)
        self.basis = Basis(np.zeros(self.values.size, np.int8), np.ones(self.duals.size, np.int8))
        self.best = Solution(Status.UNSOLVED)  # the best values that meet every row
        self.lagrangian = Solution(Status.UNSOLVED, bound=-math.inf)  # the blocks at given prices

    def alternate(self, clock: Clock) -> bool:
        """The blocks, then the master, and again. False if a block has no plan even on its own."""
        instance, matrix, values = self.instance, self.matrix, self.values
        # The limits of lanes and stores wait for the whole, where only the broken ones take pivots.
        covered = {family.covers for family in instance.model.columns.values()}
        limits = (
            f for name, f in instance.model.rows.items() if f.coupling and name not in covered
        )
        rows = np.setdiff1d(instance.master.rows, positions(limits))
        master = Block(
            instance.master.columns, rows[(matrix.a[rows] != 0) @ (instance.block_of < 0)]
        )
        for again in range(_PASSES):
            at_prices, before = priced(matrix, instance.master.rows, self.duals), values.copy()
            jobs = [
                partial(self._solve, at_prices, block, clock, bool(again))
                for block in instance.blocks
            ]
            found = side_by_side(jobs, cores())
            if any(solution.status is Status.INFEASIBLE for solution in found):
                return False
            if not all(map(self._adopt, instance.blocks, found)):
                break
            if again:
                bound = matrix.objective(before) + float(np.sum(at_prices.cost * (values - before)))
                self.lagrangian = Solution(
                    Status.UNSOLVED, bound, bound, values.copy(), self.duals.copy()
                )
            if master.columns.size and not self._adopt(
                master, self._solve(matrix, master, clock, False)
            ):
                break
            if is_feasible(matrix, values):
                self.best = Solution(
                    Status.FEASIBLE, matrix.objective(values), values=values.copy()
                )
                if matrix is instance.matrix:
                    instance.tracker.update(self.best.objective, self.lagrangian.bound)
        return True

    def finish(self, clock: Clock) -> Solution:
        """The whole programme from the blocks' bases or, if time runs out, the best so far."""
        basis, matrix = self.basis, self.matrix
        is_basis = np.sum(basis.columns == 1) + np.sum(basis.rows == 1) == self.duals.size
        options = PRIMAL if is_feasible(matrix, self.values) else DEVEX
        whole = solve(
            matrix, clock.left, basis=basis if is_basis else None, options=options, rescale=False
        )
        if whole.status not in (Status.UNSOLVED, Status.FEASIBLE):
            return whole
        if whole.status is Status.UNSOLVED or self.best.objective < whole.objective:
            whole = self.best
        return replace(whole, bound=self.lagrangian.bound)

    def _solve(self, whole: Matrix, block: Block, clock: Clock, warm: bool) -> Solution:
        own = whole.only_rows(block.rows).part(block.columns, self.values)
        start = (
            Basis(self.basis.columns[block.columns], self.basis.rows[block.rows]) if warm else None
        )
        options = PRIMAL if warm else {**DEVEX, "presolve": "off"}
        return solve(own, clock.left, basis=start, options=options, rescale=False)

    def _adopt(self, block: Block, found: Solution) -> bool:
        if found.basis is None or found.row_duals is None:
            return False
        self.values[block.columns], self.duals[block.rows] = found.values, found.row_duals
        self.basis.columns[block.columns] = found.basis.columns
        self.basis.rows[block.rows] = found.basis.rows
        return True


def _first_prices(instance: Instance) -> Floats:
    """As duals of the balances: each item at the mean cost of the moves that take nothing in."""
    entering, item = instance.entering, instance.slot_item
    gain = entering.sum(axis=0)
    source = instance.has_role(Role.MOVE) & (gain > 0) & (entering.minimum(0).sum(axis=0) == 0)
    of, count = instance.item[source], item.max(initial=0) + 1
    total = np.bincount(of, instance.matrix.cost[source] / gain[source], count)
    price = total / np.maximum(np.bincount(of, minlength=count), 1)
    duals = np.zeros(instance.matrix.row_lower.size)
    duals[instance.balances] = -price[item] / instance.scaling.rows[instance.balances]
    return duals
