"""A purchase order for each supplier, in its units and currency, on a sheet that can be sent."""

import re

import pandas as pd

from abasto.messages.language import Message, Text
from abasto.report import fields
from abasto.report.blocks import Field, Letterhead, Listing, Style, Words
from abasto.report.topics.purchases import as_ordered
from abasto.report.view import View

MOST_SHEETS = 100

_NAME_LENGTH = 31  # Excel's limit, in UTF-16 units
_FORBIDDEN = re.compile(r"[\[\]:*?/\\\x00-\x1f\x7f]")
_SHEET = Text("PO {supplier}", "OC {supplier}")
_TITLE = Text("Purchase order", "Orden de compra")
_BUYER = Text("Buyer", "Comprador")
_REFERENCE = Text("Reference", "Referencia")
_DATE = Text("Order date", "Fecha del pedido")
_TOTAL = Text("Total", "Total")
_NOT_YET = Text(
    "Do not send it yet: this order is for {period}, and a later plan may change it.",
    "No la envíe todavía: esta orden es para {period}, y un plan posterior puede cambiarla.",
)
_OTHERS = Text(
    "Suppliers with no purchase order: {count}. See Orders by supplier.",
    "Proveedores sin orden de compra: {count}. Vea Pedidos por proveedor.",
)
_FIELDS = (
    fields.ITEM,
    Field("site", Text("Deliver to", "Entregar en")),
    Field("arrives", Text("Delivery period", "Periodo de entrega"), Style.PERIOD),
    Field("order_quantity", fields.QUANTITY.heading, Style.NUMBER),
    Field("order_unit", fields.UNIT.heading),
    Field("order_price", Text("Unit price", "Precio unitario"), Style.PRICE, foreign=True),
    Field("order_amount", Text("To pay", "Importe"), Style.MONEY, foreign=True),
    Field("order_currency", Text("Currency", "Moneda")),
)


def sheets(view: View) -> tuple[list[Listing], Message | None]:
    """Each supplier's next order, the soonest and largest first, and a word on any left out."""
    if not view.has_plan:
        return [], None
    rows = view["purchases"]
    rows = rows[rows["period"] == rows.groupby("supplier")["period"].transform("min")]
    orders = rows.groupby("supplier").agg({"period": "min", "amount": "sum"})
    suppliers = orders.sort_values(["period", "amount"], ascending=[True, False]).index
    rows = as_ordered(view, rows[rows["supplier"].isin(suppliers[:MOST_SHEETS])])
    taken: set[str] = set()
    listings = [
        _order(view, rows[rows["supplier"] == supplier], number, taken)
        for number, supplier in enumerate(suppliers[:MOST_SHEETS], 1)
    ]
    others = len(suppliers) - len(listings)
    return listings, _OTHERS(count=others) if others else None


def _order(view: View, lines: pd.DataFrame, number: int, taken: set[str]) -> Listing:
    supplier, period = lines["supplier"].iloc[0], lines["period"].iloc[0]
    # In cents, so that the total is the sum of what is printed; and one for each currency.
    lines = lines.assign(order_amount=lines["order_amount"].round(2))
    totals = lines.groupby("order_currency", as_index=False, dropna=False)[["order_amount"]].sum()
    rows = pd.concat([lines.assign(total=False), totals.assign(item=view.say(_TOTAL), total=True)])
    day = max(period.date(), view.settings.start)
    particulars: list[tuple[Words, object]] = [
        (fields.SUPPLIER.heading, supplier),
        (_BUYER, view.settings.name),
        (_REFERENCE, f"v{view.edition.version}-{number}"),
        (_DATE, day),
    ]
    is_later = period > view.calendar.dates[0]
    return Listing(
        _sheet_name(view.say(_SHEET(supplier=supplier)), taken),
        rows,
        _FIELDS,
        group="total",
        cut=_NOT_YET(period=view.calendar.label(period)) if is_later else None,
        is_plan=True,
        letterhead=Letterhead(_TITLE, particulars),
    )


def _sheet_name(wanted: str, taken: set[str]) -> str:
    """One that Excel allows, and that no other supplier has in any mix of capitals."""
    name = " ".join(_FORBIDDEN.sub(" ", wanted).replace("'", "’").split()).encode("utf-16-le")
    number = 1
    while True:
        suffix = f" ({number})" if number > 1 else ""
        short = name[: 2 * (_NAME_LENGTH - len(suffix))].decode("utf-16-le", "ignore")
        if (found := short.rstrip() + suffix).casefold() not in taken:
            taken.add(found.casefold())
            return found
        number += 1
