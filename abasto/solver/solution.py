"""What a solve ends with."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
import numpy.typing as npt

from abasto.solver.matrix import Floats


class Status(StrEnum):
    OPTIMAL = "optimal"  # proved within the gap asked for
    FEASIBLE = "feasible"  # stopped early, with a solution
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNSOLVED = "unsolved"  # stopped early, with nothing

    @property
    def solved(self) -> bool:
        """Whether there is a solution."""
        return self in (Status.OPTIMAL, Status.FEASIBLE)


@dataclass(frozen=True)
class Basis:
    """For each column and row: 0 at its lower bound, 1 basic, 2 at its upper bound, 3 free."""

    columns: npt.NDArray[np.int8]
    rows: npt.NDArray[np.int8]


@dataclass(frozen=True)
class Solution:
    """`objective` is NaN and `values` is empty unless `status.solved`.

    Duals and a basis come only with the optimum of a linear programme. A dual is the change in
    the objective for each unit that the binding bound rises, whether minimising or maximising.
    """

    status: Status
    objective: float = math.nan
    bound: float = math.nan  # no solution is better than this
    values: Floats = field(default_factory=lambda: np.empty(0))
    row_duals: Floats | None = None
    column_duals: Floats | None = None
    basis: Basis | None = None
    stalled: bool = False  # the search gave up before its time, close to the bound

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)


def relative_gap(objective: float, bound: float) -> float:
    """The distance from a solution to the bound, as a fraction of the solution."""
    distance = abs(objective - bound)
    if distance <= 1e-9:
        return 0.0
    return distance / abs(objective) if objective else math.inf
