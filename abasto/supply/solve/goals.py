"""Goals that rank above money: each is made least in turn, and then held there (lexicographic)."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from abasto.runtime.context import Progress
from abasto.solver import Floats, Solution, Status
from abasto.supply.model import Family, Goal, Role, SupplyModel
from abasto.supply.solve import optimise
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.proof import solve_proved

_GAP, _ANY = 1e-4, 1e9


def with_goals_held(model: SupplyModel, clock: Clock) -> tuple[SupplyModel, Solution]:
    """The model with a row for each goal, Σ weight × column ≤ its least, and a plan that fits."""
    met = model
    for goal in model.goals:
        met = with_goal_at(met, goal, 0.0)
    # Most goals can be met in full, and any one plan shows it.
    if (
        not model.assumed.size
        and (found := optimise(met, clock.share(0.4), _ANY, Progress())).status.solved
    ):
        return met, found
    aims = np.zeros((len(model.goals), model.matrix.cost.size))
    for aim, goal in zip(aims, model.goals, strict=True):
        aim[goal.columns] = goal.weights
    least = Solution(Status.UNSOLVED)
    if len(aims) > 2:  # one solve may meet several of them in full
        model, least = _least(model, aims.sum(axis=0), clock.share(0.3), least)
    for done, (weights, goal) in enumerate(zip(aims, model.goals, strict=True)):
        if not least.status.solved or weights @ least.values > 0:
            model, least = _least(model, weights, clock.share(1 / min(len(aims) - done, 3)), least)
        if not least.status.solved:
            break
        model = with_goal_at(model, goal, float(weights @ least.values) * (1 + 1e-12))
    return model, least


def with_goal_at(model: SupplyModel, goal: Goal, most: float) -> SupplyModel:
    """A goal that is met in full also bounds its columns, so the search need not heed its row."""
    at = np.zeros_like(goal.columns), goal.columns
    weights = sparse.csr_array((goal.weights, at), (1, model.matrix.cost.size))
    held = model.matrix.with_rows(weights, np.array([-np.inf]), np.array([most]))
    if most == 0 and np.all(goal.weights > 0):
        held = replace(held, upper=held.upper.copy())
        held.upper[goal.columns] = 0
    row = Family(np.array([held.row_lower.size - 1]), pd.DataFrame(index=[0]), Role.GOAL, True)
    return replace(model, matrix=held, rows={**model.rows, f"{goal.name}_goal": row})


def _least(
    model: SupplyModel, weights: Floats, clock: Clock, start: Solution
) -> tuple[SupplyModel, Solution]:
    """The model keeps any big-M that had to be widened. A start that is not bettered stands."""
    money = model.matrix
    aiming = replace(model, matrix=replace(money, cost=weights, offset=0.0))
    aiming, least = solve_proved(aiming, clock, _GAP, Progress(), start)
    model = replace(aiming, matrix=replace(aiming.matrix, cost=money.cost, offset=money.offset))
    return model, start if start.status.solved and not least.status.solved else least
