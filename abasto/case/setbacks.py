"""Late orders and wasted goods, each in one line for the report and the terminal."""

from collections.abc import Iterable

import pandas as pd

from abasto.messages.language import Message, Text, join

ORDER_STATUSES = ("incomplete", "late", "on_time", "waiting")  # the worst first

_NAMED = 3

_ONE_LATE = Text(
    "1 of {lines} lines of customers' orders will not be on time: {names}.",
    "1 de {lines} líneas de pedidos de clientes no llegará a tiempo: {names}.",
)
_LATE = Text(
    "{count} of {lines} lines of customers' orders will not be on time: {names}.",
    "{count} de {lines} líneas de pedidos de clientes no llegarán a tiempo: {names}.",
)
_WASTED = Text(
    "Goods will expire or be thrown away: {names}.",
    "Habrá mercadería vencida o desechada: {names}.",
)
_AND_MORE = Text("{names} and {count} more", "{names} y {count} más")


def late_orders(order_status: pd.DataFrame) -> Message | None:
    """A line with no number goes by its customer, or else by its item."""
    late = order_status[order_status["status"].isin(ORDER_STATUSES[:2])]
    if late.empty:
        return None
    late = late.sort_values("due", kind="stable")
    names = _few(late["order"].fillna(late["customer"]).fillna(late["item"]))
    text = _ONE_LATE if len(late) == 1 else _LATE
    return text(count=len(late), lines=len(order_status), names=names)


def wasted_goods(waste: pd.DataFrame, item_indicators: pd.DataFrame) -> Message | None:
    if waste.empty:
        return None
    return _WASTED(names=_few(waste_by_item(waste, item_indicators)["item"]))


def waste_by_item(waste: pd.DataFrame, item_indicators: pd.DataFrame) -> pd.DataFrame:
    """Each item's `quantity` and first `period`.

    Goods for sale come first, by what they cost. The others have no unit cost: the soonest first.
    """
    sums = waste.groupby("item", as_index=False).agg({"quantity": "sum", "period": "min"})
    each = item_indicators.set_index("item")["unit_cost"].reindex(sums["item"])
    lost = sums["quantity"] * each.to_numpy()
    return sums.assign(lost=-lost).sort_values(["lost", "period"]).drop(columns="lost")


def _few(names: Iterable[str]) -> Message:
    distinct = list(dict.fromkeys(names))
    first, others = join(distinct[:_NAMED]), len(distinct) - _NAMED
    return _AND_MORE(names=first, count=others) if others > 0 else first
