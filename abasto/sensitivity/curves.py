"""Profit against capacity, for the top limits."""

from collections import deque
from itertools import pairwise

import pandas as pd

from abasto.sensitivity.advice import cell_of
from abasto.sensitivity.levers import Lever, gain_at
from abasto.sensitivity.study import Study
from abasto.solver import Status

_CURVES, _SOLVES, _HALVINGS = 3, 24, 5
_SPAN = 5  # the curve runs this many times the change advised, on each side of today

# For each amount of loosening tried: the change in profit, and its slope.
Points = dict[float, tuple[float, float]]


def capacity_curves(study: Study, levers: list[Lever]) -> pd.DataFrame:
    top = [(rank, lever) for rank, lever in enumerate(levers, 1) if lever.gain][:_CURVES]
    rows = []
    for done, (rank, lever) in enumerate(top):
        with study.effort.share(1 / (len(top) - done)):
            changes = _trace(study, lever)
        today, cell = study.limits.values[lever.cells].mean(), cell_of(study, lever)
        for amount in sorted(changes, key=lambda amount: lever.easing * amount):
            point = {
                "value": today + lever.easing * amount,
                "profit": study.profit + changes[amount],
            }
            rows.append({"rank": rank, **cell, **point, "is_current": amount == 0})
    return pd.DataFrame(rows)


def _trace(study: Study, lever: Lever) -> dict[float, float]:
    """The curve is concave, so its corners lie where the tangents of known points meet."""
    values = study.limits.values[lever.cells]
    span = _SPAN * lever.change
    lowering = min(span, values.min())
    ends = (span, -lowering) if lever.easing > 0 else (lowering, -span)
    points: Points = {0.0: (0.0, lever.gain)}
    if lever.room < ends[0]:
        points[lever.room] = (lever.gain * lever.room, lever.gain)
    for end in filter(None, ends):
        _reach(study, lever, points, end)
    gaps = deque(pairwise(sorted(points)))
    for _ in range(_SOLVES):
        if not gaps or study.effort.spent:
            break
        left, right = gaps.popleft()
        (low, steep), (high, flat) = points[left], points[right]
        if steep - flat > 1e-6 * lever.gain:
            corner = (high - low + steep * left - flat * right) / (steep - flat)
            inside = left + 1e-6 * span < corner < right - 1e-6 * span
            if inside and _add(study, lever, points, corner).solved:
                gaps += [(left, corner), (corner, right)]
    known = {} if lever.replanned else {lever.change: lever.worth}
    return known | {amount: change for amount, (change, _) in points.items()}


def _reach(study: Study, lever: Lever, points: Points, end: float) -> None:
    """Adds the point at `end`, or one near the last at which there is a plan."""
    if _add(study, lever, points, end) is not Status.INFEASIBLE:
        return
    near, far = 0.0, end
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        near, far = (middle, far) if _add(study, lever, points, middle).solved else (near, middle)


def _add(study: Study, lever: Lever, points: Points, amount: float) -> Status:
    status, found = study.programme.shifted(lever.shift, amount)
    if status.solved:
        slope = gain_at(study, lever, found.duals)
        points[amount] = (found.objective - study.programme.optimum.objective, slope)
    return status
