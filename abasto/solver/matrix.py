"""A programme as arrays: quick to copy, change, pickle and hand to a solver."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import numpy.typing as npt
import pulp
from scipy import sparse

Floats = npt.NDArray[np.float64]
Indexes = npt.NDArray[np.int64]
Mask = npt.NDArray[np.bool_]


@dataclass(frozen=True)
class Matrix:
    """Optimise `cost @ x + offset`, with `row_lower <= a @ x <= row_upper`, `lower <= x <= upper`.

    A missing bound is infinite. Arrays are shared between copies, so never change one in place.
    """

    a: sparse.csr_array
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    integer: Mask
    offset: float = 0.0
    maximise: bool = False

    def objective(self, values: Floats) -> float:
        return float(np.sum(self.cost * values)) + self.offset

    def relaxed(self) -> "Matrix":
        """The same, with no column held to integers."""
        return replace(self, integer=np.zeros_like(self.integer))

    def fixed(self, columns: Indexes | Mask, values: Floats | float) -> "Matrix":
        """The same, with these columns held at these values and no longer marked as integers."""
        lower, upper, integer = self.lower.copy(), self.upper.copy(), self.integer.copy()
        lower[columns] = upper[columns] = values
        integer[columns] = False
        return replace(self, lower=lower, upper=upper, integer=integer)

    def with_rows(self, a: sparse.csr_array, lower: Floats, upper: Floats) -> "Matrix":
        """The same, with more rows after its own."""
        return replace(
            self,
            a=sparse.vstack([self.a, a], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )

    def with_columns(
        self, a: sparse.csr_array, cost: Floats, upper: Floats, integer: Mask
    ) -> "Matrix":
        """The same, with more columns after its own, each from zero up."""
        return replace(
            self,
            a=sparse.hstack([self.a, a], format="csr"),
            cost=np.append(self.cost, cost),
            lower=np.append(self.lower, np.zeros(cost.size)),
            upper=np.append(self.upper, upper),
            integer=np.append(self.integer, integer),
        )

    def only_rows(self, rows: Indexes | Mask) -> "Matrix":
        return replace(
            self, a=self.a[rows], row_lower=self.row_lower[rows], row_upper=self.row_upper[rows]
        )

    def part(self, columns: Indexes, values: Floats, rows: Mask | bool = True) -> "Matrix":
        """The programme in these columns alone, with the others held at `values`.

        Of `rows`, it keeps those in which the columns appear.
        """
        others = values.copy()
        others[columns] = 0
        a = self.a[:, columns]
        kept = (np.diff(a.indptr) > 0) & rows
        taken = (self.a @ others)[kept]
        return Matrix(
            a[kept],
            self.cost[columns],
            self.lower[columns],
            self.upper[columns],
            self.row_lower[kept] - taken,
            self.row_upper[kept] - taken,
            self.integer[columns],
            self.objective(others),
            self.maximise,
        )


def from_pulp(problem: pulp.LpProblem, variables: Sequence[pulp.LpVariable]) -> Matrix:
    """The problem in one pass: columns in the order of `variables`, rows in the order added.

    PuLP's own HiGHS bridge passes columns one at a time, reports a time limit as optimal and
    flips duals, so it is not used.
    """
    position = {id(variable): column for column, variable in enumerate(variables)}
    rows = problem.constraints()
    terms = [row.expr for row in rows]
    starts = np.cumsum([0, *map(len, terms)])
    columns = np.fromiter(map(position.__getitem__, map(id, chain.from_iterable(terms))), np.int32)
    values = np.fromiter(chain.from_iterable(map(dict.values, terms)), np.float64)
    a = sparse.csr_array((values, columns, starts.astype(np.int32)), (len(rows), len(variables)))
    a.eliminate_zeros()
    sense = np.array([row.sense for row in rows])
    side = -np.array([row.constant for row in rows], dtype=np.float64)
    objective = pulp.LpAffineExpression() if problem.objective is None else problem.objective
    cost = np.zeros(len(variables))
    cost[[position[id(variable)] for variable in objective]] = list(objective.values())
    lower = np.array([variable.lowBound for variable in variables], dtype=np.float64)
    upper = np.array([variable.upBound for variable in variables], dtype=np.float64)
    return Matrix(
        a,
        cost,
        lower=np.where(np.isnan(lower), -np.inf, lower),
        upper=np.where(np.isnan(upper), np.inf, upper),
        row_lower=np.where(sense == pulp.LpConstraintLE, -np.inf, side),
        row_upper=np.where(sense == pulp.LpConstraintGE, np.inf, side),
        integer=np.array([variable.cat == pulp.LpInteger for variable in variables], dtype=bool),
        offset=float(objective.constant),
        maximise=problem.sense == pulp.LpMaximize,
    )
