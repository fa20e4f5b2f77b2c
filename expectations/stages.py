"""The faults that only a later stage can judge, asked for before anything is solved."""

from abasto.dispatch.problems import dispatch_problems
from abasto.problems import Problem
from abasto.schema import INPUTS, dispatch
from abasto.sensitivity.changes import scenario_problems
from expectations.survey import Survey


def stage_problems(survey: Survey) -> list[Problem]:
    """A stage that reads a table with errors would only repeat them, so it is not asked."""
    problems = []
    if survey.faulty.isdisjoint({"settings", *(table.name for table in dispatch.TABLES)}):
        problems += dispatch_problems(survey.case)
    if survey.faulty.isdisjoint(_read_by_what_ifs(survey)):
        problems += scenario_problems(survey.case)
    return problems


def _read_by_what_ifs(survey: Survey) -> set[str]:
    tables = {"settings", "scenarios", "cash_flows", "baseline"}
    if survey.case.has("scenarios"):
        changed = set(survey.case["scenarios"]["table"]) & set(INPUTS)
        targets = (t for table in changed for c in INPUTS[table].columns for t in c.refers_to)
        tables |= {"sales_history", "supply_history", *changed, *(t.split(".")[0] for t in targets)}
    return tables
