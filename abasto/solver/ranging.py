"""How far bounds and costs may move: cheaply for all from one basis, or exactly for a few."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from abasto.solver.matrix import Floats, Mask
from abasto.solver.solution import Status
from abasto.solver.warm import Shift, WarmProgramme

_TOUCHING = 1e-7


@dataclass(frozen=True)
class Shifts:
    """Many parameters' `Shift`s: a row for each, and a column for each variable."""

    lower: sparse.csr_array
    upper: sparse.csr_array
    offset: Floats

    def together(self, parameters: np.ndarray, weights: Floats | None = None) -> Shift:
        """The shift when these parameters move at once, each by its weight."""
        weights = np.ones(len(parameters)) if weights is None else weights
        lower, upper = weights @ self.lower[parameters], weights @ self.upper[parameters]
        at = np.flatnonzero((lower != 0) | (upper != 0))
        return Shift(at, lower[at], upper[at], float(weights @ self.offset[parameters]))

    def slopes(self, duals: Floats) -> Floats:
        """What these duals say that a unit of each parameter is worth."""
        return np.asarray(
            self.upper @ duals.clip(min=0) + self.lower @ duals.clip(max=0) + self.offset
        )


class BasisRanges:
    """Ranges in which the optimal basis stays optimal. They are safe, but may be too narrow.

    HiGHS ranges one variable at a time. A parameter that touches several gets the 100% rule: by
    convexity, the shares that it takes of their separate allowances may add up to one.
    """

    def __init__(self, programme: WarmProgramme) -> None:
        self._programme = programme
        highs, values = programme.highs, programme.optimum.values
        count = programme.columns
        self._basic = np.zeros(values.size, dtype=bool)
        basic = highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        self._basic[np.where(basic >= 0, basic, count - 1 - basic)] = True
        self._rise = self._fall = np.zeros(values.size)
        self._dearer = self._cheaper = np.zeros(count)
        found = highs.getRanging()[1]
        if found.valid:
            top = found.col_bound_up.value_[:count] + found.row_bound_up.value_
            bottom = found.col_bound_dn.value_[:count] + found.row_bound_dn.value_
            self._rise, self._fall = np.array(top) - values, values - np.array(bottom)
            self._dearer = np.array(found.col_cost_up.value_[:count]) - programme.matrix.cost
            self._cheaper = programme.matrix.cost - np.array(found.col_cost_dn.value_[:count])

    def of_bounds(self, shifts: Shifts) -> tuple[Floats, Floats]:
        """How far each parameter may fall, and rise."""
        programme = self._programme
        on_upper, nonbasic = programme.leans_on_upper, ~self._basic
        follows = sparse.csr_array(
            shifts.upper * (nonbasic & on_upper) + shifts.lower * (nonbasic & ~on_upper)
        )
        values = programme.optimum.values
        # A nonbasic variable follows its bound; any other bound must not run into the variable.
        moves = (
            (follows, self._fall, self._rise),
            (shifts.lower - follows, np.inf, values - programme.lower),
            (shifts.upper - follows, programme.upper - values, np.inf),
        )
        fall = sum(_shares(rates, up, down).sum(axis=1) for rates, down, up in moves)
        rise = sum(_shares(rates, down, up).sum(axis=1) for rates, down, up in moves)
        return _inverse(fall), _inverse(rise)

    def of_costs(self, rates: sparse.csr_array) -> tuple[Floats, Floats]:
        """How far each parameter, a row of rates on the columns' costs, may fall and rise."""
        programme = self._programme
        count = programme.columns
        basic, duals = self._basic[:count], np.abs(programme.optimum.duals[:count])
        on_upper = programme.leans_on_upper[:count]
        free = programme.matrix.lower < programme.matrix.upper
        up = np.where(basic, self._dearer, np.where(free & ~on_upper, duals, np.inf))
        down = np.where(basic, self._cheaper, np.where(free & on_upper, duals, np.inf))

        def room(falls: Floats, rises: Floats) -> Floats:
            # A nonbasic column's cost moves its own reduced cost alone, so those do not add up.
            worst = _shares(rates * ~basic, falls, rises).max(axis=1).toarray()
            return _inverse(_shares(rates * basic, falls, rises).sum(axis=1) + worst)

        return room(up, down), room(down, up)


def _shares(rates: sparse.csr_array, down: Floats | float, up: Floats | float) -> sparse.csr_array:
    """The share of each variable's allowance that a unit rise of each parameter takes."""
    rates = sparse.csr_array(rates, copy=True)
    rates.eliminate_zeros()
    falls, rises = (np.broadcast_to(room, rates.shape[1])[rates.indices] for room in (down, up))
    shares = np.abs(rates.data) * _inverse(np.where(rates.data > 0, rises, falls))
    return sparse.csr_array((shares, rates.indices, rates.indptr), rates.shape)


def _inverse(amounts: Floats | int) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(1 / (np.maximum(amounts, 0.0) + 0.0))


class Departures:
    """What it costs to leave one optimal point, which gives the true range of any cost.

    Only the bounds that the point touches are kept, and all are measured from it. The point stays
    optimal until a change of costs repays the cheapest departure that the change favours.
    """

    def __init__(self, programme: WarmProgramme, point: Floats) -> None:
        values, count = programme.forms @ point, programme.columns
        # A bound with a dual is touched by every optimum, whatever rounding makes it look like.
        priced, on_upper = np.abs(programme.optimum.duals) > 1e-9, programme.leans_on_upper
        pinned = programme.lower == programme.upper
        at_lower = touching(values, programme.lower) | pinned | (priced & ~on_upper)
        at_upper = touching(values, programme.upper) | pinned | (priced & on_upper)
        lower = np.where(at_lower & np.isfinite(programme.lower), 0.0, -np.inf)
        upper = np.where(at_upper & np.isfinite(programme.upper), 0.0, np.inf)
        cone = replace(
            programme.matrix,
            lower=lower[:count],
            upper=upper[:count],
            row_lower=lower[count:],
            row_upper=upper[count:],
            offset=0.0,
        )
        self._cone = WarmProgramme(cone, programme.start, programme.effort)

    def loss(self, rates: sparse.csr_array) -> float | None:
        """The least objective given up for each unit that `rates @ x` gains.

        Infinite if it cannot gain; None if the solver gives up.
        """
        cone = self._cone
        if not cone.status.solved:
            return None
        with cone.trial(np.empty(0, dtype=np.int64)):
            cone.add_rows(rates, np.ones(1), np.full(1, np.inf))
            status = cone.run()
            if status.solved:
                return max(0.0, -cone.objective())
        return math.inf if status is Status.INFEASIBLE else None


def touching(values: Floats, bounds: Floats) -> Mask:
    """Whether they differ by no more than the solver's tolerance and the rounding of sums."""
    rounding = 1e-9 * np.abs(values) + 1e-14 * np.abs(values).max(initial=0)
    return np.asarray(np.abs(values - bounds) <= _TOUCHING + rounding)
