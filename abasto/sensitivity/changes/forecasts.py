"""How a what-if's changes and the forecasts affect one another."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from abasto.case import Case
from abasto.findings import Findings
from abasto.schema import INPUTS
from abasto.sensitivity.changes.applying import AWAITED, apply_changes
from abasto.sensitivity.changes.change import FORECAST, Change

Fill = Callable[[Case], tuple[Case, Findings]]

# The cells that forecasts write, and the ones besides the histories that they read.
_FILLED = {("demand", "quantity"), ("suppliers", "capacity")}
_READ = {
    ("settings", "horizon"),
    ("settings", "forecast_method"),
    ("items", "forecast_method"),
    ("items", "whole_units"),
    ("demand", "confirmed"),
    ("demand", "minimum"),
    ("stock", "service_level"),
}


def changed_case(
    clean: Case, filled: Case, changes: list[Change], fill: Fill
) -> tuple[Case, Findings]:
    """The what-if's case with its forecasts in, and those forecasts if they were made anew."""
    if not any(_moves_forecasts(clean, change) for change in changes):
        return apply_changes(filled, changes), Findings()
    start = replace(awaiting_forecasts(clean), commitments=filled.commitments)
    # Scaling and adding wait for the forecasts. The sets among them are then repeated, in order,
    # so that each still overrules what came before it.
    first = [c for c in changes if c.how in ("set", "insert") or not _on_filled_cell(c)]
    refilled, forecasts = fill(apply_changes(start, first))
    repeated = [again for change in changes for again in _after_forecast(change)]
    return apply_changes(refilled, repeated), forecasts


def awaiting_forecasts(case: Case) -> Case:
    """The case with a blank undated demand row for each item and site that will be forecast."""
    if not case.has("sales_history"):
        return case
    demand, keys = case["demand"], ["item", "site"]
    series = case["sales_history"][keys].drop_duplicates()
    undated = pd.MultiIndex.from_frame(demand.loc[demand["period"].isna(), keys])
    lacking = series[~pd.MultiIndex.from_frame(series).isin(undated)].assign(made_by=AWAITED)
    return case.with_tables(demand=pd.concat([demand, INPUTS["demand"].conform(lacking)]))


def _on_filled_cell(change: Change) -> bool:
    return (change.table, change.column) in _FILLED


def _asks_for_forecast(change: Change) -> bool:
    blank = change.table == "demand" and change.value is None
    return _on_filled_cell(change) and (blank or change.value == FORECAST)


def _moves_forecasts(clean: Case, change: Change) -> bool:
    if change.table in ("sales_history", "supply_history") or _asks_for_forecast(change):
        return True
    if change.table == "stock" and "service_level" in (change.column, *change.where):
        return True
    if not (clean.has("sales_history") or clean.has("supply_history")):
        return False
    if change.how == "insert" and change.table in ("demand", "suppliers"):
        return change.table == "demand" or FORECAST in change.where.values()
    if clean["stock"]["service_level"].notna().any() and (
        change.column == "lead_time" or change.how == "insert"
    ):
        return True  # a safety stock covers the time that it takes to restock
    return (change.table, change.column) in _READ


def _after_forecast(change: Change) -> list[Change]:
    """What must be done again, or for the first time, once the forecasts are in."""
    if change.how != "insert":
        return [change] if _on_filled_cell(change) and not _asks_for_forecast(change) else []
    keys = {*INPUTS[change.table].keys, "period"}
    where = {name: value for name, value in change.where.items() if name in keys}
    return [
        replace(change, how="set", where=where, column=column, value=change.where[column])
        for table, column in _FILLED
        if table == change.table and change.where.get(column) not in (None, FORECAST)
    ]
