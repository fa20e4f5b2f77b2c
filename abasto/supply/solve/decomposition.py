"""A bound and a first plan for a large integer model, one block at a time on every core."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from abasto.runtime.workers import cores
from abasto.solver import Floats, Solution, side_by_side
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.diving import dive, slope_scaling
from abasto.supply.solve.exact import without_idle
from abasto.supply.solve.instance import Block, Instance
from abasto.supply.solve.linear import is_feasible, priced, solve_roughly
from abasto.supply.solve.subproblem import Subproblem, strengthen

LARGE = 6000  # columns, from which the blocks are planned apart


class Decomposition:
    """The rows outside the blocks are priced at the root's duals, so the blocks are independent.

    Whatever the cuts add to a block's relaxation, they add to a Lagrangian bound on the whole.
    """

    def __init__(self, instance: Instance, root: Solution, blocks: list[Block]) -> None:
        assert root.row_duals is not None
        self.instance, self.root, self.values = instance, root, root.values.copy()
        matrix = priced(instance.matrix, instance.outside(blocks).rows, root.row_duals)
        self.problems: list[Subproblem] = []
        for block in blocks:
            own = matrix.only_rows(block.rows).part(block.columns, root.values)
            own = replace(own, offset=-float(own.cost @ root.values[block.columns]))
            self.problems.append(Subproblem.of(own, block.columns))
        self.rises = np.zeros(len(blocks))  # of each block's bound

    @property
    def bound(self) -> float:
        return self.root.objective + float(self.rises.sum())

    @property
    def whole(self) -> Subproblem:
        """The whole model, with every block's cuts."""
        whole = Subproblem.of(self.instance.matrix)
        rows, lowers = zip(*(p.cuts(self.values.size) for p in self.problems), strict=True)
        a, lower = sparse.vstack(rows, format="csr"), np.concatenate(lowers)
        return replace(whole, matrix=whole.matrix.with_rows(a, lower, np.full(lower.size, np.inf)))

    def cut_and_dive(self, clock: Clock, for_cuts: float) -> Floats:
        """Raises the bound. The values are whole in each block that found a plan."""
        self._each(partial(self._solve, for_cuts), clock)
        return self.values

    def repair(self, guess: Floats, clock: Clock) -> Floats:
        """Values that meet each block's rows, from the switches that `guess` has open."""

        def solve(number: int, clock: Clock) -> None:
            problem = self.problems[number]
            values = slope_scaling(self.instance, problem, guess[problem.columns], clock)
            self.values[problem.columns] = guess[problem.columns] if values is None else values

        self._each(solve, clock)
        return self.values

    def _each(self, job: Callable[[int, Clock], None], clock: Clock) -> None:
        """Each block gets an equal share of the time that is left when its turn comes."""
        waiting, lock = len(self.problems), threading.Lock()

        def turn(number: int) -> None:
            nonlocal waiting
            with lock:
                turns, waiting = math.ceil(waiting / cores()), waiting - 1
            job(number, clock.share(1 / turns))

        side_by_side([partial(turn, number) for number in range(waiting)], cores())

    def _solve(self, for_cuts: float, number: int, clock: Clock) -> None:
        problem, relaxation = strengthen(
            self.instance, self.problems[number], self.root.values, clock.share(for_cuts)
        )
        if relaxation is not None:
            self.problems[number], self.rises[number] = problem, relaxation.objective
            self.instance.tracker.update(bound=self.bound)
            values = dive(self.instance, problem, relaxation, clock)
            self.values[problem.columns] = relaxation.values if values is None else values


def completed(instance: Instance, values: Floats, clock: Clock) -> Floats | None:
    """A plan with the blocks' integers rounded up from `values`, and quantities to suit."""
    matrix = instance.matrix
    chosen = matrix.integer & (instance.block_of >= 0)
    whole = np.minimum(np.ceil(values - 1e-6), matrix.upper)
    found = solve_roughly(instance, matrix.fixed(chosen, whole[chosen]).relaxed(), clock)
    if not found.status.solved:
        return None
    values, columns = found.values.copy(), instance.master.columns
    if matrix.integer[columns].any():
        master = Subproblem.of(matrix.part(columns, values), columns)
        master, relaxation = strengthen(instance, master, values, clock.share(0.4))
        if relaxation is None or (bought := dive(instance, master, relaxation, clock)) is None:
            return None
        values[columns] = bought
    values = without_idle(instance, values)
    return values if is_feasible(matrix, values) else None
