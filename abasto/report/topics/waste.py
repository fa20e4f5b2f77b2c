"""What expires or is thrown away, and the lots whose dates fall within the plan."""

import pandas as pd

from abasto.case.setbacks import waste_by_item
from abasto.case.terms.days import last_periods
from abasto.messages.language import Text, few
from abasto.report import fields
from abasto.report.blocks import Field, Listing, Risk, Section, Style
from abasto.report.grids import earliest
from abasto.report.view import View

_TITLE = Text("Waste", "Desechos")
_THROWN = Text("What expires or is thrown away", "Lo que vence o se desecha")
_COST_KEY = Text(
    "The cost is that of throwing it away, without what it cost to buy or make.",
    "El costo es el de desecharlo, sin lo que costó comprarlo o producirlo.",
)
_LOTS = Text("Lots that expire", "Lotes que vencen")
_LOTS_KEY = Text(
    "Lots in stock or on their way that expire within the plan. Use them first.",
    "Lotes en stock o en camino que vencen dentro del plan. Úselos primero.",
)
_FIRST = Field("period", Text("First in", "Desde"), Style.PERIOD)
_LOSS = (
    fields.QUANTITY,
    fields.UNIT,
    Field("cost", Text("Cost", "Costo"), Style.MONEY),
    Field("lot", Text("Lots that expire then", "Lotes que vencen entonces")),
)
_LOT_FIELDS = (
    Field("expires", Text("Expires", "Vence"), Style.DAY),
    fields.ITEM,
    fields.SITE,
    Field("lot", Text("Lot or order", "Lote o pedido")),
    fields.QUANTITY,
    fields.UNIT,
    Field(
        "period",
        Text("Last period of use", "Último periodo de uso"),
        Style.PERIOD,
        Text("none: left out", "ninguno: no se cuenta"),
    ),
)
_SLOT = ["item", "site", "period"]
_EXPIRING = Text("Lots about to expire", "Lotes por vencer")
_WASTED = Text("To be thrown away", "Se desechará")
_LOT = Text("{lot} ({quantity}, {day})", "{lot} ({quantity}, {day})")
_GOODS = Text("{item} ({quantity})", "{item} ({quantity})")
_SOON = pd.Timedelta(days=14)


def risks(view: View) -> list[Risk]:
    """A lot is about to expire if it lasts only this period or the next, or only two weeks."""
    lots, (now, following) = _lots(view).dropna(subset="period"), view.calendar.first_day([0, 1])
    lots = lots[(lots["period"] <= following) | (lots["expires"] < now + _SOON)]
    expiring = [
        _LOT(
            lot=f"{item} {lot}" if isinstance(lot, str) else item,
            quantity=view.quantity(quantity, unit),
            day=day.date(),
        )
        for item, lot, quantity, unit, day in lots.head(3)[
            ["item", "lot", "quantity", "unit", "expires"]
        ].to_numpy()
    ]
    sums = view.with_units(waste_by_item(view["waste"], view["item_indicators"]))
    wasted = [
        _GOODS(item=item, quantity=view.quantity(quantity, unit))
        for item, quantity, unit in sums.head(3)[["item", "quantity", "unit"]].to_numpy()
    ]
    return [
        Risk(_EXPIRING, few(expiring, 3, "; ", len(lots)), "waste", "fair"),
        Risk(_WASTED, few(wasted, 3, "; ", len(sums)), "waste", "fair"),
    ]


def section(view: View) -> Section:
    sums = waste_by_item(view["waste"], view["item_indicators"])
    blocks = [
        Listing(
            _THROWN, _described(view, sums, ["item"]), [fields.ITEM, _FIRST, *_LOSS], _COST_KEY
        ),
        Listing(_LOTS, _lots(view), _LOT_FIELDS, _LOTS_KEY),
    ]
    return Section("waste", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    rows, cut = earliest(view, view["waste"], "waste")
    rows = _described(view, rows, _SLOT).sort_values("period", kind="stable")
    return [
        Listing(
            _TITLE, rows, [fields.PERIOD, fields.ITEM, fields.SITE, *_LOSS], cut=cut, is_plan=True
        ),
        Listing(_LOTS, _lots(view), _LOT_FIELDS),
    ]


def _described(view: View, rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """With its cost, and the lots whose last period has some of it."""
    each = view.case["items"].set_index("item")["waste_cost"].reindex(rows["item"]).to_numpy()
    named = _lots(view).dropna(subset="lot").merge(view["waste"][_SLOT])
    lots = (
        named.drop_duplicates([*keys, "lot"]).groupby(keys, as_index=False)[["lot"]].agg(", ".join)
    )
    rows = view.with_units(rows).assign(cost=rows["quantity"] * each)
    return rows.merge(lots, "left", keys)


def _lots(view: View) -> pd.DataFrame:
    """Each with its last `period` of use: none, if it is over before the lot is there."""
    calendar, receipts = view.calendar, view.plain("receipts")
    coming = receipts.assign(lot=receipts["order"], first=calendar.position(receipts["period"]))
    rows = pd.concat([view.plain("stock_lots").assign(first=0), coming], ignore_index=True)
    rows["last"] = last_periods(rows["expires"], calendar)
    rows = rows[(rows["last"] < calendar.horizon) & (rows["quantity"] > 0)]
    period = pd.Series(calendar.first_day(rows["last"].astype(int)), rows.index)
    rows = rows.assign(period=period.where(rows["last"] >= rows["first"].clip(lower=0)))
    return view.with_units(rows).sort_values("expires", kind="stable")
