"""What each supply of a plan is for, and the day's work that follows from it."""

import pandas as pd

from abasto.case.findings import Findings
from abasto.pegging.actions import actions
from abasto.pegging.flows import Flows
from abasto.pegging.outlook import Outlook
from abasto.pegging.pegs import pegging, pegs
from abasto.supply import SupplyPlan


def peg(plan: SupplyPlan) -> Findings:
    """`pegging` and `actions`, for a solved plan. A supply may serve the look-ahead."""
    flows = Flows(plan.model, plan.solution.values)
    if flows.matches.empty:
        return Findings({"pegging": pd.DataFrame(), "actions": pd.DataFrame()})
    pegged = pegs(flows)
    todo = actions(Outlook(flows, pegged), plan.findings["purchases"])
    return Findings({"pegging": pegging(pegged), "actions": todo})
