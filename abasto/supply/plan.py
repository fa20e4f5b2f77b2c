"""From a case to its best plan."""

from dataclasses import dataclass
from pathlib import Path

from abasto import solver
from abasto.case import Case
from abasto.context import Context
from abasto.findings import Findings
from abasto.solver import Solution, Status
from abasto.supply.model import Family, SupplyModel
from abasto.supply.results import result_tables
from abasto.supply.rules import build_model


@dataclass(frozen=True)
class SupplyPlan:
    """`solution` is in the terms of `model.matrix`, which minimises cost less revenue.

    Only a linear programme has duals and a basis. They are those of its first optimum, and the
    values may be those of an equally good plan that acts later.
    """

    findings: Findings
    model: SupplyModel
    solution: Solution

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
    model = build_model(case)
    solution = solver.solve(model.matrix, case.settings.time_limit, case.settings.gap)
    return SupplyPlan(Findings(result_tables(model, solution)), model, solution)


def _names(families: dict[str, Family]) -> list[str]:
    return [f"{name}_{n}" for name, family in families.items() for n in range(family.index.size)]
