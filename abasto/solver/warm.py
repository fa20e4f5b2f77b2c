"""A linear programme that stays in HiGHS, so that a small change takes a few pivots."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import highspy
import numpy as np
from highspy import HighsModelStatus
from scipy import sparse

from abasto.solver.guard import run_guarded
from abasto.solver.highs import load, set_basis
from abasto.solver.matrix import Floats, Indexes, Mask, Matrix
from abasto.solver.running import stop_signals
from abasto.solver.solution import Basis, Status

_OPTIONS = {
    "simplex_strategy": 0,  # primal after a change of costs, dual after a change of bounds
    "simplex_dual_edge_weight_strategy": 1,  # steepest edge would first pay a solve for each row
    "dual_feasibility_tolerance": 1e-9,
}
_STATUSES = {
    HighsModelStatus.kOptimal: Status.OPTIMAL,
    HighsModelStatus.kModelEmpty: Status.OPTIMAL,
    HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    HighsModelStatus.kUnbounded: Status.UNBOUNDED,
}
_PIVOTS_AT_A_TIME = 5000  # Ctrl-C is heard between runs: a callback would double a small solve


@dataclass
class Effort:
    """A budget of work, counted in solves and pivots so that every run stops at the same point.

    Its unit is about a second of a modest core.
    """

    left: float

    @property
    def spent(self) -> bool:
        return self.left <= 0

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Keeps the rest of the budget out of reach for a while."""
        reserve = max(self.left, 0.0) * (1 - fraction)
        self.left -= reserve
        try:
            yield
        finally:
            self.left += reserve


@dataclass(frozen=True)
class Shift:
    """How bounds move for each unit of a parameter. `variables` are the columns, then the rows."""

    variables: Indexes
    lower: Floats
    upper: Floats
    offset: float = 0.0  # the objective's constant moves too

    def __neg__(self) -> "Shift":
        return Shift(self.variables, -self.lower, -self.upper, -self.offset)

    def applied(self, matrix: Matrix, amount: float) -> Matrix:
        """The programme with the parameter moved by `amount`."""
        count = matrix.cost.size
        lower = np.concatenate([matrix.lower, matrix.row_lower])
        upper = np.concatenate([matrix.upper, matrix.row_upper])
        lower[self.variables] += amount * self.lower
        upper[self.variables] += amount * self.upper
        return replace(
            matrix,
            lower=lower[:count],
            upper=upper[:count],
            row_lower=lower[count:],
            row_upper=upper[count:],
            offset=matrix.offset + amount * self.offset,
        )


@dataclass(frozen=True)
class Vertex:
    """An optimum. Values and duals are of the columns, then of the rows."""

    objective: float = math.nan
    values: Floats = field(default_factory=lambda: np.empty(0))
    duals: Floats = field(default_factory=lambda: np.empty(0))


class WarmProgramme:
    """Maximises `matrix`. Each trial starts from `optimum`, and leaves the programme as it was."""

    def __init__(self, matrix: Matrix, basis: Basis, effort: Effort) -> None:
        self.matrix, self.effort = matrix, effort
        self.rows, self.columns = matrix.a.shape
        self.lower = np.concatenate([matrix.lower, matrix.row_lower])
        self.upper = np.concatenate([matrix.upper, matrix.row_upper])
        self.highs = load(matrix, _OPTIONS)
        set_basis(self.highs, basis)
        self.start = basis
        self.status = self.run()
        self.optimum = self.vertex() if self.status.solved else Vertex()
        self._basis = self.highs.getBasis()

    @cached_property
    def forms(self) -> sparse.csr_array:
        """Each variable in terms of the columns."""
        return sparse.vstack([sparse.eye_array(self.columns), self.matrix.a], format="csr")

    @cached_property
    def largest(self) -> float:
        """The size of the largest finite value or bound."""
        sizes = np.abs(np.concatenate([self.optimum.values, self.lower, self.upper]))
        return float(sizes[np.isfinite(sizes)].max(initial=0))

    @cached_property
    def leans_on_upper(self) -> Mask:
        """Whether each variable's dual, or failing that its value, points to its upper bound."""
        values, duals = self.optimum.values, self.optimum.duals
        nearer = self.upper - values < values - self.lower
        return np.where(np.abs(duals) > 1e-9, duals > 0, nearer)

    def run(self) -> Status:
        """Solves from the current basis. Unsolved if the effort runs out."""
        highs, effort, size = self.highs, self.effort, self.rows + self.columns
        pivot = 1e-5 + 3e-9 * size
        while not effort.spent:
            if any(signal.is_set() for signal in stop_signals()):
                raise KeyboardInterrupt
            allowed = math.ceil(min(_PIVOTS_AT_A_TIME, effort.left / pivot))
            highs.setOptionValue("simplex_iteration_limit", allowed)
            run_guarded(highs)
            pivots = max(0, highs.getInfoValue("simplex_iteration_count")[1])
            effort.left -= 3e-4 + 2.2e-7 * size + pivots * pivot
            if (ended := highs.getModelStatus()) != HighsModelStatus.kIterationLimit:
                return _STATUSES.get(ended, Status.UNSOLVED)
        return Status.UNSOLVED

    def vertex(self) -> Vertex:
        found = self.highs.getSolution()
        values, duals = found.col_value + found.row_value, found.col_dual + found.row_dual
        return Vertex(self.objective(), np.array(values), np.array(duals))

    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    def set_bounds(self, variables: Indexes, lower: Floats, upper: Floats) -> None:
        column = variables < self.columns
        for change, part, first in (
            (self.highs.changeColsBounds, column, 0),
            (self.highs.changeRowsBounds, ~column, self.columns),  # type: ignore[attr-defined]
        ):
            if count := int(part.sum()):
                change(count, (variables[part] - first).astype(np.int32), lower[part], upper[part])

    def add_rows(self, a: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        starts, columns = a.indptr.astype(np.int32), a.indices.astype(np.int32)
        self.highs.addRows(a.shape[0], lower, upper, a.nnz, starts, columns, a.data)

    @contextmanager
    def trial(self, variables: Indexes) -> Iterator[highspy.Highs]:
        """Afterwards, added rows and columns go, and `variables` get their own bounds back."""
        highs = self.highs
        try:
            yield highs
        finally:
            for delete, own, now in (
                (highs.deleteRows, self.rows, highs.getNumRow()),
                (highs.deleteCols, self.columns, highs.getNumCol()),
            ):
                if now > own:
                    delete(now - own, np.arange(own, now, dtype=np.int32))
            self.set_bounds(variables, self.lower[variables], self.upper[variables])
            highs.setBasis(self._basis)

    def shifted(self, shift: Shift, amount: float) -> tuple[Status, Vertex]:
        """The optimum when the parameter moves by `amount`."""
        at = shift.variables
        lower, upper = self.lower[at] + amount * shift.lower, self.upper[at] + amount * shift.upper
        if (lower > upper + 1e-9).any():
            return Status.INFEASIBLE, Vertex()
        with self.trial(at):
            self.set_bounds(at, np.minimum(lower, upper), upper)
            if not (status := self.run()).solved:
                return status, Vertex()
            found = self.vertex()
        return status, Vertex(found.objective + amount * shift.offset, found.values, found.duals)

    def repriced(self, change: Floats) -> tuple[Status, float]:
        """The best objective when `change` is added to the columns' costs."""
        at = np.flatnonzero(change).astype(np.int32)
        with self.trial(np.empty(0, dtype=np.int64)) as highs:
            highs.changeColsCost(at.size, at, self.matrix.cost[at] + change[at])
            status = self.run()
            objective = self.objective() if status.solved else math.nan
            highs.changeColsCost(at.size, at, self.matrix.cost[at])
        return status, objective
