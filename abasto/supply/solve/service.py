"""Safety stocks that come from a service level: reached as early as they can be, at any cost."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from abasto.runtime.context import Progress
from abasto.solver import Solution
from abasto.supply.model import Family, Role, SupplyModel
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.proof import solve_proved

_GAP = 1e-4


def with_service_goal(model: SupplyModel, clock: Clock) -> tuple[SupplyModel, Solution]:
    """The model with one more row, Σ weight × below_service ≤ its least, and a plan that meets it.

    A shortfall counts as a share of its safety stock, and for more the earlier it is.
    """
    matrix, below = model.matrix, model.columns["below_service"]
    target = matrix.row_lower[model.rows["service"].index]
    horizon = model.network.tables.horizon
    weights = np.zeros(matrix.cost.size)
    weights[below.index] = (2 - below.keys["t"] / horizon) * np.median(target) / target
    shortfall = replace(model, matrix=replace(matrix, cost=weights, offset=0.0))
    shortfall, least = solve_proved(shortfall, clock, _GAP, Progress(), None)
    if not least.status.solved:
        return model, least
    ceiling = np.array([least.objective * (1 + 1e-12)])
    matrix = replace(matrix, a=shortfall.matrix.a)
    matrix = matrix.with_rows(sparse.csr_array(weights[None]), np.array([-np.inf]), ceiling)
    goal = Family(
        np.array([matrix.row_lower.size - 1]), pd.DataFrame(index=[0]), Role.LIMIT, coupling=True
    )
    return replace(model, matrix=matrix, rows={**model.rows, "service_goal": goal}), least
