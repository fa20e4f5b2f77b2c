"""Profit against capacity, for the top limits."""

from collections import deque
from itertools import pairwise

import pandas as pd

from abasto.sensitivity.advice import cell_of
from abasto.sensitivity.held_plan import HeldPlan
from abasto.sensitivity.recommendations import Recommendation, gain_at
from abasto.solver import Status

_CURVES, _SOLVES, _HALVINGS = 3, 24, 5
_SPAN = 5  # the curve runs this many times the change advised, on each side of today

# For each amount of loosening tried: the change in profit, and its slope.
Points = dict[float, tuple[float, float]]


def capacity_curves(held: HeldPlan, recommendations: list[Recommendation]) -> pd.DataFrame:
    top = [
        (rank, recommendation)
        for rank, recommendation in enumerate(recommendations, 1)
        if recommendation.gain
    ][:_CURVES]
    rows = []
    for done, (rank, recommendation) in enumerate(top):
        with held.effort.share(1 / (len(top) - done)):
            changes = _trace(held, recommendation)
        today, cell = held.limits.values[recommendation.cells].mean(), cell_of(held, recommendation)
        for amount in sorted(changes, key=lambda amount: recommendation.easing * amount):
            point = {
                "value": today + recommendation.easing * amount,
                "profit": held.published_profit + changes[amount],
            }
            rows.append({"rank": rank, **cell, **point, "is_current": amount == 0})
    return pd.DataFrame(rows)


def _trace(held: HeldPlan, recommendation: Recommendation) -> dict[float, float]:
    """The curve is concave, so its corners lie where the tangents of known points meet."""
    values = held.limits.values[recommendation.cells]
    span = _SPAN * recommendation.change
    lowering = min(span, values.min())
    ends = (span, -lowering) if recommendation.easing > 0 else (lowering, -span)
    points: Points = {0.0: (0.0, recommendation.gain)}
    if recommendation.room < ends[0]:
        points[recommendation.room] = (
            recommendation.gain * recommendation.room,
            recommendation.gain,
        )
    for end in filter(None, ends):
        _reach(held, recommendation, points, end)
    gaps = deque(pairwise(sorted(points)))
    for _ in range(_SOLVES):
        if not gaps or held.effort.spent:
            break
        left, right = gaps.popleft()
        (low, steep), (high, flat) = points[left], points[right]
        if steep - flat > 1e-6 * recommendation.gain:
            corner = (high - low + steep * left - flat * right) / (steep - flat)
            inside = left + 1e-6 * span < corner < right - 1e-6 * span
            if inside and _add(held, recommendation, points, corner).solved:
                gaps += [(left, corner), (corner, right)]
    known = {} if recommendation.replanned else {recommendation.change: recommendation.worth}
    return known | {amount: change for amount, (change, _) in points.items()}


def _reach(held: HeldPlan, recommendation: Recommendation, points: Points, end: float) -> None:
    """Adds the point at `end`, or one near the last at which there is a plan."""
    if _add(held, recommendation, points, end) is not Status.INFEASIBLE:
        return
    near, far = 0.0, end
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        near, far = (
            (middle, far) if _add(held, recommendation, points, middle).solved else (near, middle)
        )


def _add(held: HeldPlan, recommendation: Recommendation, points: Points, amount: float) -> Status:
    status, found = held.programme.shifted(recommendation.shift, amount)
    if status.solved:
        slope = gain_at(held, recommendation, found.duals)
        points[amount] = (found.objective - held.programme.optimum.objective, slope)
    return status
