"""The orders already placed: the latest version's, set against this case's receipts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.findings import Findings
from abasto.messages.spelling import unaccented
from abasto.rolling.goods import PLACE, arrivals, in_own_units, opening_stock
from abasto.rolling.matching import SLIVER, Line, Match, Matcher, Standing
from abasto.schema.placed import LISTED, MISSING, PLACED, STILL_MISSING

Place = tuple[str, str]


def reconcile(
    case: Case, before: Case, plan: Findings, frozen: date
) -> tuple[pd.DataFrame, Findings]:
    """The table `placed`, and what is left of `plan`'s production and purchases without it.

    `before` is the case that `plan` was made for. Periods before `frozen` are frozen.
    """
    known = before.placed if before.placed is not None else _receipts(before)
    orders = pd.concat([known, arrivals(before, plan)], ignore_index=True)
    receipts = _receipts(case)
    matches = list(_matches(case, _with_standing(case, orders, frozen), receipts, plan))
    of_order = np.array([order.index for order, _, _ in matches], dtype=np.int64)
    of_receipt = np.array([receipt.index for _, receipt, _ in matches], dtype=np.int64)
    quantity = np.array([match[2] for match in matches], dtype=float)
    share = np.bincount(of_order, quantity, len(orders)) / orders["quantity"]
    orders["left"] = (1 - share).where(share < 1 - SLIVER, 0.0)

    listed = receipts.take(of_receipt).reset_index(drop=True).assign(quantity=quantity)
    was = orders.take(of_order).reset_index(drop=True)
    amount = was["amount"] * quantity / was["quantity"]
    listed = listed.assign(kind=was["kind"], period=was["period"], amount=amount)
    listed["name"] = was["name"].fillna(listed["name"])
    rest = receipts["quantity"] - np.bincount(of_receipt, quantity, len(receipts))
    others = receipts.assign(quantity=rest)[rest > SLIVER * receipts["quantity"]]
    parts = (listed, others, _missing(case, orders))
    placed = pd.concat([PLACED.conform(part[PLACED.names]) for part in parts], ignore_index=True)
    left = {
        table: _left(plan[table], orders[orders["row"].notna() & (orders["kind"] == kind)])
        for table, kind in (("production", "production"), ("purchases", "purchase"))
    }
    return placed, Findings(left)


def _receipts(case: Case) -> pd.DataFrame:
    rows = in_own_units(case, "receipts").dropna(subset="period")
    rows = rows.assign(name=rows["supplier"], arrives=rows["period"], kind="receipt", state=LISTED)
    return PLACED.conform(rows[[n for n in PLACED.names if n not in ("period", "amount")]])


def _with_standing(case: Case, orders: pd.DataFrame, frozen: date) -> pd.DataFrame:
    start, second = case.settings.calendar.first_day([0, 1])
    is_planned = orders["state"].isna() & (orders["period"] >= start)
    signs = {
        Standing.NOW: is_planned & (orders["period"] < max(second, np.datetime64(frozen))),
        Standing.LATER: is_planned,
        Standing.PAST: orders["arrives"] < start,
        Standing.MISSED: orders["state"].isin([MISSING, STILL_MISSING]),
    }
    standing = np.select(list(signs.values()), [s.value for s in signs], Standing.DUE.value)
    return orders.assign(standing=standing)


def _matches(
    case: Case, orders: pd.DataFrame, receipts: pd.DataFrame, plan: Findings
) -> Iterator[Match]:
    if receipts.empty:
        return
    orders = orders[orders["item"].isin(receipts["item"]) & (orders["quantity"] > 0)]
    ordered, surplus = _lines(case, orders), _surplus(case, plan)
    slip = 7 if case.settings.period == "day" else 2
    for place, lines in _lines(case, receipts).items():
        yield from Matcher(ordered[place], lines, surplus.get(place, 0.0), slip).matches()


def _lines(case: Case, rows: pd.DataFrame) -> dict[Place, list[Line]]:
    """A supplier that the case does not list may be one of them, spelt otherwise, or a site."""
    suppliers = {_folded(name) for name in case["suppliers"]["supplier"].dropna().unique()}
    rows = rows.assign(t=case.settings.calendar.position(rows["arrives"]))
    lines = defaultdict(list)
    for row in rows.reset_index(names="index").to_dict("records"):
        order = row["order"] if pd.notna(row["order"]) else None
        name = _folded(row["name"]) if row["kind"] in ("purchase", "receipt") else None
        line = Line(row["index"], row["t"], row["quantity"], order, None, row["kind"])
        standing = Standing(row.get("standing", Standing.DUE.value))
        known = name if name in suppliers else None
        lines[row["item"], row["site"]].append(replace(line, supplier=known, standing=standing))
    return lines


def _folded(name: Any) -> str | None:
    return unaccented(name).strip() if isinstance(name, str) else None


def _surplus(case: Case, plan: Findings) -> dict[Any, float]:
    """The opening stock less what the latest version expected, where it covers the eve."""
    levels = plan["stock_levels"]
    levels = levels[levels["period"] == case.settings.calendar.first_day([-1])[0]]
    if levels.empty:
        return {}
    expected = levels.assign(quantity=-levels["quantity"])
    parts = (opening_stock(case), in_own_units(case, "stock_lots"), expected)
    stock = pd.concat(part[[*PLACE, "quantity"]] for part in parts)
    return stock.groupby(PLACE)["quantity"].sum().to_dict()


def _missing(case: Case, orders: pd.DataFrame) -> pd.DataFrame:
    """What was placed and has yet to arrive, but is in no receipt."""
    start = case.settings.calendar.dates[0]
    is_placed = orders["state"].notna() | (orders["period"] < start)
    rows: pd.DataFrame = orders[is_placed & (orders["arrives"] >= start) & (orders["left"] > 0)]
    state = np.where(rows["state"].isin([MISSING, STILL_MISSING]), STILL_MISSING, MISSING)
    return rows.assign(state=state, **{c: rows[c] * rows["left"] for c in ("quantity", "amount")})


def _left(decisions: pd.DataFrame, orders: pd.DataFrame) -> pd.DataFrame:
    """A run is under way as far as its main output is in receipts."""
    main = orders[orders["main"].astype(bool)]
    share = np.ones(len(decisions))
    share[main["row"].to_numpy(dtype=int)] = main["left"].to_numpy()
    scaled = decisions.columns.intersection(["quantity", "amount", "order_quantity"])
    less = {c: decisions[c].where(share == 1, (decisions[c] * share).round(9)) for c in scaled}
    return decisions.assign(**less)[share > 0]
