"""What the plan starts in its first period: orders, runs and shipments. None is ever left out."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text
from abasto.pegging.outlook import NOISE, Action, Outlook
from abasto.pegging.terms import Terms
from abasto.pegging.wording import purpose, sentences, wasted

_RUNS_OUT = Text("Stock runs out on {day}", "El stock se agota el {day}")
_BELOW = Text(
    "Stock falls below its safety level on {day}", "El stock cae bajo el de seguridad el {day}"
)
_NONE_IN_STOCK = Text(
    "There is no stock, and it is needed on {day}", "No hay stock y se necesita el {day}"
)
_FIRST_USED = Text("It is needed on {day}", "Se necesita el {day}")
_NOT_NEEDED = Text("Nothing in the plan needs it", "Nada en el plan lo necesita")
_BOTH = Text("{need}; {purpose}.", "{need}; {purpose}.")
_ALONE = Text("{need}.", "{need}.")
_FROZEN = Text("It is frozen from the previous version.", "Está congelado de la versión anterior.")


def orders(outlook: Outlook, terms: Terms, purchases: pd.DataFrame) -> Iterator[Action]:
    flows, today = outlook.flows, outlook.tables.case.settings.calendar.dates[0]
    placed = purchases[purchases["period"] == today].set_index(["supplier", "item", "site"])
    lines = placed[["amount", "order_quantity", "order_unit"]].to_dict("index")
    for goods in outlook.goods("purchase", before=1):
        item = outlook.item(goods.slot)
        line = lines[goods.name, item, outlook.tables.sites[flows.site[goods.slot]]]
        size = terms.of_purchase(goods.name, item, today, _has_spare(outlook, goods))
        reason = _reason(outlook, [goods], size, flows.network.buys["committed"].iloc[goods.row])
        yield Action(
            "order",
            goods.name,
            goods.slot,
            goods.quantity,
            outlook.date(0),
            line["amount"],
            reason,
            line["order_quantity"],
            line["order_unit"],
        )


def runs(outlook: Outlook, terms: Terms) -> Iterator[Action]:
    """A run goes by the output that bears most of its cost."""
    flows, today = outlook.flows, outlook.tables.case.settings.calendar.dates[0]
    amounts = flows.solved("run")
    outputs = _by_row(outlook.goods("production", before=1))
    for row, goods in outputs.items():
        main = max(goods, key=lambda each: flows.shares[each.Index])
        key = main.name, str(outlook.tables.sites[flows.site[main.slot]]), today
        size, run = None, amounts[row]
        if run > 0:
            item, spare = outlook.item(main.slot), _has_spare(outlook, main)
            size = terms.of_run(key, run, item, main.quantity / run, spare)
        others = [each for each in goods if each is not main and flows.shares[each.Index] > 0]
        reason = _reason(outlook, [main], size, flows.network.runs["committed"].iloc[row], others)
        amount = sum(outlook.value(each.slot, each.quantity) for each in (main, *others))
        yield Action("make", main.name, main.slot, main.quantity, outlook.date(0), amount, reason)


def shipments(outlook: Outlook) -> Iterator[Action]:
    """The action's site is the one that receives."""
    ships, sites = outlook.flows.network.ships, outlook.tables.sites
    for row, goods in _by_row(outlook.goods("transfer", before=1)).items():
        lane = f"{sites[ships['origin'].iloc[row]]} → {sites[ships['s'].iloc[row]]}"
        slot, quantity = goods[0].slot, sum(each.quantity for each in goods)
        amount, reason = outlook.value(slot, quantity), _reason(outlook, goods)
        yield Action("ship", lane, slot, quantity, outlook.date(0), amount, reason)


def _by_row(goods: list[Any]) -> dict[int, list[Any]]:
    found = defaultdict(list)
    for each in goods:
        found[each.row].append(each)
    return found


def _reason(
    outlook: Outlook,
    goods: list[Any],
    size: Message | None = None,
    committed: float = np.nan,
    co_products: list[Any] | None = None,
) -> Message:
    own, others = outlook.pegs(goods), outlook.pegs(co_products or [])
    need, serves = _need(outlook, goods), purpose([*own, *others])
    if need is None and co_products:
        need = next(filter(None, (_need(outlook, [each]) for each in co_products)), None)
    if need and serves:
        first = _BOTH(need=need, purpose=serves)
    else:
        first = _ALONE(need=need or _NOT_NEEDED())
    return sentences([first, _FROZEN() if committed > 0 else size, wasted(own)])


def _need(outlook: Outlook, goods: list[Any]) -> Message | None:
    """When the stock would first fall short without these goods and the plan's later ones."""
    slot, t = goods[0].slot, goods[0].t
    span, noise = outlook.onwards(slot), NOISE * sum(each.quantity for each in goods)
    without = outlook.flows.stock[span] - outlook.planned[span].cumsum()
    used = min(outlook.first_use[each.Index] for each in goods) - t
    below = np.flatnonzero((outlook.floor[span] > 0) & (without < outlook.floor[span] - noise))
    if below.size and below[0] < used:
        return _BELOW(day=outlook.date(t + int(below[0])))
    if np.isinf(used):
        return None
    text = _RUNS_OUT if without[int(used)] < -noise else _FIRST_USED
    if not outlook.in_hand[slot - t : slot + int(used) + 1].any():
        text = _NONE_IN_STOCK
    return text(day=outlook.date(t + int(used)))


def _has_spare(outlook: Outlook, goods: Any) -> bool:
    left = outlook.flows.stock[goods.slot] - outlook.floor[goods.slot]
    unused = any(peg["serves"] == "waste" for peg in outlook.pegs([goods]))
    return bool(unused or left > NOISE * goods.quantity)
