"""Changing units so that a solver's absolute tolerances mean the same in grams as in tonnes."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from abasto.solver.matrix import Floats, Matrix
from abasto.solver.solution import Solution

_TYPICAL = 8  # bounds are brought near 2 ** 8; coefficients and costs near 1
_CEILING_WEIGHT = 0.05  # a ceiling may be far above anything that happens, so it says little


@dataclass(frozen=True)
class Scaling:
    """`matrix` is the programme in the new units. Factors are powers of two, so it is exact."""

    matrix: Matrix
    columns: Floats  # a value is this times its scaled value; 1 for an integer column
    rows: Floats  # a scaled row is this times the row
    objective: float  # the scaled objective is this times the objective

    def restore(self, solution: Solution) -> Solution:
        """A solution of `matrix`, in the original units."""
        values, rows, columns = solution.values, solution.row_duals, solution.column_duals
        return replace(
            solution,
            objective=solution.objective / self.objective,
            bound=solution.bound / self.objective,
            values=values * self.columns if values.size else values,
            row_duals=None if rows is None else rows * self.rows / self.objective,
            column_duals=None if columns is None else columns / self.columns / self.objective,
        )


def scaled(matrix: Matrix) -> Scaling:
    """New units if the programme's figures are extreme, else its own."""
    bounds = np.concatenate([matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper])
    if _within(matrix.a.data, 1e-3, 1e6) and _within(bounds, 1e-2, 1e7):
        rows, columns = np.ones(matrix.row_lower.size), np.ones(matrix.cost.size)
        if _within(matrix.cost, 1e-3, 1e6):
            return Scaling(matrix, columns, rows, 1.0)
    else:
        rows, columns = _factors(matrix)
    costs = np.abs(matrix.cost * columns)[matrix.cost != 0]
    objective = 1.0
    if costs.size:
        # The smallest cost must stay above the dual tolerance, unless the largest would overflow.
        smallest, usual, largest = np.log2([costs.min(), np.median(costs), costs.max()])
        objective = 2.0 ** round(min(max(-usual, -12 - smallest), 27 - largest))
    a = sparse.csr_array(sparse.diags_array(rows) @ matrix.a @ sparse.diags_array(columns))
    new = replace(
        matrix,
        a=a,
        cost=matrix.cost * columns * objective,
        lower=matrix.lower / columns,
        upper=matrix.upper / columns,
        row_lower=matrix.row_lower * rows,
        row_upper=matrix.row_upper * rows,
        offset=matrix.offset * objective,
    )
    return Scaling(new, columns, rows, objective)


def _within(figures: Floats, least: float, most: float) -> bool:
    sizes = np.abs(figures[np.isfinite(figures) & (figures != 0)])
    return bool(np.all((sizes >= least) & (sizes <= most)))


def _factors(matrix: Matrix) -> tuple[Floats, Floats]:
    """Curtis and Reid's scaling: least squares on the logarithms, here with the bounds too."""
    logs = matrix.a.copy()
    logs.eliminate_zeros()
    pattern = logs.copy()
    logs.data, pattern.data = np.log2(np.abs(logs.data)), np.ones(logs.nnz)
    free = ~matrix.integer
    row_weight, row_size = _anchors(matrix.row_lower, matrix.row_upper)
    weight, size = _anchors(matrix.lower, matrix.upper)
    diagonal = np.concatenate(
        [pattern.sum(axis=1) + row_weight, (pattern.sum(axis=0) + weight)[free]]
    )
    diagonal += 1e-6  # what nothing anchors keeps its units
    side = np.concatenate([-logs.sum(axis=1) - row_size, (size - logs.sum(axis=0))[free]])
    pattern = pattern[:, free]
    normal = sparse.block_array([[None, pattern], [pattern.T, None]], format="csr")
    normal += sparse.diags_array(diagonal)
    powers, _ = cg(normal, side, rtol=1e-4, maxiter=200, M=sparse.diags_array(1 / diagonal))
    factors, columns = 2.0 ** np.round(powers), np.ones(free.size)
    columns[free] = factors[row_size.size :]
    return factors[: row_size.size], columns


def _anchors(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """How much the bounds say about each size, and that weight times its distance from typical."""
    weights, sizes = np.zeros(lower.size), np.zeros(lower.size)
    for bound, weight in ((lower, 1.0), (upper, _CEILING_WEIGHT)):
        given = np.isfinite(bound) & (bound != 0)
        weights[given] += weight
        sizes[given] += weight * (np.log2(np.abs(bound[given])) - _TYPICAL)
    return weights, sizes
