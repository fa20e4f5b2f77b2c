"""The changes that a planner could make, and what each would earn."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from abasto.sensitivity.held_plan import NIL, TENTH, HeldPlan
from abasto.sensitivity.parameters import CAPACITIES, DEMAND, SAFETY_STOCKS
from abasto.sensitivity.replanning import Replanner
from abasto.solver import Floats, Indexes, Status
from abasto.solver.parametric import piece
from abasto.solver.warm import Shift

LIMIT = ["input", "name", "item", "site"]  # a cell's fields that do not change with the period
_MOST_TRIED, _MOST_ADVISED, _MOST_TANGENTS = 30, 10, 8
_NEARLY_ALL = 0.999


@dataclass(frozen=True)
class Recommendation:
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


def recommendations(held: HeldPlan, replanner: Replanner) -> list[Recommendation]:
    """The most valuable first, by what loosening each by a tenth earns. Safety stocks last."""
    found = []
    with held.effort.share(0.8):
        for cells in _candidates(held):
            if held.effort.spent:
                break
            if recommendation := _measure(held, cells):
                found.append(recommendation)
    found.sort(key=_rank)
    if held.may_differ:
        found = [_replanned(held, replanner, recommendation) for recommendation in found]
    least = NIL * max(1.0, 0.01 * abs(held.profit))
    if held.plan.model.whole_units.any() and held.plan.status is Status.OPTIMAL:
        least = max(least, replanner.resolution)  # rounding to whole units could undo less
    paying = [recommendation for recommendation in found if recommendation.worth > least]
    best = sorted(paying, key=_rank)[:_MOST_ADVISED]
    return [_with_sequel(held, _trimmed(held, recommendation)) for recommendation in best]


def _rank(recommendation: Recommendation) -> tuple[bool, float]:
    return recommendation.runs_stock_down, -recommendation.worth


def _candidates(held: HeldPlan) -> Iterator[Indexes]:
    """Each limit's cells, best first by the most that its duals allow it to be worth.

    A capacity is lifted in all its periods, as a new machine would lift it: in a degenerate plan
    that may pay though no single period does. Other limits move only where they count.
    """
    limits, promising = held.limits, held.worth_easing
    capacity = limits.of(*CAPACITIES)
    # The plant cannot raise its demand; what more of it would earn is in the shadow prices.
    chosen = np.flatnonzero((capacity | promising) & ~limits.of(DEMAND))
    cells = limits.cells.iloc[chosen]
    group = cells.groupby(LIMIT, dropna=False, sort=False).ngroup().to_numpy()
    size = np.bincount(group, limits.values[chosen]) / np.bincount(group)
    promise = np.bincount(group, np.abs(held.duals * promising)[chosen])
    promise = promise * np.where(size > 0, TENTH * size, 1.0)
    is_safety = np.bincount(group, limits.of(*SAFETY_STOCKS)[chosen]) > 0
    for best in np.lexsort((-promise, is_safety, promise == 0))[:_MOST_TRIED]:
        # With setups and lots held, a capacity that would let them change shows no dual at all.
        if promise[best] > 0 or held.holds_decisions:
            yield chosen[group == best]


def _measure(held: HeldPlan, cells: Indexes) -> Recommendation | None:
    programme, values = held.programme, held.limits.values
    easing = float(held.easing[cells[0]])

    def loosening(these: Indexes) -> Shift:
        return held.limits.shifts.together(these, np.full(len(these), easing))

    if not (found := piece(programme, loosening(cells), values[cells].mean())) or not found.end:
        return None
    counting = cells[held.worth_easing[cells]]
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
    is_safety = bool(held.limits.of(*SAFETY_STOCKS)[cells[0]])
    return Recommendation(cells, shift, easing, gain, room, change, worth, is_safety)


def _replanned(
    held: HeldPlan, replanner: Replanner, recommendation: Recommendation
) -> Recommendation:
    """With setups, lots and service-level stocks free to change, its worth may be another."""
    if held.plan.status is not Status.OPTIMAL and replanner.absolute_gap > recommendation.worth:
        return recommendation
    found = replanner.real(recommendation.shift, recommendation.change)
    if (
        found.conclusive
        and abs(found.change - recommendation.worth)
        > found.absolute_gap + 1e-6 * recommendation.worth
    ):
        return replace(recommendation, worth=found.change, replanned=True)
    return recommendation


def _trimmed(held: HeldPlan, recommendation: Recommendation) -> Recommendation:
    """The recommendation with its change cut back to where the gain runs out.

    Profit is concave, so following each tangent up to the full worth never overshoots.
    """
    if recommendation.replanned or recommendation.change <= recommendation.room:
        return recommendation
    programme, change = held.programme, recommendation.worth / recommendation.gain
    for _ in range(_MOST_TANGENTS):
        status, found = programme.shifted(recommendation.shift, change)
        if not status.solved:
            break
        worth = found.objective - programme.optimum.objective
        if worth >= _NEARLY_ALL * recommendation.worth:
            return (
                recommendation
                if change > 0.9 * recommendation.change
                else replace(recommendation, change=change, worth=worth)
            )
        change += (recommendation.worth - worth) / max(
            gain_at(held, recommendation, found.duals), NIL
        )
        if change > 0.9 * recommendation.change:
            break
    return recommendation


def gain_at(held: HeldPlan, recommendation: Recommendation, duals: Floats) -> float:
    """What a further unit of the recommendation is worth, at a vertex with these duals."""
    return recommendation.easing * float(
        held.limits.shifts.slopes(duals)[recommendation.cells].sum()
    )


def _with_sequel(held: HeldPlan, recommendation: Recommendation) -> Recommendation:
    """What happens just past the end of the recommendation's room."""
    programme, limits = held.programme, held.limits
    exhausted = (
        recommendation.easing < 0
        and recommendation.room >= limits.values[recommendation.cells].min()
    )
    if math.isinf(recommendation.room) or exhausted or not recommendation.gain:
        return recommendation
    status, beyond = programme.shifted(
        recommendation.shift, recommendation.room * (1 + 1e-4) + 1e-4
    )
    if not status.solved:
        return (
            replace(recommendation, next_gain=math.nan)
            if status is Status.INFEASIBLE
            else recommendation
        )
    duals = limits.shifts.slopes(beyond.duals)
    # Demand that must be met always binds, so it is never what starts to.
    optional = ~limits.of(DEMAND) | (np.diff(limits.shifts.lower.indptr) == 0)
    own = limits.shifts.offset
    starts = optional & (np.abs(held.duals - own) < NIL) & (np.abs(duals - own) > NIL)
    starts[recommendation.cells] = False
    weight = pd.Series(np.abs(duals - own) * np.maximum(limits.values, 1.0))[starts]
    successor = int(weight.idxmax()) if len(weight) else None
    return replace(
        recommendation, successor=successor, next_gain=gain_at(held, recommendation, beyond.duals)
    )
