"""The true slope of the optimum as bounds move, and the whole stretch over which it holds.

The optimum is concave and piecewise linear in the parameter. At a degenerate vertex a dual is any
slope between the one on the left and the one on the right, and its basis may last for only part
of a piece. So the parameter becomes a column. Fixed just right of zero, its reduced cost is the
slope. Set free and charged a shade more, or less, than that slope, it runs to the piece's ends.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from abasto.solver.matrix import Floats
from abasto.solver.solution import Status
from abasto.solver.warm import Shift, WarmProgramme

_SAME_SLOPE = 1e-6  # slopes that differ by less than this share are one piece
_FLAT = 2e-8  # and so are those that differ by less than this; above the dual tolerance
_HUGE = 1e7
_SMALLEST_STEP = 1e-6  # above the primal tolerance


@dataclass(frozen=True)
class Piece:
    """The optimum changes at `slope` while the parameter is between `start` and `end`."""

    slope: float
    start: float
    end: float


def piece(programme: WarmProgramme, shift: Shift, size: float) -> Piece | None:
    """The piece right of zero; None if the solver gives up. `size` is the parameter's own figure.

    If nothing is feasible on the right, it is the piece on the left, which ends at zero. If
    nothing is on either side, its slope is NaN.
    """
    step = max(1e-2, 1e-5 * abs(size))
    right = _right_piece(programme, shift, step)
    if right is None or not math.isnan(right.slope):
        return right
    left = _right_piece(programme, -shift, step)
    return left and Piece(-left.slope, -left.end, 0.0)


def _right_piece(programme: WarmProgramme, shift: Shift, step: float) -> Piece | None:
    while step >= _SMALLEST_STEP:
        with programme.trial(shift.variables):
            found = _piece_at(programme, shift, step)
        if found is None or found.start < _SMALLEST_STEP:
            return found and Piece(found.slope, min(found.start, 0.0), found.end)
        step = max(found.start / 2, _SMALLEST_STEP) if step > _SMALLEST_STEP else 0
    return Piece(math.nan, 0.0, 0.0)


def _piece_at(programme: WarmProgramme, shift: Shift, step: float) -> Piece | None:
    """The piece that holds `step`; if there is none, a start from which to try again."""
    highs, parameter = programme.highs, programme.columns
    cost = _add_parameter(programme, shift, step)
    if (status := programme.run()) is Status.INFEASIBLE:
        return Piece(math.nan, step / 100 + _SMALLEST_STEP, step)
    if not status.solved:
        return None
    slope = highs.getSolution().col_dual[parameter]
    shade = max(_SAME_SLOPE * abs(slope), _FLAT)
    ends = []
    for side in (-1, 1):
        highs.changeColCost(parameter, cost - slope + side * shade)
        if (end := _run_to_end(programme, step, side)) is None:
            return None
        ends.append(end)
    return Piece(slope, *ends)


def _run_to_end(programme: WarmProgramme, step: float, side: int) -> float | None:
    """Frees the parameter on one side of `step`, and returns where it stops."""
    highs, parameter = programme.highs, programme.columns
    highs.changeColBounds(parameter, *sorted((step, side * math.inf)))
    status, far = programme.run(), math.inf
    if status is Status.UNBOUNDED and programme.largest > _HUGE:
        # HiGHS takes a step of billions for an endless one. A distant bound tells them apart.
        far = 100 * programme.largest
        highs.changeColBounds(parameter, *sorted((step, side * far)))
        status = programme.run()
    if not status.solved:
        return side * math.inf if status is Status.UNBOUNDED else None
    end = highs.getSolution().col_value[parameter]
    return end if abs(end) < 0.999 * far else side * math.inf


def _add_parameter(programme: WarmProgramme, shift: Shift, step: float) -> float:
    """Adds the parameter as a column fixed at `step`, and returns its cost.

    Each variable is measured from the bound that it leans on, so the basis stays as it is. Its
    other bound, if that moves at another rate, becomes a new row.
    """
    matrix, at, count = programme.matrix, shift.variables, programme.columns
    lower, upper = programme.lower[at], programme.upper[at]
    on_upper = programme.leans_on_upper[at]
    rate = np.where(on_upper, shift.upper, shift.lower)
    other_rate = np.where(on_upper, shift.lower, shift.upper)
    is_column = at < count

    moved = np.zeros(count + programme.rows)
    moved[at] = rate
    entries: Floats = matrix.a @ moved[:count] - moved[count:]
    cost = float(matrix.cost[at[is_column]] @ rate[is_column]) + shift.offset
    rows = np.flatnonzero(entries).astype(np.int32)
    programme.highs.addCol(cost, step, step, rows.size, rows, entries[rows])

    apart = (rate != other_rate) & np.isfinite(np.where(on_upper, lower, upper))
    if apart.any():
        leaned = np.where(on_upper, -np.inf, lower), np.where(on_upper, upper, np.inf)
        other = np.where(on_upper, lower, -np.inf), np.where(on_upper, np.inf, upper)
        programme.set_bounds(at[apart], leaned[0][apart], leaned[1][apart])
        forms = programme.forms[at[apart]]
        drift = forms @ moved[:count] - other_rate[apart]
        new = sparse.hstack([forms, sparse.csr_array(drift[:, None])], format="csr")
        programme.add_rows(new, other[0][apart], other[1][apart])
    return cost
