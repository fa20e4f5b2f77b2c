"""Small weekly plans, pegged."""

from datetime import date, timedelta

import pandas as pd

from abasto.pegging import peg
from abasto.runtime.context import Context
from abasto.supply import plan_supply
from tests.cases import make_case

MONDAY = date(2027, 1, 4)


def pegged(horizon, settings=None, **tables):
    given = {"period": "week", "start": MONDAY, "horizon": horizon, **(settings or {})}
    plan = plan_supply(make_case(given, **tables), Context())
    assert plan.status.solved
    return peg(plan)


def week(number):
    return pd.Timestamp(MONDAY + timedelta(weeks=number - 1))


def pegs(found, item, *columns):
    """The item's quantities by these columns, with weeks from 1 and None for a blank."""

    def plain(cell):
        if isinstance(cell, pd.Timestamp):
            return (cell - week(1)).days // 7 + 1
        return None if pd.isna(cell) else cell

    sums = {}
    for row in found["pegging"].query("item == @item").to_dict("records"):
        key = tuple(plain(row[column]) for column in columns)
        sums[key] = sums.get(key, 0) + row["quantity"]
    return sums


def actions(found, kind):
    return list(found["actions"].query("action == @kind").itertuples())
