"""The cell: one figure of the planner's data, which every answer points at."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from abasto.case import Case
from abasto.case.timeline import giving_row
from abasto.messages.language import Message, Text
from abasto.schema import INPUTS, LIMITS

LANE_ARROW = " → "
_NAMED_BY = (
    "supplier",
    "resource",
    "recipe",
    "order_id",
    "vehicle",
    "bay",
    "key",
    "category",
    "currency",
    "family",
)
_AT = Text(" at {site}", " en {site}")
_CARRYING = Text(" for {item}", " para {item}")


@dataclass(frozen=True, slots=True)
class Cell:
    """One figure in one period. In a result table, each field is a column."""

    input: str  # "suppliers.capacity"
    name: str | None = None
    item: str | None = None
    site: str | None = None
    period: date | None = None
    source: str | None = None


def cells(case: Case, table: str, column: str, rows: pd.DataFrame) -> pd.DataFrame:
    """The fields of `Cell` and the `value`, for `column` in each of `rows`.

    `rows` are rows of `by_period(case, table)` or, with their own index, of `case[table]`. A lane
    is named "origin → destination", and its site is the destination.
    """
    schema = INPUTS[table]
    given = giving_row(case, table, rows, column) if "dated_row" in rows else rows.index.to_numpy()
    named_by = next((name for name in _NAMED_BY if name in schema.keys), None)
    name = rows[named_by] if named_by else None
    if table == "sales_orders":
        name = rows["order"]
    if table == "lanes":
        name = rows["origin"] + LANE_ARROW + rows["destination"]
    fields = {
        "input": f"{table}.{column}",
        "name": name,
        "item": rows.get("item"),
        "site": rows.get("destination" if table == "lanes" else "site"),
        "period": rows.get("period"),
        "source": case.sources(table).array.take(given),
        "value": rows[column],
    }
    return pd.DataFrame(fields, index=rows.index)


def subject(case: Case, cell: Mapping[Hashable, Any]) -> Message:
    """A limit's cell in a sentence. The site goes unsaid when there is only one."""
    at = _AT(site=cell["site"]) if len(case["sites"]) > 1 else ""
    carrying = _CARRYING(item=cell["item"]) if pd.notna(cell["item"]) else ""
    text = LIMITS[cell["input"]].subject
    return text(name=cell["name"], item=cell["item"], at=at, carrying=carrying)


def unit_of(case: Case, cell: Mapping[Hashable, Any]) -> str | None:
    """The unit of a limit's cell: its row's, else its item's. Runs, volumes and days have none."""
    table, column = cell["input"].split(".")
    if table in ("budgets", "supplier_terms"):
        return case.settings.currency
    if table not in ("resources", "suppliers", "stock", "stock_lots", "demand", "receipts"):
        return None
    rows, own = case[table], case["items"].loc[case["items"]["item"] == cell["item"], "unit"]
    for key in INPUTS[table].keys:
        rows = rows[rows[key] == cell[key if key in ("item", "site") else "name"]]
    if INPUTS[table].timed:
        rows = pd.concat([rows[rows["period"] == cell["period"]], rows[rows["period"].isna()]])
    if table == "resources":
        own = case[table].loc[case[table]["resource"] == cell["name"], "unit"]
    return next(
        iter(pd.concat([rows["unit"], own] if INPUTS[table][column].measure else [own]).dropna()),
        None,
    )
