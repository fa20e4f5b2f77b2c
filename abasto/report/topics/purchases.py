"""What to order, from whom and when."""

import pandas as pd

from abasto.messages.language import Text
from abasto.report import fields
from abasto.report.blocks import Field, Listing, Section, Style, Task, Tasks
from abasto.report.grids import earliest, first_period, what_follows
from abasto.report.view import View

_TITLE = Text("Purchases", "Compras")
_SHEET = Text("Orders by supplier", "Pedidos por proveedor")
_BUY = Text("Buy", "Comprar")
_BUY_FOR = Text("Buy, for {amount}", "Comprar, por {amount}")
_NOW = Text("To order in {period}", "Por pedir en {period}")
_HORIZON = Text("Over the whole plan", "En todo el plan")
_ORDERED = Field("period", Text("Order in", "Pedir en"), Style.PERIOD)
_PRICE = Field("price", Text("Price", "Precio"), Style.PRICE)
_LINE = (fields.QUANTITY, fields.UNIT, _PRICE, fields.AMOUNT)


def answer(view: View) -> Tasks:
    rows = _by_supplier(view, first_period(view, view["purchases"]))
    tasks = [
        Task(row["item"], row["supplier"], view.quantity(row["quantity"], row["unit"]))
        for _, row in rows.head(Tasks.MOST).iterrows()
    ]
    spent = rows["amount"].sum()
    title = _BUY_FOR(amount=view.money(spent)) if spent > 0 else _BUY()
    return Tasks(title, tasks, what_follows(view, len(rows), view["purchases"]), "purchases")


def section(view: View) -> Section:
    purchases = view["purchases"]
    now = _priced(view, first_period(view, purchases)).sort_values("amount", ascending=False)
    arrives = [fields.ARRIVES] if (now["arrives"] != now["period"]).any() else []
    title = _NOW(period=view.calendar.label(view.settings.start))
    blocks = [Listing(title, now, [fields.SUPPLIER, fields.ITEM, fields.SITE, *_LINE, *arrives])]
    if view.calendar.horizon > 1:
        columns = [fields.SUPPLIER, fields.ITEM, *_LINE]
        blocks.append(Listing(_HORIZON, _by_supplier(view, purchases), columns, shown=12))
    return Section("purchases", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    rows, cut = earliest(view, view["purchases"], "purchases")
    rows = _priced(view, rows).sort_values(["supplier", "period"], kind="stable")
    columns = [fields.SUPPLIER, _ORDERED, fields.ITEM, fields.SITE, *_LINE, fields.ARRIVES]
    return [Listing(_SHEET, rows, columns, group="supplier", cut=cut, is_plan=True)]


def _priced(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    return view.with_units(rows).assign(price=rows["amount"] / rows["quantity"])


def _by_supplier(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    sums = rows.groupby(["supplier", "item"], as_index=False)[["quantity", "amount"]].sum()
    return _priced(view, sums).sort_values(["amount", "quantity"], ascending=False)
