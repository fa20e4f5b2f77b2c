"""What customers have ordered, and when it is due."""

from collections.abc import Iterator

import pandas as pd

from abasto.messages.language import Message, Text
from expectations.check import Check, between, true
from expectations.survey import Survey, figure, found_in, quantity_of

_ORDER = Text("The order “{name}”", "El pedido «{name}»")
_AN_ORDER = Text("This order", "Este pedido")
_OVERDUE = Text(
    "{order}, {quantity} of “{item}”, is overdue since {day}, so it is due in the first period. If "
    "it was delivered, delete its row.",
    "{order}, {quantity} de «{item}», está atrasado desde el {day}, así que debe entregarse en el "
    "primer periodo. Si ya se entregó, elimine su fila.",
)
_WAITING = Text(
    "Orders that are due after the horizon wait for a later plan: {count}.",
    "Pedidos que vencen después del horizonte y esperan a un plan posterior: {count}.",
)
_NO_PRICE = Text(
    "{order} of “{item}” has no price, and neither has that item's demand, so it earns nothing. "
    "Type its price, or 0.",
    "{order} de «{item}» no tiene precio, y tampoco la demanda de ese artículo, así que no da "
    "ingresos. Escriba su precio, o 0.",
)
_CARRIED = Text(
    "The {quantity} of “{item}” confirmed{when}, just before the plan starts, are taken as still "
    "undelivered, and are added to the first period. If they were delivered, set {confirmed} to 0 "
    "or delete the row.",
    "Los {quantity} de «{item}» confirmados{when}, justo antes del inicio del plan, se toman como "
    "aún no entregados y se suman al primer periodo. Si ya se entregaron, ponga 0 en {confirmed} o "
    "elimine la fila.",
)
_OLD = Text(
    "The {quantity} of “{item}” confirmed{when} are taken as delivered, and are left out. If they "
    "are still owed, put them in {orders}; if not, delete the row.",
    "Los {quantity} de «{item}» confirmados{when} se toman como entregados y no se cuentan. Si aún "
    "se deben, póngalos en {orders}; si no, elimine la fila.",
)


def orders_are_in_time(survey: Survey) -> Iterator[Check]:
    if not (survey.dates_known and survey.case.has("sales_orders")):
        return
    rows = survey.rows("sales_orders", "quantity").dropna(subset="due").query("quantity > 0")
    t = pd.Series(survey.calendar.position(rows["due"].to_numpy()), rows.index)
    yield Check(
        "not overdue",
        "sales_orders",
        "due",
        between(t, low=0),
        lambda i: _say(_OVERDUE, rows, i),
        "warning",
    )
    last = survey.calendar.horizon - 1
    waiting = _WAITING(count=int((t > last).sum()))
    expect = between(t, high=last)
    yield Check(
        "inside the horizon", "sales_orders", "due", expect, lambda _: waiting, "notice", once=True
    )


def _say(text: Text, rows: pd.DataFrame, index: int) -> Message:
    row = {name: rows[name][index] for name in ("order", "due", "item")}
    order = _ORDER(name=row["order"]) if pd.notna(row["order"]) else _AN_ORDER()
    day = row["due"].date() if pd.notna(row["due"]) else ""
    return text(order=order, quantity=quantity_of(rows, index), item=row["item"], day=day)


def orders_have_prices(survey: Survey) -> Iterator[Check]:
    """A case with no selling price is about costs, unless an order may be late to save them."""
    is_sound = survey.keyed("demand") and survey.intact("demand", "price")
    if not (survey.case.has("sales_orders") and is_sound):
        return
    rows, demand = survey.rows("sales_orders", "price"), survey.case["demand"]
    if not (survey.gives("sales_orders", "price") or survey.gives("demand", "price")):
        rows = rows[rows["late_cost"].notna()]
    priced = rows["price"].notna() | found_in(rows, demand.dropna(subset="price"), "item", "site")
    yield Check(
        "has a price",
        "sales_orders",
        "price",
        true(priced),
        lambda i: _say(_NO_PRICE, rows, i),
        "warning",
        alike=rows["item"],
    )


def confirmed_is_not_past(survey: Survey) -> Iterator[Check]:
    if not (survey.dates_known and survey.gives("demand", "confirmed", "period")):
        return
    rows = survey.rows("demand").query("confirmed > 0")
    t = survey.positions("demand").reindex(rows.index)

    def say(index: int) -> Message:
        return (_CARRIED if t[index] == -1 else _OLD)(
            quantity=figure(rows["confirmed"][index]),
            item=rows["item"][index],
            when=survey.when("demand", index),
            confirmed=survey.header("demand", "confirmed"),
            orders=survey.title("sales_orders"),
        )

    # Apart, so that many old rows cannot crowd out those that change the plan.
    for rule, judged in (("is not carried over", t[t >= -1]), ("is not past", t[t < -1])):
        yield Check(rule, "demand", "confirmed", between(judged, low=0), say, "warning")


RULES = (orders_are_in_time, orders_have_prices, confirmed_is_not_past)
