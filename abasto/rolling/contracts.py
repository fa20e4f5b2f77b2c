"""A contract is met by the order that is already in receipts."""

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.terms import spelt_out
from abasto.case.timeline import NO_ROW
from abasto.rolling.matching import SLIVER
from abasto.schema import INPUTS
from abasto.schema.placed import LISTED

_OFFER = ["supplier", "item", "period"]


def less_placed(case: Case) -> Case:
    """The case with what is already ordered taken off that period's contract and capacity."""
    if case.placed is None or not (case["suppliers"]["contract_quantity"] > 0).any():
        return case
    placed = case.placed[(case.placed["kind"] == "purchase") & (case.placed["state"] == LISTED)]
    ordered = placed.rename(columns={"name": "supplier"}).groupby(_OFFER)[["quantity"]].sum()
    offers = spelt_out(case, "suppliers").merge(ordered.reset_index(), on=_OFFER)
    offers = offers[offers["contract_quantity"] > 0]
    if offers.empty:
        return case
    taken, cells = offers["quantity"] / offers.get("size", 1.0), offers[_OFFER]
    for column in ("contract_quantity", "capacity"):
        left = offers[column] - taken
        cells[column] = left.mask(left < SLIVER * offers["contract_quantity"], 0.0)

    rows, exists = case["suppliers"].copy(), offers["dated_row"] != NO_ROW
    for column in ("contract_quantity", "capacity"):
        rows.loc[offers["dated_row"][exists], column] = np.asarray(cells[column][exists])
    sources = case.sources("suppliers").array.take(offers["undated_row"][~exists].to_numpy())
    added = INPUTS["suppliers"].conform(cells[~exists].assign(made_by=sources))
    return case.with_tables(suppliers=pd.concat([rows, added]))
