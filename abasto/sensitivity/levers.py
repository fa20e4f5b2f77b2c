"""The changes that a planner could make, and what each would earn."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from abasto.sensitivity.parameters import CAPACITIES, DEMAND, SAFETY_STOCKS
from abasto.sensitivity.replanning import Replanner
from abasto.sensitivity.study import NIL, TENTH, Study
from abasto.solver import Floats, Indexes, Status
from abasto.solver.parametric import piece
from abasto.solver.warm import Shift

LIMIT = ["input", "name", "item", "site"]  # a cell's fields that do not change with the period
_MOST_TRIED, _MOST_ADVISED, _MOST_TANGENTS = 30, 10, 8
_NEARLY_ALL = 0.999


@dataclass(frozen=True)
class Lever:
    """One limit, loosened by the same amount in each of the periods of `cells`."""

    cells: Indexes
    shift: Shift  # of one unit of loosening
    easing: float  # 1 if the figure rises, -1 if it falls
    gain: float  # per unit of loosening, in the linear programme
    room: float  # the units for which that gain lasts
    change: float  # the loosening advised
    worth: float  # what that earns
    runs_stock_down: bool  # a safety stock, whose worth is largely stock that is not replaced
    replanned: bool = False  # whether the real model gave another `worth`
    successor: int | None = None  # the limit that starts to bind where `room` ends
    next_gain: float | None = None  # the gain beyond `room`; NaN if there is no plan there


def levers(study: Study, replanner: Replanner) -> list[Lever]:
    """The most valuable first, by what loosening each by a tenth earns. Safety stocks last."""
    found = []
    with study.effort.share(0.8):
        for cells in _candidates(study):
            if study.effort.spent:
                break
            if lever := _measure(study, cells):
                found.append(lever)
    found.sort(key=_rank)
    if study.may_differ:
        found = [_replanned(study, replanner, lever) for lever in found]
    least = NIL * max(1.0, 0.01 * abs(study.profit))
    if study.plan.model.whole_units.any() and study.plan.status is Status.OPTIMAL:
        least = max(least, replanner.resolution)  # rounding to whole units could undo less
    paying = [lever for lever in found if lever.worth > least]
    best = sorted(paying, key=_rank)[:_MOST_ADVISED]
    return [_with_sequel(study, _trimmed(study, lever)) for lever in best]


def _rank(lever: Lever) -> tuple[bool, float]:
    return lever.runs_stock_down, -lever.worth


def _candidates(study: Study) -> Iterator[Indexes]:
    """Each limit's cells, best first by the most that its duals allow it to be worth.

    A capacity is lifted in all its periods, as a new machine would lift it: in a degenerate plan
    that may pay though no single period does. Other limits move only where they count.
    """
    limits, promising = study.limits, study.worth_easing
    capacity = limits.of(*CAPACITIES)
    chosen = np.flatnonzero(capacity | promising)
    cells = limits.cells.iloc[chosen]
    group = cells.groupby(LIMIT, dropna=False, sort=False).ngroup().to_numpy()
    size = np.bincount(group, limits.values[chosen]) / np.bincount(group)
    promise = np.bincount(group, np.abs(study.duals * promising)[chosen])
    promise = promise * np.where(size > 0, TENTH * size, 1.0)
    is_safety = np.bincount(group, limits.of(*SAFETY_STOCKS)[chosen]) > 0
    for best in np.lexsort((-promise, is_safety, promise == 0))[:_MOST_TRIED]:
        # With setups and lots held, a capacity that would let them change shows no dual at all.
        if promise[best] > 0 or study.holds_decisions:
            yield chosen[group == best]


def _measure(study: Study, cells: Indexes) -> Lever | None:
    programme, values = study.programme, study.limits.values
    easing = float(study.easing[cells[0]])

    def loosening(these: Indexes) -> Shift:
        return study.limits.shifts.together(these, np.full(len(these), easing))

    if not (found := piece(programme, loosening(cells), values[cells].mean())) or not found.end:
        return None
    counting = cells[study.worth_easing[cells]]
    if len(counting) == 1 < len(cells):
        alone = piece(programme, loosening(counting), values[counting[0]])
        if (
            alone
            and alone.slope >= found.slope * (1 - 1e-6)
            and alone.end >= found.end * (1 - 1e-6)
        ):
            cells, found = counting, alone
    shift, gain = loosening(cells), found.slope if found.slope > NIL else 0.0
    most = math.inf if easing > 0 else float(values[cells].min())
    room = min(found.end, most)
    change = min(TENTH * values[cells].mean(), most) or (1.0 if math.isinf(room) else room)
    worth = gain * min(change, room)
    if gain and change > room:
        status, lifted = programme.shifted(shift, change)
        if status.solved and lifted.objective - programme.optimum.objective > worth * (1 + 1e-6):
            worth = lifted.objective - programme.optimum.objective
        else:
            change = room
    is_safety = bool(study.limits.of(*SAFETY_STOCKS)[cells[0]])
    return Lever(cells, shift, easing, gain, room, change, worth, is_safety)


def _replanned(study: Study, replanner: Replanner, lever: Lever) -> Lever:
    """With setups, lots and service-level stocks free to change, its worth may be another."""
    if study.plan.status is not Status.OPTIMAL and replanner.doubt > lever.worth:
        return lever
    found = replanner.real(lever.shift, lever.change)
    if found.conclusive and abs(found.change - lever.worth) > found.doubt + 1e-6 * lever.worth:
        return replace(lever, worth=found.change, replanned=True)
    return lever


def _trimmed(study: Study, lever: Lever) -> Lever:
    """The lever with its change cut back to where the gain runs out.

    Profit is concave, so following each tangent up to the full worth never overshoots.
    """
    if lever.replanned or lever.change <= lever.room:
        return lever
    programme, change = study.programme, lever.worth / lever.gain
    for _ in range(_MOST_TANGENTS):
        status, found = programme.shifted(lever.shift, change)
        if not status.solved:
            break
        worth = found.objective - programme.optimum.objective
        if worth >= _NEARLY_ALL * lever.worth:
            return (
                lever if change > 0.9 * lever.change else replace(lever, change=change, worth=worth)
            )
        change += (lever.worth - worth) / max(gain_at(study, lever, found.duals), NIL)
        if change > 0.9 * lever.change:
            break
    return lever


def gain_at(study: Study, lever: Lever, duals: Floats) -> float:
    """What a further unit of the lever is worth, at a vertex with these duals."""
    return lever.easing * float(study.limits.shifts.slopes(duals)[lever.cells].sum())


def _with_sequel(study: Study, lever: Lever) -> Lever:
    """What happens just past the end of the lever's room."""
    programme, limits = study.programme, study.limits
    exhausted = lever.easing < 0 and lever.room >= limits.values[lever.cells].min()
    if math.isinf(lever.room) or exhausted or not lever.gain:
        return lever
    status, beyond = programme.shifted(lever.shift, lever.room * (1 + 1e-4) + 1e-4)
    if not status.solved:
        return replace(lever, next_gain=math.nan) if status is Status.INFEASIBLE else lever
    duals = limits.shifts.slopes(beyond.duals)
    # Demand that must be met always binds, so it is never what starts to.
    optional = ~limits.of(DEMAND) | (np.diff(limits.shifts.lower.indptr) == 0)
    own = limits.shifts.offset
    starts = optional & (np.abs(study.duals - own) < NIL) & (np.abs(duals - own) > NIL)
    starts[lever.cells] = False
    weight = pd.Series(np.abs(duals - own) * np.maximum(limits.values, 1.0))[starts]
    successor = int(weight.idxmax()) if len(weight) else None
    return replace(lever, successor=successor, next_gain=gain_at(study, lever, beyond.duals))
