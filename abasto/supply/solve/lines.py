"""A first plan for a large integer model: each line on a core, with its materials priced."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from abasto.runtime.workers import cores
from abasto.solver import Floats, Solution, side_by_side
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.diving import dive
from abasto.supply.solve.linear import meets, priced
from abasto.supply.solve.neighbourhoods import Improver
from abasto.supply.solve.pieces import Piece, strengthen
from abasto.supply.solve.work import Work

_PATIENCE = 20  # failures in a row, after which a line is left alone
_TRIES = 6  # in a round


class Lines:
    """The shared rows are priced at the root's duals, so the lines are independent.

    Whatever the cuts add to a line's relaxation, they add to a Lagrangian bound on the whole.
    """

    def __init__(self, work: Work, root: Solution) -> None:
        assert root.row_duals is not None
        self.work, self.root, self.values = work, root, root.values.copy()
        matrix = priced(work, work.matrix, root.row_duals)
        matrix = replace(matrix, offset=root.objective - float(np.sum(matrix.cost * root.values)))
        self.pieces = [
            Piece.of(matrix.only_rows(part.rows).part(part.columns, root.values), part.columns)
            for part in work.parts
        ]
        self.rises = np.zeros(len(self.pieces))  # of each line's bound
        self.planned = np.zeros(len(self.pieces), dtype=bool)

    @property
    def bound(self) -> float:
        return self.root.objective + float(self.rises.sum())

    @property
    def whole(self) -> Piece:
        """The whole model, with every line's cuts."""
        width = self.values.size
        whole = Piece.of(self.work.matrix, np.arange(width))
        for piece in self.pieces:
            whole = replace(whole, matrix=whole.matrix.with_rows(*piece.cuts(width)))
        return whole

    def plan(self, clock: Clock) -> Floats | None:
        """None if a line has no plan, or the shared limits do not allow them all together."""
        waiting, lock = len(self.pieces), threading.Lock()
        for_lines = clock.share(0.85)

        def turn(line: int) -> None:
            """Each line gets an equal share of the time that is left when its turn comes."""
            nonlocal waiting
            with lock:
                turns, waiting = math.ceil(waiting / cores()), waiting - 1
            self._start(line, for_lines.share(1 / turns))

        side_by_side([partial(turn, line) for line in range(waiting)], cores())
        return _supplied(self.work, self.values, clock) if self.planned.all() else None

    def _start(self, line: int, clock: Clock) -> None:
        piece, relaxation = strengthen(self.work, self.pieces[line], clock.share(0.25))
        if relaxation is None:
            return
        self.pieces[line], self.rises[line] = piece, relaxation.objective - self.root.objective
        self.work.news.hear(bound=self.bound)
        if (values := dive(self.work, piece, relaxation, clock)) is not None:
            self.values[piece.columns], self.planned[line] = values, True


def improve_lines(
    work: Work, whole: Piece, values: Floats, clock: Clock, enough: Callable[[float], bool]
) -> Floats:
    """In rounds: each line is improved on its own core, and their plans are put together."""
    objective, integer = work.matrix.objective, work.matrix.integer
    lines = np.unique(work.line[integer]).tolist()
    improvers = {line: Improver(work, whole, line) for line in lines}
    for_lines = clock.share(0.97)
    while improvers and for_lines.left and not enough(objective(values)):
        jobs = [
            partial(improver.improve, values, for_lines, lambda _: False, _PATIENCE, _TRIES)
            for improver in improvers.values()
        ]
        plans, together = side_by_side(jobs, cores()), values.copy()
        for line, plan in zip(improvers, plans, strict=True):
            together[work.line == line] = plan[work.line == line]
        if (supplied := _supplied(work, together, clock)) is not None:
            plans.append(supplied)
        values = min(plans, key=objective)
        improvers = {line: one for line, one in improvers.items() if one.failures < _PATIENCE}
    return values


def _supplied(work: Work, values: Floats, clock: Clock) -> Floats | None:
    """The lines' plans, with the purchases and trucks that they need."""
    values, columns = values.copy(), work.rest.columns
    if columns.size:
        piece = Piece.of(work.matrix.part(columns, values), columns)
        piece, relaxation = strengthen(work, piece, clock.share(0.4), values)
        if relaxation is None or (found := dive(work, piece, relaxation, clock)) is None:
            return None
        values[columns] = found
    return values if meets(work.matrix, values) else None
