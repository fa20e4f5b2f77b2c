"""What one more unit of each limit earns, over what range, and whether a new plan agrees."""

import math

import numpy as np
import pandas as pd

from abasto.sensitivity.parameters import CAPACITIES, CELL, FLOORS, SAFETY_STOCKS
from abasto.sensitivity.replanning import Replanner
from abasto.sensitivity.study import NIL, Study, tidy
from abasto.solver import Floats, Indexes, Status
from abasto.solver.parametric import piece

# A rate is confirmed only by a difference this many times the solver's gap: then it is right to
# within a tenth. A limit is lifted far enough to promise twice that, if its range allows.
_CLEARLY = 10


def shadow_prices(study: Study, replanner: Replanner) -> pd.DataFrame:
    """All limits get the dual and its basis's range; then the most valuable are traced exactly."""
    limits, values = study.limits, study.limits.values
    gain, slack = study.duals.copy(), _slack(study)
    fall, rise = study.ranges.of_bounds(limits.shifts)
    # More of a capacity cannot hurt, so if its dual is nil, it is worth nothing however it grows.
    rise[(np.abs(gain) < NIL) & limits.of(*CAPACITIES)] = np.inf
    exact = np.zeros(len(values), dtype=bool)
    order = _by_value(study, slack)
    with study.effort.share(0.75):
        for cell in order:
            if study.effort.spent:
                break
            shift = limits.shifts.together(np.array([cell]))
            if found := piece(study.programme, shift, values[cell]):
                gain[cell], fall[cell], rise[cell] = found.slope, -found.start, found.end
                exact[cell] = True
    gain = tidy(gain)
    lowest = np.where(np.isinf(fall), np.nan, np.maximum(values - fall, _floor(study, gain)))
    table = limits.cells[[*CELL, "value"]].assign(
        slack=slack, gain=gain, valid_from=lowest, valid_to=tidy(values + rise), exact=exact
    )
    return table.assign(**_confirm(study, replanner, order[exact[order]], gain, rise))


def _by_value(study: Study, slack: Floats) -> Indexes:
    """Limits that may pay to loosen, then the others that count, then those that nearly bind."""
    size = np.maximum(study.limits.values, 1.0)
    return np.lexsort((slack / size, -np.abs(tidy(study.duals)) * size, ~study.worth_easing))


def _slack(study: Study) -> Floats:
    """How far the plan as published is from each limit."""
    programme, limits = study.programme, study.limits
    levels = programme.forms @ study.plan.solution.values
    under = limits.shifts.upper @ np.nan_to_num(programme.upper - levels, posinf=0)
    over = limits.shifts.lower @ np.nan_to_num(levels - programme.lower, posinf=0)
    unused = limits.of(*CAPACITIES) & (np.diff(limits.shifts.upper.indptr) == 0)
    slack = np.where(unused, limits.values, np.where(limits.of(*FLOORS), over, under))
    return np.where(slack > 1e-7, slack, 0.0)


def _floor(study: Study, gain: Floats) -> Floats:
    """No figure is negative, and of two safety stocks with one cost only the larger counts."""
    cells, tables = study.limits.cells, study.plan.model.network.tables
    floor, rows = np.zeros(len(cells)), cells["row"].to_numpy()
    for name, other in (SAFETY_STOCKS, SAFETY_STOCKS[::-1]):
        own = study.limits.of(name) & (gain != 0)
        soft = tables.given("stock.below_safety_cost")[rows[own]]
        floor[own] = np.where(soft, tables.values(other)[rows[own]], 0)
    return floor


def _confirm(
    study: Study, replanner: Replanner, order: Indexes, gain: Floats, rise: Floats
) -> dict[str, np.ndarray]:
    verdict = np.full(len(gain), "unconfirmed", dtype=object)
    confirmed, steps = np.full(len(gain), np.nan), np.full(len(gain), np.nan)
    # While a setup is off, the model does not hold its minimum as a bound that could be moved.
    movable = ~study.limits.of(*(e.input for e in study.plan.model.entries if e.switch is not None))
    least = max(replanner.resolution, _CLEARLY * replanner.doubt)
    may_surprise = study.holds_decisions and study.plan.status is Status.OPTIMAL
    for cell in order[movable[order]]:
        step = _step(study, replanner, cell, gain[cell], rise[cell])
        if replanner.doubt and not may_surprise and not abs(gain[cell]) * step > least:
            verdict[cell] = "inconclusive"
        elif not replanner.spent:
            found = replanner.real(study.limits.shifts.together(np.array([cell])), step)
            if found.status.solved and abs(found.change) >= _CLEARLY * found.doubt:
                verdict[cell], confirmed[cell], steps[cell] = "confirmed", found.change / step, step
            elif found.status.solved:
                verdict[cell] = "inconclusive"
            elif found.status is Status.INFEASIBLE:
                verdict[cell], steps[cell] = "impossible", step
    noise = np.abs(confirmed * steps) < 1e-13 * abs(study.profit)
    confirmed = tidy(np.where(noise, 0.0, confirmed))
    return {"confirmed_gain": confirmed, "confirmation": verdict, "confirmed_step": steps}


def _step(study: Study, replanner: Replanner, cell: int, gain: float, rise: float) -> float:
    """One unit; less if a linear gain ends sooner, more if one would be lost in the noise."""
    if not abs(gain) > 0 or rise == 0:
        return 1.0
    if study.is_linear:
        return min(rise, max(1.0, 1e-8 * abs(study.profit / gain)))
    clear = math.ceil(2 * _CLEARLY * replanner.resolution / abs(gain))
    return float(max(1.0, min(clear, np.floor(rise), np.floor(replanner.reach[cell]))))
