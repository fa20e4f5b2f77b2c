"""A good whole solution from a relaxed one, by rounding one column at a time."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus

from abasto.solver.guard import run_guarded
from abasto.solver.highs import load
from abasto.solver.matrix import Floats, Indexes, Matrix
from abasto.solver.running import stop_signals

_WHOLE = 1e-6
_NEGLIGIBLE = 1e-4  # of the objective: a loss too small to try the other way for


def dive(matrix: Matrix, stages: Sequence[Indexes], time_limit: float) -> Floats | None:
    """Values in which the columns of each stage in turn were made whole, with no going back.

    The column nearest to its next integer is rounded up, or down if that loses less, and the
    relaxation is solved again. If that must stop early, the last values come back, not all whole.
    """
    # A warm start skips presolve, so columns held at zero would slow down every pivot.
    kept = np.flatnonzero((matrix.lower != 0) | (matrix.upper != 0))
    narrow = replace(
        matrix,
        a=matrix.a[:, kept],
        cost=matrix.cost[kept],
        lower=matrix.lower[kept],
        upper=matrix.upper[kept],
        integer=matrix.integer[kept],
    )
    among = [np.flatnonzero(np.isin(kept, columns)) for columns in stages]
    if (found := _dive(narrow, among, time.monotonic() + time_limit)) is None:
        return None
    values = np.zeros(matrix.cost.size)
    values[kept] = found
    return values


def _dive(matrix: Matrix, stages: Sequence[Indexes], deadline: float) -> Floats | None:
    highs = load(matrix.relaxed(), {"solver": "ipm", "simplex_dual_edge_weight_strategy": 1})
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    sign = 1 if matrix.maximise else -1

    def worth() -> float:
        if any(signal.is_set() for signal in stop_signals()):
            raise KeyboardInterrupt
        highs.setOptionValue("time_limit", highs.getRunTime() + max(deadline - time.monotonic(), 0))
        run_guarded(highs)
        solved = highs.getModelStatus() == HighsModelStatus.kOptimal
        return sign * float(highs.getObjectiveValue()) if solved else -math.inf

    def within(column: int, low: float, high: float) -> float:
        highs.changeColBounds(column, low, high)
        lower[column], upper[column] = low, high
        return worth()

    if (best := worth()) == -math.inf:
        return None
    highs.setOptionValue("solver", "simplex")
    values = np.array(highs.getSolution().col_value)
    for columns in stages:
        while time.monotonic() < deadline:
            parts = values[columns] - np.floor(values[columns] + _WHOLE)
            if parts.max(initial=0) <= _WHOLE:
                break
            column = int(columns[np.argmax(parts)])
            below, low, high = math.floor(values[column]), lower[column], upper[column]
            now = up = within(column, below + 1, high)
            if up < best - _NEGLIGIBLE * abs(best) and (now := within(column, low, below)) < up:
                now = within(column, below + 1, high)
            if now == -math.inf:
                return values
            best, values = now, np.array(highs.getSolution().col_value)
    return values
