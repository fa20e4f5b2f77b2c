"""The customers' orders: which will be late, and why."""

from dataclasses import replace

import pandas as pd

from abasto.case.setbacks import ORDER_STATUSES, late_orders
from abasto.messages.language import Text
from abasto.report import fields, labels
from abasto.report.blocks import Block, Field, Figure, Figures, Listing, Paragraph, Section, Style
from abasto.report.view import NOISE, View

_TITLE = Text("Customers' orders", "Pedidos de clientes")
_SHEET = Text("Customer orders", "Pedidos de clientes")
_DELIVERIES = Text("Order deliveries", "Entregas de pedidos")
_LINE = (
    Field("order", Text("Order", "Pedido")),
    Field("customer", Text("Customer", "Cliente")),
    fields.ITEM,
    fields.SITE,
)
_PROGRESS = (
    Field("due", Text("Due", "Fecha de entrega"), Style.DAY),
    fields.QUANTITY,
    fields.UNIT,
    Field("on_time", Text("On time", "A tiempo"), Style.NUMBER),
    Field("left", Text("Undelivered", "Sin entregar"), Style.NUMBER),
    Field("completed", Text("Complete in", "Se completa en"), Style.PERIOD),
    fields.STATUS,
    Field("reason", Text("Why", "Por qué"), Style.SENTENCE),
)
_DELIVERED = replace(fields.PERIOD, heading=Text("Deliver in", "Entregar en"))


def answer(view: View) -> list[Block]:
    late = late_orders(view["order_status"])
    return [Paragraph(late, "alert", "orders")] if late else []


def section(view: View) -> Section:
    counts = _statuses(view).value_counts()
    figures = [
        Figure(
            labels.ORDER_STATUSES[status],
            view.number(counts[status]),
            "bad" if status in ORDER_STATUSES[:2] else "",
        )
        for status in labels.ORDER_STATUSES
        if status in counts
    ]
    listing = Listing(None, _lines(view), [*_LINE, *_PROGRESS], shown=30)
    return Section("orders", _TITLE, [Figures(figures), listing])


def sheets(view: View) -> list[Listing]:
    sent = view.with_units(view["order_deliveries"]).sort_values("period", kind="stable")
    columns = [_DELIVERED, *_LINE, fields.QUANTITY, fields.UNIT]
    return [
        Listing(_SHEET, _lines(view), [*_LINE, *_PROGRESS], is_plan=True),
        Listing(_DELIVERIES, sent, columns, group="period", is_plan=True),
    ]


def _statuses(view: View) -> "pd.Series[str]":
    """A line that was due before the plan is not on time for its customer, however soon it goes."""
    rows = view["order_status"]
    overdue = (rows["status"] == "on_time") & (rows["due"] < view.calendar.dates[0])
    return rows["status"].mask(overdue, "overdue")


def _lines(view: View) -> pd.DataFrame:
    """The worst first, and then by their dates."""
    rows = view.with_units(view.with_sentences(view["order_status"], "reason"))
    left, statuses = rows["quantity"] - rows["delivered"], _statuses(view)
    return rows.assign(
        rank=statuses.map(list(labels.ORDER_STATUSES).index),
        left=left.where(left > NOISE),
        status=labels.named(statuses, labels.ORDER_STATUSES, view.language),
    ).sort_values(["rank", "due"], kind="stable")
