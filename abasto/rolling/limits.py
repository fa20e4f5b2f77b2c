"""A purchase that is already in receipts counts towards the limits of the period that placed it."""

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.terms import spelt_out
from abasto.case.timeline import NO_ROW
from abasto.rolling.matching import SLIVER
from abasto.schema import INPUTS
from abasto.schema.placed import LISTED

# Each table's limits, and the figure of a purchase that they are on.
_LIMITS = {
    "suppliers": ("quantity", ["contract_quantity", "min_order", "capacity"]),
    "supplier_terms": ("amount", ["min_order_value"]),
    "budgets": ("amount", ["purchases"]),
}


def less_placed(case: Case) -> Case:
    """The case with what is already ordered taken off each of those limits."""
    if case.placed is None:
        return case
    placed = case.placed[(case.placed["kind"] == "purchase") & (case.placed["state"] == LISTED)]
    placed = placed[placed["period"] >= case.settings.calendar.dates[0]]
    for table in _LIMITS:
        if len(placed) and case.has(table):
            case = _less(case, table, placed.rename(columns={"name": "supplier"}))
    return case


def _less(case: Case, table: str, placed: pd.DataFrame) -> Case:
    (figure, columns), keys = _LIMITS[table], [*INPUTS[table].keys, "period"]
    ordered = placed.groupby(keys)[figure].sum().rename("taken").reset_index()
    limits = spelt_out(case, table).merge(ordered, on=keys)
    limits = limits[(limits[columns] > 0).any(axis=1)]
    if limits.empty:
        return case
    taken, cells = limits["taken"] / limits.get("size", 1.0), limits[keys]
    rows, exists = case[table].copy(), limits["dated_row"] != NO_ROW
    for column in columns:
        left = limits[column] - taken
        noise = SLIVER * limits[column] if column == "contract_quantity" else 1e-9 * taken
        cells[column] = left.mask(left < noise, 0.0)
        rows.loc[limits["dated_row"][exists], column] = np.asarray(cells[column][exists])
    sources = case.sources(table).array.take(limits["undated_row"][~exists].to_numpy())
    added = INPUTS[table].conform(cells[~exists].assign(made_by=sources))
    return case.with_tables(**{table: pd.concat([rows, added])})
