"""What to change in the goods that are on their way: expedite, postpone or cancel."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from abasto.case.terms import plain
from abasto.case.terms.days import DAYS_IN
from abasto.case.timeline import NO_ROW
from abasto.messages.language import Text
from abasto.pegging.lacks import Lacks
from abasto.pegging.outlook import NOISE, Action, Outlook
from abasto.solver import Floats
from abasto.supply.network.orders import in_horizon

_MUCH_LATER_DAYS, _MUCH_LATER_PERIODS = 7, 2
_WORTH_CUTTING = 0.1  # of a receipt

_EXPEDITE = Text(
    "It arrives in {arrives} and is needed on {day}; meanwhile {harm}.",
    "Llega en {arrives} y se necesita el {day}; mientras tanto {harm}.",
)
_PART_WILL_DO = Text("{reason} {quantity} would do.", "{reason} Basta con adelantar {quantity}.")
_POSTPONE = Text(
    "It arrives in {arrives} and is not needed until {day}.",
    "Llega en {arrives} y no se necesita hasta el {day}.",
)
_UNUSED = Text(
    "It arrives in {arrives}, and nothing needs it through {last}, where the plan ends.",
    "Llega en {arrives} y nada lo necesita hasta {last}, donde termina el plan.",
)
_SPOILS = Text(
    "It arrives in {arrives}, and {lost} would expire unused.",
    "Llega en {arrives} y vencería sin usarse: {lost}.",
)


def changes(outlook: Outlook) -> Iterator[Action]:
    """A receipt gets one line at most."""
    if not outlook.tables.case.has("receipts"):
        return
    hurried = dict(_expedited(outlook))
    yield from hurried.values()
    spare = outlook.flows.stock - outlook.floor
    typed = outlook.tables["receipts"]["undated_row"].to_numpy()
    # The latest first, as the stock that one gives up is no longer there to cover for another.
    for goods in reversed(outlook.goods("receipt", before=outlook.published)):
        if typed[goods.row] not in hurried and (action := _surplus(outlook, goods, spare)):
            yield action


def _expedited(outlook: Outlook) -> Iterator[tuple[int, Action]]:
    """Of all receipts, even those after the plan's end. The earliest cover a lack first."""
    tables, horizon, lacks = outlook.tables, outlook.horizon, Lacks(outlook)
    rows = plain(tables.case, "receipts")
    rows = rows.assign(
        t=tables.case.settings.calendar.position(rows["period"]),
        node=outlook.flows.network.nodes[
            tables.items.get_indexer(rows["item"]), tables.sites.get_indexer(rows["site"])
        ],
    ).reset_index(drop=True)
    rows = rows[(rows["t"] > 0) & (rows["node"] != NO_ROW) & (rows["quantity"] > 0)]
    covered: dict[int, float] = defaultdict(float)
    receipt: Any
    for receipt in rows.sort_values("t", kind="stable").itertuples():
        first = receipt.node * horizon
        before = slice(first, first + min(receipt.t, outlook.published))
        lacking = lacks.until_each_period(before) - covered[receipt.node]
        if lacking[-1] <= NOISE * min(receipt.quantity, covered[receipt.node]):
            continue
        t, part = int((lacking > 0).argmax()), min(lacking[-1], receipt.quantity)
        covered[receipt.node] += part
        harm, needed = lacks.worst(slice(first + t, before.stop)), outlook.date(t)
        reason = _EXPEDITE(arrives=outlook.period(receipt.t), day=needed, harm=harm)
        if part < receipt.quantity * (1 - _WORTH_CUTTING):
            reason = _PART_WILL_DO(reason=reason, quantity=outlook.measured(first, part))
        name = receipt.order if pd.notna(receipt.order) else None
        amount = outlook.price(first, receipt.supplier) * receipt.quantity
        yield (
            receipt.Index,
            Action("expedite", name, first, receipt.quantity, needed, amount, reason),
        )


def _surplus(outlook: Outlook, goods: Any, spare: Floats) -> Action | None:
    """`spare` is each slot's stock above its floor, and loses what the action gives up."""
    span, thrown = outlook.onwards(goods.slot), outlook.thrown_away(goods)
    used, arrives = outlook.first_use[goods.Index], outlook.period(goods.t)
    price = outlook.price(goods.slot, outlook.tables["receipts"]["supplier"].iloc[goods.row])

    def kept_for_safety(quantity: float) -> float:
        """The first period in which the safety stock counts on this much of it."""
        held = (quantity - thrown.cumsum()).clip(0)
        needed = (outlook.floor[span] > 0) & (held > spare[span].clip(0) + NOISE * quantity)
        return float(goods.t + needed.argmax()) if needed.any() else np.inf

    def action(kind: str, quantity: float, t: int, text: Text, **blanks: object) -> Action | None:
        if outlook.is_small(amount := price * quantity):
            return None
        until = t - goods.t if kind == "postpone" else None
        spare[span][:until] -= (quantity - thrown.cumsum()).clip(0)[:until]
        reason = text(arrives=arrives, **blanks)
        return Action(kind, goods.name, goods.slot, quantity, outlook.date(t), amount, reason)

    needed, expires = min(used, kept_for_safety(goods.quantity)), goods.lasts < outlook.horizon
    lost = goods.quantity if np.isinf(needed) else thrown.sum()
    if expires and lost >= _WORTH_CUTTING * goods.quantity and np.isinf(kept_for_safety(lost)):
        return action("cancel", lost, goods.t, _SPOILS, lost=outlook.measured(goods.slot, lost))
    if np.isinf(needed := min(needed, _ordered_for_later(outlook, goods.slot))):
        last = outlook.period(outlook.horizon - 1)
        return action("cancel", goods.quantity, goods.t, _UNUSED, last=last)
    days = DAYS_IN[outlook.tables.case.settings.period]
    if needed - goods.t >= max(_MUCH_LATER_PERIODS, _MUCH_LATER_DAYS / days):
        t = int(needed)
        return action("postpone", goods.quantity, t, _POSTPONE, day=outlook.date(t))
    return None


def _ordered_for_later(outlook: Outlook, slot: int) -> float:
    """The period of the item's first order that is due after the plan, which does not see it."""
    tables = outlook.tables
    lines = tables["sales_orders"]
    due = lines["due"][~in_horizon(tables) & (lines["i"] == outlook.flows.item[slot])]
    return float(tables.case.settings.calendar.position(due).min()) if len(due) else np.inf
