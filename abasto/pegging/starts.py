"""What the plan starts in its first period: orders, runs and shipments. None is ever left out."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text
from abasto.pegging.outlook import NOISE, Action, Outlook
from abasto.pegging.terms import Excess, Terms
from abasto.pegging.wording import purpose, sentences, wasted
from abasto.solver import Mask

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
_DISPOSES = Text(
    "It uses these goods up, and gives nothing.", "Consume esta mercadería y no produce nada."
)
_FROZEN = Text("It is frozen from the previous version.", "Está congelado de la versión anterior.")


def orders(outlook: Outlook, terms: Terms, purchases: pd.DataFrame) -> Iterator[Action]:
    flows, today = outlook.flows, outlook.tables.case.settings.calendar.dates[0]
    placed = purchases[purchases["period"] == today].set_index(["supplier", "item", "site"])
    lines = placed[["amount", "order_quantity", "order_unit"]].to_dict("index")
    full = _full_later(outlook, "buy", flows.network.buys.keys.assign(offer=_offers(outlook)))
    for goods in outlook.goods("purchase", before=1):
        item = outlook.item(goods.slot)
        line = lines[goods.name, item, outlook.tables.sites[flows.site[goods.slot]]]
        size = terms.of_purchase((item, today, goods.name), _excess(outlook, goods, full))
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
    flows, keys = outlook.flows, outlook.flows.network.runs.keys
    amounts, full = flows.solved("run"), _full_later(outlook, "run", keys.assign(offer=keys["r"]))
    for row, goods in _by_row(outlook.goods("production", before=1)).items():
        main = max(goods, key=lambda each: flows.shares[each.Index])
        gives, excess = (outlook.item(main.slot), main.quantity), _excess(outlook, main, full)
        size = terms.of_run(keys["row"].iloc[row], amounts[row], gives, excess)
        others = [each for each in goods if each is not main and flows.shares[each.Index] > 0]
        reason = _reason(outlook, [main], size, flows.network.runs["committed"].iloc[row], others)
        amount = sum(outlook.value(each.slot, each.quantity) for each in (main, *others))
        yield Action("make", main.name, main.slot, main.quantity, outlook.date(0), amount, reason)


def disposals(outlook: Outlook) -> Iterator[Action]:
    """A run that gives nothing goes by what it takes."""
    uses, arrivals = outlook.flows.uses, outlook.flows.arrivals
    taking = uses[(uses["kind"] == "run") & (uses["t"] == 0) & ~uses["move"].isin(arrivals["move"])]
    use: Any
    for use in taking.drop_duplicates("row").itertuples():
        recipe = outlook.tables.recipes[outlook.flows.network.runs["r"].iloc[use.row]]
        amount = outlook.value(use.slot, use.quantity)
        yield Action("make", recipe, use.slot, use.quantity, outlook.date(0), amount, _DISPOSES())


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
    when = need[0](day=outlook.date(need[1])) if need else _NOT_NEEDED()
    first = _BOTH(need=when, purpose=serves) if need and serves else _ALONE(need=when)
    return sentences([first, _FROZEN() if committed > 0 else size, wasted(own)])


def _need(outlook: Outlook, goods: list[Any]) -> tuple[Text, int] | None:
    """How and when the stock would first fall short, without these goods and the later ones."""
    slot, t = goods[0].slot, goods[0].t
    span, noise = outlook.onwards(slot), NOISE * sum(each.quantity for each in goods)
    without = outlook.flows.stock[span] - outlook.planned[span].cumsum()
    used = min(outlook.first_use[each.Index] for each in goods) - t
    below = np.flatnonzero((outlook.floor[span] > 0) & (without < outlook.floor[span] - noise))
    if below.size and below[0] < used:
        return _BELOW, t + int(below[0])
    if np.isinf(used):
        return None
    if not outlook.in_hand[slot - t : slot + int(used) + 1].any():
        return _NONE_IN_STOCK, t + int(used)
    return _RUNS_OUT if without[int(used)] < -noise else _FIRST_USED, t + int(used)


def _excess(outlook: Outlook, goods: Any, full_later: Mask) -> Excess:
    """Goods that are at once made into something unwanted count as spare too."""
    need = _need(outlook, [goods])
    if need is None:
        return Excess(goods.quantity, early=False, full_later=False)
    then = goods.slot + need[1] - goods.t
    left = outlook.flows.stock[then] - outlook.floor[then]
    left -= outlook.planned[goods.slot + 1 : then + 1].sum()
    left += outlook.thrown_away(goods)[: then - goods.slot + 1].sum()
    if left <= NOISE * goods.quantity:
        unwanted = (peg for peg in outlook.pegs([goods]) if peg["serves"] in ("stock", "waste"))
        left = sum(peg["quantity"] for peg in unwanted if pd.notna(peg["via"]))
    spare = float(left) if left > NOISE * goods.quantity else 0.0
    return Excess(spare, early=need[1] > goods.t, full_later=full_later[goods.row])


def _offers(outlook: Outlook) -> "pd.Series[str]":
    suppliers = outlook.tables["suppliers"]["supplier"]
    return suppliers.take(outlook.flows.network.buys["row"].to_numpy()).reset_index(drop=True)


def _full_later(outlook: Outlook, family: str, decisions: pd.DataFrame) -> Mask:
    """For each purchase or run, whether its like in the second period has no room."""
    keys = pd.MultiIndex.from_frame(decisions[["offer", "i", "s"]])
    return np.asarray(keys.isin(keys[(decisions["t"] == 1) & ~outlook.has_room(family)]))
