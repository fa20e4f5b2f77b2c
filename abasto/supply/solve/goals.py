"""Goals that rank above money: each is made least in turn, and then held there (lexicographic)."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from abasto.runtime.context import Progress
from abasto.solver import Solution, Status
from abasto.supply.model import Family, Role, SupplyModel
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.proof import solve_proved

_GAP = 1e-4


def with_goals_held(model: SupplyModel, clock: Clock) -> tuple[SupplyModel, Solution]:
    """The model with a row for each goal, Σ weight × column ≤ its least, and a plan that fits."""
    least = Solution(Status.UNSOLVED)
    for done, goal in enumerate(model.goals):
        money, weights = model.matrix, np.zeros(model.matrix.cost.size)
        weights[goal.columns] = goal.weights
        aiming = replace(model, matrix=replace(money, cost=weights, offset=0.0))
        share = clock.share(1 / (len(model.goals) - done))
        aiming, least = solve_proved(aiming, share, _GAP, Progress(), least if done else None)
        model = replace(aiming, matrix=replace(aiming.matrix, cost=money.cost, offset=money.offset))
        if not least.status.solved:
            break
        ceiling = np.array([least.objective * (1 + 1e-12)])
        held = model.matrix.with_rows(sparse.csr_array(weights[None]), np.array([-np.inf]), ceiling)
        row = Family(np.array([held.row_lower.size - 1]), pd.DataFrame(index=[0]), Role.GOAL, True)
        model = replace(model, matrix=held, rows={**model.rows, f"{goal.name}_goal": row})
    return model, least
