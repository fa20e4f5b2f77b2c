"""What customers want."""

from dataclasses import replace

from abasto.messages.language import Message, Text
from abasto.schema.columns import (
    CURRENCY,
    ITEM,
    PERIOD,
    SITE,
    SOURCE,
    UNIT,
    amount,
    column,
    floor,
    text,
)
from abasto.schema.model import Kind, Limit, LimitKind, Measure, Table

_SALES_UNIT = replace(UNIT, synonyms="sales unit, selling unit, unidad de venta")

DEMAND = Table(
    "demand",
    Message("What customers want.", "Lo que piden los clientes."),
    (
        ITEM,
        SITE,
        replace(PERIOD, synonyms="delivery date, due date, fecha de entrega, fecha requerida"),
        amount(
            "quantity",
            "cantidad",
            "Quantity wanted, or the word unlimited. Blank: forecast from the history.",
            "Cantidad pedida, o la palabra ilimitado. En blanco: se pronostica con el historial.",
            unlimited=True,
            label=Message("Demand", "Demanda"),
            synonyms="demand, units, forecast, demanda, unidades, cantidad demandada, demanda "
            "máxima, pronóstico, previsión, ventas previstas",
            limit=Limit(
                LimitKind.DEMAND,
                Text("the demand for {item}{at}", "la demanda de {item}{at}"),
                missable=True,
            ),
            measure=Measure.QUANTITY,
        ),
        amount(
            "confirmed",
            "confirmado",
            "Firm orders. A forecast is never below them.",
            "Pedidos en firme. El pronóstico nunca queda por debajo.",
            label=Message("Confirmed orders", "Pedidos confirmados"),
            synonyms="confirmed orders, firm orders, confirmada, confirmados, pedidos "
            "confirmados, pedidos en firme",
            measure=Measure.QUANTITY,
        ),
        floor(
            "minimum",
            "minimo",
            "Least to sell. With it, the rest is optional.",
            "Mínimo a vender. Con él, el resto es opcional.",
            default=None,
            label=Message("Minimum sales", "Venta mínima"),
            synonyms="min, min quantity, minimum quantity, mínima, cantidad mínima, demanda mínima",
            limit=Limit(
                LimitKind.MINIMUM_SALE,
                Text("the minimum sale of {item}{at}", "la venta mínima de {item}{at}"),
                missable=True,
            ),
            measure=Measure.QUANTITY,
        ),
        amount(
            "price",
            "precio",
            "Price per unit sold.",
            "Precio por unidad vendida.",
            label=Message("Selling price", "Precio de venta"),
            synonyms="sale price, selling price, precio de venta",
            measure=Measure.PRICE,
        ),
        amount(
            "shortage_cost",
            "costo_faltante",
            "Cost per unit not sold. With it, demand may go unmet.",
            "Costo por unidad no vendida. Con él, la demanda puede quedar sin atender.",
            default=None,
            label=Message("Shortage cost", "Costo de faltante"),
            synonyms="stockout cost, lost sale cost, costo de escasez, costo de quiebre, costo "
            "de rotura, costo de venta perdida, costo de faltantes",
            measure=Measure.PRICE,
        ),
        amount(
            "backlog_cost",
            "costo_atraso",
            "Cost per unit sold and still undelivered when the period ends. Blank: no delay.",
            "Costo por unidad vendida y aún sin entregar al cerrar el periodo. En blanco: sin "
            "atrasos.",
            default=None,
            label=Message("Late delivery cost", "Costo de atraso"),
            synonyms="backorder cost, costo de retraso, costo de pedido pendiente",
            measure=Measure.PRICE,
        ),
        _SALES_UNIT,
        CURRENCY,
        *SOURCE,
    ),
    spanish="demanda",
    timed=True,
    synonyms="demands, demandas",
)

SALES_ORDERS = Table(
    "sales_orders",
    Message(
        "Customers' open orders, a row for each line. They are served first, and use up the demand "
        "of their period.",
        "Pedidos abiertos de clientes, una fila por línea. Se atienden primero y consumen la "
        "demanda de su periodo.",
    ),
    (
        text(
            "order",
            "pedido",
            "The order's number.",
            "El número del pedido.",
            label=Message("Order", "Pedido"),
            synonyms="sales order, customer order, so, orden de venta, pedido de venta, oc cliente",
        ),
        text(
            "customer",
            "cliente",
            "Who ordered it.",
            "Quién lo pidió.",
            label=Message("Customer", "Cliente"),
            synonyms="client",
        ),
        ITEM,
        SITE,
        column(
            Kind.DATE,
            "due",
            "fecha_entrega",
            "The day it is due, or its period's name or position.",
            "El día en que debe entregarse, o el nombre o la posición de su periodo.",
            required=True,
            label=Message("Due date", "Fecha de entrega"),
            synonyms="due date, delivery date, promised date, required date, entrega, fecha "
            "requerida, fecha prometida, fecha de compromiso, period, date, week, month, periodo, "
            "fecha, semana, mes",
        ),
        amount(
            "quantity",
            "cantidad",
            "Quantity still to deliver.",
            "Cantidad que falta entregar.",
            required=True,
            label=Message("Customer's order", "Pedido de cliente"),
            synonyms="units, open quantity, unidades, cantidad pendiente",
            measure=Measure.QUANTITY,
        ),
        _SALES_UNIT,
        amount(
            "price",
            "precio",
            "Price per unit. Blank: the demand's, in the period of delivery.",
            "Precio por unidad. En blanco: el de la demanda en el periodo de entrega.",
            default=None,
            label=Message("Price of an order", "Precio de un pedido"),
            synonyms="sale price, selling price, precio de venta",
            measure=Measure.PRICE,
        ),
        CURRENCY,
        amount(
            "late_cost",
            "costo_atraso",
            "Cost per unit undelivered at a period's end. Blank: being on time ranks above money.",
            "Costo por unidad sin entregar al cerrar un periodo. En blanco: entregar a tiempo "
            "importa más que el dinero.",
            default=None,
            label=Message("Cost of a late order", "Costo de un pedido atrasado"),
            synonyms="backlog cost, late penalty, penalty, penalidad, multa, costo de retraso",
            measure=Measure.PRICE,
        ),
        amount(
            "priority",
            "prioridad",
            "Among orders with no late_cost, the lowest is served first. Blank: last.",
            "Entre los pedidos sin costo_atraso, la menor se atiende primero. En blanco: al final.",
            default=None,
            label=Message("Priority", "Prioridad"),
        ),
        *SOURCE,
    ),
    spanish="pedidos_clientes",
    adds_up=True,
    synonyms="sales order, customer orders, pedidos de venta, órdenes de venta, cartera de pedidos",
)
