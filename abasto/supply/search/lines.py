"""A first plan for a large integer model: each line on a core, with its materials priced."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from abasto.solver import Floats, Solution, side_by_side
from abasto.supply.search.clock import Clock
from abasto.supply.search.diving import dive
from abasto.supply.search.linear import meets, priced
from abasto.supply.search.neighbourhoods import improve
from abasto.supply.search.pieces import Piece, strengthen
from abasto.supply.search.work import Work
from abasto.workers import cores

_PATIENCE = 30


class Lines:
    """The shared rows are priced at the relaxation's duals, so the lines are independent.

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
        self._each(self._start, clock.share(0.85))
        first = self._supplied(clock.share(0.5)) if self.planned.all() else None
        if first is None:
            return None
        matrix = self.work.matrix
        self.work.news.hear(matrix.objective(first), self.bound)
        if matrix.objective(first) - self.bound <= self.work.gap * abs(matrix.objective(first)):
            return first
        self._each(self._improve, clock.share(0.85))
        second = self._supplied(clock)
        return first if second is None else min(first, second, key=matrix.objective)

    def _each(self, task: Callable[[int, Clock], None], clock: Clock) -> None:
        """Each line gets an equal share of the time that is left when its turn comes."""
        waiting, lock = len(self.pieces), threading.Lock()

        def turn(line: int) -> None:
            nonlocal waiting
            with lock:
                turns, waiting = math.ceil(waiting / cores()), waiting - 1
            task(line, clock.share(1 / turns))

        side_by_side([partial(turn, line) for line in range(waiting)], cores())

    def _start(self, line: int, clock: Clock) -> None:
        piece, relaxation = strengthen(self.work, self.pieces[line], clock.share(0.4))
        if relaxation is None:
            return
        self.pieces[line], self.rises[line] = piece, relaxation.objective - self.root.objective
        self.work.news.hear(bound=self.bound)
        if (values := dive(self.work, piece, relaxation, clock)) is not None:
            self.values[piece.columns], self.planned[line] = values, True

    def _improve(self, line: int, clock: Clock) -> None:
        piece, least = self.pieces[line], self.root.objective + self.rises[line]
        tolerance = self.work.gap * abs(self.bound) / (2 * len(self.pieces))

        def enough(objective: float) -> bool:
            return bool(objective - least <= tolerance)

        start = self.values[piece.columns]
        self.values[piece.columns] = improve(self.work, piece, start, clock, _PATIENCE, enough)

    def _supplied(self, clock: Clock) -> Floats | None:
        """The lines' plans, with the purchases and trucks that they need."""
        work, values, columns = self.work, self.values.copy(), self.work.rest.columns
        if columns.size:
            piece = Piece.of(work.matrix.part(columns, values), columns)
            piece, relaxation = strengthen(work, piece, clock.share(0.4), values)
            if relaxation is None or (found := dive(work, piece, relaxation, clock)) is None:
                return None
            values[columns] = found
        return values if meets(work.matrix, values) else None
