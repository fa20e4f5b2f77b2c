"""Gathers columns and rows into a matrix whose numbers do not depend on the case's units."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from abasto.solver import Matrix
from abasto.supply.check.facts import Flags, Floats, Ints

STEPS = 1024  # a column of its usual size has about this value, far above the solver's tolerance


@dataclass(frozen=True)
class Scaled:
    matrix: Matrix
    unit: Floats  # a column's value in the matrix, times this, is in the case's units


class Programme:
    def __init__(self) -> None:
        self.width = self.height = 0
        self._columns: list[list[Floats]] = []
        self._rows: list[list[Floats]] = []
        self._terms: list[list[np.ndarray]] = []

    def columns(
        self, size: Floats, upper: Floats | float = np.inf, integer: Flags | bool = False
    ) -> Ints:
        """New columns, from zero to `upper`, whose usual values are `size`."""
        unit = np.where(integer, 1.0, _power_of_two(size / STEPS))
        self._columns.append(list(np.broadcast_arrays(unit, upper, integer)))
        self.width += len(size)
        return np.arange(self.width - len(size), self.width)

    def rows(self, lower: Floats | float, upper: Floats | float) -> Ints:
        bounds = [side.copy() for side in np.broadcast_arrays(lower, upper)]
        self._rows.append(bounds)
        self.height += len(bounds[0])
        return np.arange(self.height - len(bounds[0]), self.height)

    def add(self, rows: Ints, columns: Ints, factors: Floats | float = 1.0) -> None:
        """Terms. Those whose row is `NONE` are left out."""
        self._terms.append(
            [part[rows >= 0] for part in np.broadcast_arrays(rows, columns, factors)]
        )

    def scaled(self) -> Scaled:
        """With no objective. Each row is divided by its smallest factor, or not far above it."""
        unit, upper, integer = map(np.concatenate, zip(*self._columns, strict=True))
        row_lower, row_upper = map(np.concatenate, zip(*self._rows, strict=True))
        rows, columns, factors = map(np.concatenate, zip(*self._terms, strict=True))
        factors = factors * unit[columns]
        smallest, greatest = np.full(self.height, np.inf), np.zeros(self.height)
        np.minimum.at(smallest, rows, np.where(factors == 0, np.inf, np.abs(factors)))
        np.maximum.at(greatest, rows, np.abs(factors))
        divisor = _power_of_two(np.where(greatest > 0, np.maximum(smallest, greatest / STEPS), 1.0))
        a = sparse.csr_array((factors / divisor[rows], (rows, columns)), (self.height, self.width))
        a.eliminate_zeros()
        none = np.zeros(self.width)
        matrix = Matrix(
            a, none, none, upper / unit, row_lower / divisor, row_upper / divisor, integer
        )
        return Scaled(matrix, unit)


def _power_of_two(figures: Floats) -> Floats:
    """Scaling by these loses no digits."""
    return np.asarray(np.exp2(np.round(np.log2(figures))))
