"""What a row's currency is worth in the case's."""

import numpy as np
import numpy.typing as npt
import pandas as pd

from abasto.case import Case
from abasto.case.timeline import NO_ROW, by_period


def own_currency(case: Case) -> str | None:
    """The setting. Without it, the only currency that rows name and that has no rate."""
    if case.settings.currency:
        return case.settings.currency
    named = {
        currency.upper()
        for rows in case.tables.values()
        if "currency" in rows
        for currency in rows["currency"].dropna().unique()
    }
    named -= set(case["exchange_rates"]["currency"].str.upper())
    return named.pop() if len(named) == 1 else None


def rates(case: Case, currencies: "pd.Series[str]", t: npt.ArrayLike) -> pd.DataFrame:
    """For each currency in its period: its `rate`, and its `rate_row` in `by_period`'s table.

    The case's own has the rate 1 and `NO_ROW`. One with no rate in that period has NaN.
    """
    found = pd.DataFrame({"rate": 1.0, "rate_row": NO_ROW}, index=currencies.index)
    if not currencies.notna().any():
        return found
    wanted = pd.DataFrame({"currency": currencies.str.upper(), "t": np.asarray(t)})
    foreign = wanted["currency"].notna() & (
        wanted["currency"] != (own_currency(case) or "").upper()
    )
    known = by_period(case, "exchange_rates").reset_index(names="rate_row")
    known = known.assign(currency=known["currency"].str.upper()).drop_duplicates(["currency", "t"])
    each = wanted[foreign].merge(known, how="left")
    found.loc[foreign, "rate"] = each["rate"].to_numpy()
    found.loc[foreign, "rate_row"] = each["rate_row"].fillna(NO_ROW).to_numpy(dtype=np.int64)
    return found
