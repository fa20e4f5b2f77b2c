"""What to order, from whom and when, in the unit and currency in which the order is placed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from abasto.messages.language import Text, number
from abasto.report import fields
from abasto.report.blocks import Field, Listing, Section, Style, Task, Tasks
from abasto.report.grids import earliest, first_period, what_follows
from abasto.report.topics import actions
from abasto.report.view import View

_TITLE = Text("Purchases", "Compras")
_SHEET = Text("Orders by supplier", "Pedidos por proveedor")
_BUY = Text("Buy", "Comprar")
_BUY_FOR = Text("Buy, for {amount}", "Comprar, por {amount}")
_NOW = Text("To order in {period}", "Por pedir en {period}")
_HORIZON = Text("Over the whole plan", "En todo el plan")
_ORDERED = Field("period", Text("Order in", "Pedir en"), Style.PERIOD)
_AS_ORDERED = (
    replace(fields.QUANTITY, column="order_quantity"),
    replace(fields.UNIT, column="order_unit"),
)
_PRICE = Field("order_price", Text("Price", "Precio"), Style.PRICE)
_FOREIGN = (
    replace(_PRICE, foreign=True),
    Field("order_amount", Text("To pay", "Importe"), Style.MONEY, foreign=True),
    Field("order_currency", Text("Currency", "Moneda")),
)
_AS_KEPT = (
    Field("quantity", Text("That is", "Equivale a"), Style.NUMBER),
    Field("unit", Text("Stock unit", "Unidad de stock")),
)


def answer(view: View) -> Tasks:
    rows = _by_supplier(as_ordered(view, first_period(view, view["purchases"])))
    tasks = [_task(view, row) for _, row in rows.head(Tasks.MOST).iterrows()]
    spent = rows["amount"].sum()
    title = _BUY_FOR(amount=view.money(spent)) if spent > 0 else _BUY()
    return Tasks(title, tasks, what_follows(view, len(rows), view["purchases"]), "purchases")


def section(view: View) -> Section:
    purchases = as_ordered(view, view["purchases"])
    now = first_period(view, purchases).sort_values("amount", ascending=False)
    arrives = [fields.ARRIVES] if (now["arrives"] != now["period"]).any() else []
    title = _NOW(period=view.calendar.label(view.settings.start))
    columns = [fields.SUPPLIER, fields.ITEM, fields.SITE, *_line(now), *arrives]
    blocks = [Listing(title, now, columns)]
    if view.calendar.horizon > 1:
        columns = [fields.SUPPLIER, fields.ITEM, *_line(purchases)]
        blocks.append(Listing(_HORIZON, _by_supplier(purchases), columns, shown=12))
    return Section("purchases", _TITLE, blocks)


def sheets(view: View) -> list[Listing]:
    rows, cut = earliest(view, view["purchases"], "purchases")
    rows = as_ordered(view, rows).sort_values(["supplier", "period"], kind="stable")
    columns = [fields.SUPPLIER, _ORDERED, fields.ITEM, fields.SITE, *_line(rows), fields.ARRIVES]
    return [Listing(_SHEET, rows, columns, group="supplier", cut=cut, is_plan=True)]


def as_ordered(view: View, purchases: pd.DataFrame) -> pd.DataFrame:
    """A version stored without the order's own terms had them all in the item's and the case's."""
    rows = view.with_units(purchases)
    quantity = rows["order_quantity"].fillna(rows["quantity"])
    price = rows["order_price"].fillna(rows["amount"] / quantity)
    currency, own = rows["order_currency"], view.currency or ""
    return rows.assign(
        order_quantity=quantity,
        order_unit=rows["order_unit"].fillna(rows["unit"]),
        order_price=price,
        order_amount=quantity * price,
        order_currency=currency.fillna(own) if own else currency,
        converted=~np.isclose(quantity, rows["quantity"], rtol=1e-9, atol=0),
        foreign=currency.notna() & (currency.str.upper() != own.upper()),
    )


def _line(rows: pd.DataFrame) -> list[Field]:
    """The item's unit and the case's money get columns of their own only where they differ."""
    money = _FOREIGN if rows["foreign"].any() else (_PRICE,)
    return [*_AS_ORDERED, *money, fields.AMOUNT, *(_AS_KEPT if rows["converted"].any() else ())]


def _task(view: View, row: "pd.Series[float]") -> Task:
    details = [str(row["supplier"])]
    if row["converted"]:
        details.append(view.quantity(row["quantity"], row["unit"]))
    if row["foreign"]:
        owed = number(row["order_amount"], view.language, "money")
        details.append(f"{owed}\u00a0{row['order_currency']} = {view.money(row['amount'])}")
    amount = view.quantity(row["order_quantity"], row["order_unit"])
    why = actions.reason(view, "order", name=row["supplier"], item=row["item"])
    return Task(str(row["item"]), " · ".join(details), amount, why)


def _by_supplier(orders: pd.DataFrame) -> pd.DataFrame:
    """Sacks are not added to kilos, nor dollars to soles. The price is the mean one."""
    terms = ["order_unit", "order_currency", "unit", "converted", "foreign"]
    alike = orders.groupby(["supplier", "item", *terms], as_index=False, dropna=False)
    sums = alike[["order_quantity", "order_amount", "quantity", "amount"]].sum()
    sums["order_price"] = sums["order_amount"] / sums["order_quantity"]
    return sums.sort_values(["amount", "quantity"], ascending=False)
