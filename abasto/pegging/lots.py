"""The lots that must go first, or they expire."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text
from abasto.pegging.outlook import Action, Outlook
from abasto.pegging.wording import day, purpose

_WORTH_SAYING = 0.01  # of a lot

_SPOILS = Text(
    "It expires on {day}, and the plan has no use for {quantity} of it.",
    "Vence el {day} y quedaría sin usar: {quantity}.",
)
_TOO_OLD = Text(
    "It expires on {day}, too soon for customers, and the plan has no use for {quantity} of it.",
    "Vence el {day}, demasiado pronto para los clientes, y quedaría sin usar: {quantity}.",
)
_BEFORE_FRESHER = Text(
    "It expires on {day}, so it goes before fresher goods; {purpose}.",
    "Vence el {day}, así que sale antes que lo más fresco; {purpose}.",
)
_LAST_CHANCE = Text(
    "It expires on {day} and cannot wait; {purpose}.",
    "Vence el {day} y no puede esperar; {purpose}.",
)


def first_to_use(outlook: Outlook) -> Iterator[Action]:
    """Only lots whose date makes a difference within the published periods."""
    flows, required = outlook.flows, outlook.flows.network.lives.required
    today = flows.arrivals[flows.arrivals["t"] == 0]
    freshest = today.groupby("slot")["lasts"].max()
    for lot in outlook.goods("stock", before=1):
        if pd.isna(lot.expires) or outlook.is_small(
            amount := outlook.value(lot.slot, lot.quantity)
        ):
            continue
        last_sale = lot.lasts - required[flows.item[lot.slot]]
        if last_sale >= outlook.published:
            continue
        if reason := _reason(outlook, lot, last_sale, freshest[lot.slot] > lot.lasts):
            used = outlook.first_use[lot.Index]
            t = int(np.clip(last_sale if used <= last_sale else lot.lasts, 0, lot.lasts))
            by_date = min(day(lot.expires), outlook.last_day(t))
            yield Action("use_first", lot.name, lot.slot, lot.quantity, by_date, amount, reason)


def _reason(outlook: Outlook, lot: Any, last_sale: float, has_fresher: bool) -> Message | None:
    pegs, expires = outlook.pegs([lot]), day(lot.expires)
    lost = sum(peg["quantity"] for peg in pegs if peg["serves"] == "waste" and pd.isna(peg["via"]))
    if lost >= _WORTH_SAYING * lot.quantity:
        text = _TOO_OLD if last_sale < 0 else _SPOILS
        return text(day=expires, quantity=outlook.measured(lot.slot, lost))
    if (serves := purpose(pegs)) is None:
        return None
    if has_fresher:
        return _BEFORE_FRESHER(day=expires, purpose=serves)
    return _LAST_CHANCE(day=expires, purpose=serves) if last_sale <= 1 else None
