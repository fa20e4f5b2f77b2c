"""Forecasts into the plan: demand, suppliers' capacity and the stock for a service level."""

from dataclasses import replace

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings, gather
from abasto.case.look_ahead import extended
from abasto.case.terms import spelt_out
from abasto.case.timeline import NO_ROW, by_period, giving_row
from abasto.forecast.following import followers
from abasto.forecast.forecasting import SALES, SUPPLY, forecast_table, whole_items
from abasto.forecast.histories import Key, keys_of
from abasto.forecast.safety import service_stocks
from abasto.runtime.context import Context
from abasto.schema import INPUTS

MADE_BY = "forecast"
_PLACE = ["item", "site"]


def fill_case(case: Case, context: Context) -> tuple[Case, Findings]:
    if not case.has("items"):
        return case, Findings()
    longer, sales = _fill_sales(extended(case), context)
    longer, supply = _fill_capacity(longer, context)
    found = gather([sales, supply])
    if not case.settings.look_ahead:
        return longer, found
    # The case keeps its rows for the look-ahead; the forecasts that are published do not.
    end, tables = case.settings.calendar.first_day([case.settings.horizon])[0], dict(found.tables)
    for name in {"forecasts", "supply_forecasts"} & set(tables):
        tables[name] = tables[name][tables[name]["period"] < end]
    filled = replace(longer, settings=case.settings).with_tables(
        exchange_rates=case["exchange_rates"]
    )
    return filled, Findings(tables, found.problems)


def _fill_sales(case: Case, context: Context) -> tuple[Case, Findings]:
    if not case.has(SALES):
        return case, Findings()
    periods = pd.DataFrame({"period": case.settings.calendar.dates})
    places = pd.concat([case[SALES][_PLACE], followers(case)[_PLACE].astype("str")])
    demand = places.drop_duplicates().merge(periods, how="cross")
    demand = demand.merge(spelt_out(case, "demand"), how="left", on=[*_PLACE, "period"])
    blank = demand[demand["quantity"].isna()]
    stock = by_period(case, "stock")
    served = stock[stock["service_level"] > 0]
    wanted: set[Key] = {*keys_of(blank, _PLACE).unique(), *keys_of(served, _PLACE).unique()}
    if not wanted:
        return case, Findings()
    made = forecast_table(case, SALES, wanted, context)
    if not made.outcomes:
        return case, made.findings

    whole, forecasts = whole_items(case), made.findings["forecasts"]
    blank = _with_forecast(blank, forecasts, _PLACE)
    typed, size = blank[["confirmed", "minimum"]].max(axis=1).fillna(0), _size(blank)
    firm = typed * size
    firm = firm.where(~blank["item"].isin(whole), np.ceil(firm.round(9)))
    blank["planned"] = np.maximum(blank["forecast"], firm)
    # Converting there and back must not leave it a hair under its own minimum.
    filled = _write(case, "demand", "quantity", blank, typed.clip(lower=blank["planned"] / size))

    served = served[keys_of(served, _PLACE).isin(list(made.outcomes))]
    if len(served):
        stocks = service_stocks(case, served, made.outcomes)
        stocks = np.where(served["item"].isin(whole), np.ceil(stocks.round(9)), stocks)
        filled = _write(filled, "stock", "service_stock", served, pd.Series(stocks))

    planned = forecasts.drop(columns="planned").merge(
        blank[[*_PLACE, "period", "planned"]], how="left"
    )
    return filled, Findings({**made.findings.tables, "forecasts": planned}, made.findings.problems)


def _fill_capacity(case: Case, context: Context) -> tuple[Case, Findings]:
    if not case["suppliers"]["capacity_forecast"].any():
        return case, Findings()
    offers, keys = spelt_out(case, "suppliers"), INPUTS["suppliers"].keys
    # A figure wins, unless it is the undated row's and this period's own row says forecast.
    figure = giving_row(case, "suppliers", offers, "capacity")
    word = giving_row(case, "suppliers", offers, "capacity_forecast")
    given = offers["capacity"].notna() & ((figure == word) | (figure == offers["dated_row"]))
    asking = offers[offers["capacity_forecast"].fillna(False) & ~given]
    if asking.empty:
        return case, Findings()
    made = forecast_table(case, SUPPLY, set(keys_of(asking, keys)), context)
    asking = _with_forecast(asking, made.findings["supply_forecasts"], keys)
    capacity = asking["forecast"] / _size(asking)
    return _write(case, "suppliers", "capacity", asking, capacity), made.findings


def _size(rows: pd.DataFrame) -> "pd.Series[float] | float":
    """A forecast is in the item's own unit, and is written in that of its row."""
    return rows["size"].fillna(1) if "size" in rows else 1.0


def _with_forecast(rows: pd.DataFrame, forecasts: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Those of `rows` that have a forecast, with it as a further column."""
    figures = forecasts[[*keys, "period"]].assign(forecast=forecasts["quantity"])
    return rows.merge(figures, on=[*keys, "period"])


def _write(
    case: Case, table: str, column: str, cells: pd.DataFrame, values: "pd.Series[float]"
) -> Case:
    """Puts each value in its period's dated row, which is added where there is none.

    `cells` are rows of `by_period`; `dated_row` is blank where the key has no row at all.
    """
    if cells.empty:
        return case
    rows, figures = case[table].copy(), values.to_numpy()
    dated = cells["dated_row"].fillna(NO_ROW).to_numpy(dtype=np.int64)
    exists = dated != NO_ROW
    rows.loc[rows.index[dated[exists]], column] = figures[exists]
    if column != "service_stock":  # that row's own figures are still the planner's
        rows.loc[rows.index[dated[exists]], "made_by"] = MADE_BY
    added = cells.loc[~exists, [*INPUTS[table].keys, "period"]]
    added = added.assign(**{column: figures[~exists]}, made_by=MADE_BY)
    return case.with_tables(**{table: pd.concat([rows, INPUTS[table].conform(added)])})
