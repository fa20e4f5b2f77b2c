"""Some of the model's columns as an integer programme of their own, and its cutting-plane loop."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from abasto.solver import Floats, Indexes, Matrix, Relaxation
from abasto.supply.model import Role
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.cuts import Separator
from abasto.supply.solve.instance import Instance

_ROUNDS = 30
# A round is the last if it adds less than both these shares: of the bound's rise, and of the bound.
_OF_THE_RISE, _OF_THE_BOUND = 0.01, 2e-4


@dataclass(frozen=True)
class Subproblem:
    """The rows of `matrix` from `own_rows` on are cuts."""

    matrix: Matrix
    columns: Indexes  # where its columns are in the whole model, in order
    own_rows: int

    @classmethod
    def of(cls, matrix: Matrix, columns: Indexes | None = None) -> "Subproblem":
        columns = np.arange(matrix.cost.size) if columns is None else columns
        return cls(matrix, columns, matrix.row_lower.size)

    def cuts(self, width: int) -> tuple[sparse.csr_array, Floats]:
        """Its cuts as rows of the whole model, and their lower bounds."""
        a = self.matrix.a[self.own_rows :]
        wide = sparse.csr_array((a.data, self.columns[a.indices], a.indptr), (a.shape[0], width))
        return wide, self.matrix.row_lower[self.own_rows :]


def strengthen(
    instance: Instance, problem: Subproblem, values: Floats, clock: Clock
) -> tuple[Subproblem, Relaxation | None]:
    """With the cuts that bind, and its solved relaxation. The other columns are as in `values`."""
    relaxation = Relaxation(problem.matrix, problem.own_rows)
    if not relaxation.solve(clock.left):
        return problem, None
    if not instance.has_role(Role.SWITCH)[problem.columns[problem.matrix.integer]].any():
        return problem, relaxation
    values, first = values.copy(), relaxation.objective
    values[problem.columns] = relaxation.values
    separator = Separator(instance, problem.columns, values)
    for _ in range(_ROUNDS):
        a, lower = separator.separate(relaxation.values)
        if not lower.size or not clock.left:
            break
        before = relaxation.objective
        relaxation.add_cuts(a, lower)
        if not relaxation.solve(clock.left):
            break
        relaxation.drop_slack_cuts()
        now = relaxation.objective
        if now - before <= min(_OF_THE_RISE * (now - first), _OF_THE_BOUND * abs(now)):
            break
    return replace(problem, matrix=relaxation.matrix), relaxation
