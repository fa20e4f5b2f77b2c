"""Planning and analysing test cases, and planning them again with one cell changed."""

import pandas as pd

from abasto.case.findings import Findings
from abasto.case.timeline import by_period
from abasto.runtime.context import Context
from abasto.schema import INPUTS
from abasto.sensitivity import analyse
from abasto.supply import plan_supply


def analysed(case, forecasts=None):
    return analyse(case, plan_supply(case, Context()), forecasts or Findings(), Context())


def profit(case):
    """NaN if there is no plan."""
    return -plan_supply(case, Context()).solution.objective


def cell(table, input, **fields):
    """The one row of a result table for this cell."""
    rows = table[table["input"] == input]
    for name, value in fields.items():
        rows = rows[rows[name] == value]
    assert len(rows) == 1
    return rows.iloc[0]


def with_cell(case, row, value):
    """The case with the cell of a result row at `value`. It uses none of the analysis's code."""
    table, column = row["input"].split(".")
    schema = INPUTS[table]
    rows = by_period(case, table)[schema.names] if schema.timed else case[table].copy()
    names = (
        rows["origin"] + " → " + rows["destination"] if table == "lanes" else rows[schema.keys[0]]
    )
    hit = names == row["name"] if pd.notna(row["name"]) else pd.Series(True, rows.index)
    for field in ("item", "site", "period"):
        if field in rows and pd.notna(row[field]):
            hit &= rows[field] == row[field]
    assert hit.sum() == 1
    rows.loc[hit, column] = value
    return case.with_tables(**{table: rows})
