"""What a longer shelf life is worth, or customers who ask for less of it.

A life changes the model's shape, so it has no dual. The case is planned again with the life one
period easier, and the gain is spread over the days that this takes.
"""

from typing import Any

import numpy as np
import pandas as pd

from abasto.case.cells import cells, subject
from abasto.case.terms.days import least_days_of_life, most_lead_days
from abasto.messages.language import Text
from abasto.sensitivity.held_plan import NIL, HeldPlan
from abasto.sensitivity.money import money
from abasto.sensitivity.replanning import Replanner
from abasto.solver import Floats
from abasto.supply.model import Role

_MOST_TRIED = 10

_LONGER = Text(
    "Raise {what} from {now} to {then} days: it is worth {worth}.",
    "Aumente {what} de {now} a {then} días: vale {worth}.",
)
_SHORTER = Text(
    "Lower {what} from {now} to {then} days: it is worth {worth}.",
    "Reduzca {what} de {now} a {then} días: vale {worth}.",
)


def shelf_lives(held: HeldPlan, replanner: Replanner) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows for `shadow_prices`, and for `advice`. A life that was not tried has no gain."""
    lives, period = held.plan.model.network.lives, held.case.settings.period
    items, pressure = held.case["items"], _pressure(held)
    longer = [least_days_of_life(life + 1, period) for life in lives.life]
    shorter = [most_lead_days(required - 1, period) for required in lives.required]
    rows = pd.concat(
        cells(held.case, "items", column, items[chosen]).assign(then=np.array(then)[chosen])
        for column, then, chosen in (
            ("shelf_life_days", longer, np.isfinite(lives.life)),
            ("min_life_days", shorter, lives.required > 0),
        )
    )
    # With no dual on its cohorts, only other setups or orders could make an easier life pay.
    may_pay = lives.expiring & ((pressure > NIL) | held.may_differ)
    limits: list[dict[Any, Any]] = []
    advice = []
    for item in rows.index[np.argsort(-pressure[rows.index], kind="stable")].unique():
        for cell in rows.loc[[item]].to_dict("records"):
            tries = may_pay[item] and len(limits) < _MOST_TRIED and not replanner.out_of_time
            found = _tried(held, replanner, item, cell) if tries else {}
            gain = {"gain": np.nan if may_pay[item] else 0.0, "confirmation": "unconfirmed"}
            limits.append({**cell, **gain, "exact": not may_pay[item], **found})
            if found.get("worth", 0) > NIL * max(1.0, 0.01 * abs(held.profit)):
                advice.append(_advice(held, limits[-1]))
    table = pd.DataFrame(limits).drop(columns=["then", "worth"], errors="ignore")
    return table, pd.DataFrame(advice)


def _pressure(held: HeldPlan) -> Floats:
    """For each item, how much money the duals of its cohorts stand for."""
    model, optimum = held.plan.model, held.programme.optimum
    pressure = np.zeros(len(model.network.tables.items))
    if "cohort" in model.rows:
        goods = model.columns_of(Role.STOCK, Role.MOVE)
        size = np.bincount(model.key("i")[goods] + 1, optimum.values[goods], pressure.size + 1)[1:]
        for family in ("kept", "sent", "sold", "cohort"):
            rows = model.rows[family]
            duals = np.abs(optimum.duals[held.programme.columns + rows.index])
            pressure += np.bincount(rows.keys["i"], duals, pressure.size) * np.maximum(size, 1)
    return pressure


def _tried(held: HeldPlan, replanner: Replanner, item: int, cell: dict[Any, Any]) -> dict[str, Any]:
    items, step = held.case["items"].copy(), cell["then"] - cell["value"]
    items.loc[item, cell["input"].split(".")[1]] = cell["then"]
    found, is_real = replanner.anew(held.case.with_tables(items=items))
    if not found.status.solved:
        return {}
    gain, ends = found.change / step + 0.0, sorted((cell["value"], cell["then"]))
    figures = {"gain": gain, "valid_from": ends[0], "valid_to": ends[1]}
    if is_real and not found.conclusive:
        return {**figures, "confirmation": "inconclusive"}
    confirmed = {"confirmation": "confirmed", "confirmed_gain": gain, "confirmed_step": step}
    return {**figures, "worth": found.change, "exact": is_real, **(confirmed if is_real else {})}


def _advice(held: HeldPlan, row: dict[Any, Any]) -> dict[Any, Any]:
    change = row["then"] - row["value"]
    said = (_LONGER if change > 0 else _SHORTER)(
        what=subject(held.case, row),
        now=row["value"],
        then=row["then"],
        worth=money(held.case, row["worth"]),
    )
    kept = {name: row[name] for name in ("input", "item", "source", "gain", "worth")}
    return {**kept, "change": change, "message": said.en, "message_es": said.es}
