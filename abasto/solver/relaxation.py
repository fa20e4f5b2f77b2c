"""The relaxation of an integer programme, kept in HiGHS while rows are added and bounds move."""

import math
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus
from scipy import sparse

from abasto.solver.highs import DEVEX, load, run
from abasto.solver.matrix import Floats, Indexes, Matrix


class Relaxation:
    """`matrix` is the programme as it now stands, integer marks included. It is minimised."""

    def __init__(self, matrix: Matrix, own_rows: int) -> None:
        self.matrix = matrix
        self.objective = -math.inf
        self.values: Floats = np.empty(0)
        self._own_rows = own_rows  # those after them are cuts
        self._highs = load(matrix.relaxed(), DEVEX)

    def solve(self, time_limit: float) -> bool:
        """Whether it reached an optimum. If not, `objective` and `values` stay as they were."""
        run(self._highs, time_limit)
        if self._highs.getModelStatus() != HighsModelStatus.kOptimal:
            return False
        self.objective = self._highs.getObjectiveValue()
        self.values = np.array(self._highs.getSolution().col_value)
        return True

    def add_cuts(self, a: sparse.csr_array, lower: Floats) -> None:
        upper = np.full(lower.size, np.inf)
        starts, columns = a.indptr.astype(np.int32), a.indices.astype(np.int32)
        self._highs.addRows(lower.size, lower, upper, a.nnz, starts, columns, a.data)
        self.matrix = self.matrix.with_rows(a, lower, upper)

    def drop_slack_cuts(self) -> None:
        slack = self.matrix.a @ self.values - self.matrix.row_lower > 1e-5
        slack[: self._own_rows] = False
        self._highs.deleteRows(int(slack.sum()), np.flatnonzero(slack).astype(np.int32))
        self.matrix = self.matrix.only_rows(~slack)

    def set_costs(self, columns: Indexes, costs: Floats) -> None:
        self._highs.changeColsCost(columns.size, columns.astype(np.int32), costs)
        cost = self.matrix.cost.copy()
        cost[columns] = costs
        self.matrix = replace(self.matrix, cost=cost)

    def set_bounds(self, columns: Indexes, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(columns.size, columns.astype(np.int32), lower, upper)
        lowers, uppers = self.matrix.lower.copy(), self.matrix.upper.copy()
        lowers[columns], uppers[columns] = lower, upper
        self.matrix = replace(self.matrix, lower=lowers, upper=uppers)
