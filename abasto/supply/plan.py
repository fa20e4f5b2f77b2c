"""From a case to its best plan."""

import time
from dataclasses import dataclass
from pathlib import Path

from abasto import solver
from abasto.case import Case
from abasto.case.findings import Findings
from abasto.runtime.context import Context
from abasto.solver import Solution, Status
from abasto.supply.cautions import cautions
from abasto.supply.model import Family, SupplyModel
from abasto.supply.results import result_tables
from abasto.supply.rules import build_model
from abasto.supply.solve.clock import Clock
from abasto.supply.solve.goals import with_goals_held
from abasto.supply.solve.proof import solve_proved


@dataclass(frozen=True)
class SupplyPlan:
    """`solution` is in the terms of `model.matrix`, which minimises cost less revenue.

    Only a linear programme has duals and a basis. They are those of its first optimum, and the
    values may be those of an equally good plan that acts later.
    """

    findings: Findings
    model: SupplyModel
    solution: Solution
    seconds: float  # to build and solve

    @property
    def status(self) -> Status:
        return self.solution.status

    def write_mps(self, path: Path) -> None:
        """The model for another solver, with names such as buy_12 and balance_7."""
        names = _names(self.model.columns), _names(self.model.rows)
        solver.write_mps(self.model.matrix, path, *names)


def plan_supply(case: Case, context: Context, start: SupplyPlan | None = None) -> SupplyPlan:
    """The best plan that the time limit allows, for a case whose forecasts are filled in.

    A case with no plan gives its status, not an exception. `start` is the plan of a similar
    case, which may save time.
    """
    began, clock = time.monotonic(), Clock.of(case.settings.time_limit)
    model = build_model(case)
    hint = start.solution if start and _sizes(start.model) == _sizes(model) else None
    model, solution = _solve(model, clock, context, hint)
    findings = Findings(result_tables(model, solution), cautions(model, solution))
    return SupplyPlan(findings, model, solution, time.monotonic() - began)


def _solve(
    model: SupplyModel, clock: Clock, context: Context, start: Solution | None
) -> tuple[SupplyModel, Solution]:
    if model.goals:
        model, start = with_goals_held(model, clock.share(0.5))
        if not start.status.solved:
            return model, start
    gap = model.network.tables.case.settings.gap
    return solve_proved(model, clock, gap, context.progress, start)


def _sizes(model: SupplyModel) -> list[int]:
    return [family.index.size for family in model.columns.values()]


def _names(families: dict[str, Family]) -> list[str]:
    return [f"{name}_{n}" for name, family in families.items() for n in range(family.index.size)]
