"""Some of the model's columns as an integer programme of their own, and its relaxation."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from abasto.solver import Floats, Indexes, Matrix, Relaxation
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.cuts import Cuts
from abasto.supply.solve.work import Work

_ROUNDS = 30
# A round is the last if it adds less than both these shares: of the bound's rise, and of the bound.
_OF_THE_RISE, _OF_THE_BOUND = 0.015, 2e-4


@dataclass(frozen=True)
class Piece:
    """The rows of `matrix` from `own_rows` on are cuts."""

    matrix: Matrix
    columns: Indexes  # where its columns are in the whole model
    own_rows: int

    @classmethod
    def of(cls, matrix: Matrix, columns: Indexes) -> "Piece":
        return cls(matrix, columns, matrix.row_lower.size)

    def cuts(self, width: int) -> tuple[sparse.csr_array, Floats, Floats]:
        """Its cuts, as rows of the whole model."""
        cuts = self.matrix.only_rows(np.arange(self.own_rows, self.matrix.row_lower.size))
        a = cuts.a
        wide = sparse.csr_array((a.data, self.columns[a.indices], a.indptr), (a.shape[0], width))
        return wide, cuts.row_lower, cuts.row_upper


def strengthen(
    work: Work, piece: Piece, clock: Clock, others: Floats | None = None
) -> tuple[Piece, Relaxation | None]:
    """With the cuts that bind, and its solved relaxation.

    The cuts hold for the whole model, unless they may count on other columns being at `others`.
    """
    relaxation = Relaxation(piece.matrix)
    if not relaxation.solve(clock.left):
        return piece, None
    switched = piece.columns[work.switch_of[piece.columns] >= 0]
    entries = work.entering[:, switched].tocoo()
    items = np.unique(
        work.model.rows["balance"].keys["i"].to_numpy()[entries.row[entries.data > 0]]
    )
    if not items.size:
        return piece, relaxation
    slots = np.isin(work.model.columns["stock"].index, piece.columns) | (others is not None)
    values = np.zeros(work.item.size) if others is None else others.copy()
    cuts, first = Cuts(work, items, slots), relaxation.objective
    for _ in range(_ROUNDS):
        values[piece.columns] = relaxation.values
        a, lower = cuts.broken_by(values)
        if not lower.size or not clock.left:
            break
        values[piece.columns] = 0
        before = relaxation.objective
        relaxation.add_cuts(a[:, piece.columns], lower - a @ values)
        if not relaxation.solve(clock.left):
            break
        relaxation.drop_slack_cuts()
        now = relaxation.objective
        if now - before <= min(_OF_THE_RISE * (now - first), _OF_THE_BOUND * abs(now)):
            break
    return replace(piece, matrix=relaxation.matrix), relaxation
