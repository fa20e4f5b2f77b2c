"""Tiny cases, planned and checked. In the CSV text, `;` ends a row."""

from abasto.runtime.context import Context
from abasto.supply import plan_supply
from abasto.supply.check import check_plan
from tests.cases import make_case


def tiny(horizon=1, settings=None, **tables):
    tables.setdefault("items", "item;a")
    texts = {name: text.replace(";", "\n") for name, text in tables.items()}
    return make_case({"horizon": horizon, "gap": 0, **(settings or {})}, **texts)


def planned(case):
    plan = plan_supply(case, Context())
    if plan.status.solved:
        assert not check_plan(case, plan.findings)
    return plan


def plan(horizon=1, **tables):
    return planned(tiny(horizon, **tables))


def profit(plan):
    assert plan.status == "optimal"
    return plan.findings["plans"]["profit"].item()


def costs(plan):
    totals = plan.findings["costs"].groupby("category")["amount"].sum()
    return totals[totals != 0].round(6).to_dict()


def monthly(plan, table, column="quantity", **where):
    """The column's total in each period, over the rows that match."""
    rows = plan.findings[table]
    for name, value in where.items():
        rows = rows[rows[name] == value]
    totals = rows.groupby("period")[column].sum()
    dates = plan.model.network.tables.case.settings.calendar.dates
    return totals.reindex(dates, fill_value=0).round(9).tolist()
