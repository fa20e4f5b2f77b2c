"""The faults that only a later stage can judge, asked for before anything is solved."""

from abasto.case import Case
from abasto.dispatch.problems import dispatch_problems
from abasto.messages.problems import InvalidCase, Problem
from abasto.schema import INPUTS, dispatch
from expectations.survey import Survey
from expectations.what_ifs import scenario_problems


def stage_problems(survey: Survey) -> list[Problem]:
    """A stage that reads a table with errors would only repeat them, so it is not asked."""
    problems = []
    if survey.faulty.isdisjoint({"settings", *(table.name for table in dispatch.TABLES)}):
        problems += dispatch_problems(survey.case)
    if survey.faulty.isdisjoint(_read_by_what_ifs(survey)):
        problems += scenario_problems(survey.case)
    if survey.case.has("items") and not survey.faulty:
        problems += _size_problems(survey.case)
    return problems


def _size_problems(case: Case) -> list[Problem]:
    """Decisions are counted only if there could be too many, as counting them takes seconds."""
    from abasto.supply.network.size import MOST_DECISIONS, table_size
    from abasto.supply.rules import network_of  # loads the solver

    items, sites = len(case["items"]), len(case["sites"])
    offers = len(case["suppliers"].drop_duplicates(["supplier", "item"]))
    lanes = case["lanes"].drop_duplicates(["origin", "destination", "item"])
    transfers = lanes.loc[lanes["origin"].isin(case["sites"]["site"]), "item"]
    routes = int(transfers.notna().sum()) + items * int(transfers.isna().sum())
    at_most = ((offers + items) * sites + routes) * case.settings.horizon + table_size(case)
    if at_most > MOST_DECISIONS:
        try:
            network_of(case)
        except InvalidCase as refusal:
            return list(refusal.problems)
    return []


def _read_by_what_ifs(survey: Survey) -> set[str]:
    tables = {"settings", "scenarios", "cash_flows", "baseline"}
    if survey.case.has("scenarios"):
        changed = set(survey.case["scenarios"]["table"]) & set(INPUTS)
        targets = (t for table in changed for c in INPUTS[table].columns for t in c.refers_to)
        tables |= {"sales_history", "supply_history", *changed, *(t.split(".")[0] for t in targets)}
    return tables
