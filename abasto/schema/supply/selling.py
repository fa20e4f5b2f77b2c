"""What customers want."""

from dataclasses import replace

from abasto.messages.language import Message, Text
from abasto.schema.columns import (
    ITEM,
    PERIOD,
    SITE,
    SOURCE,
    amount,
    floor,
)
from abasto.schema.model import Limit, LimitKind, Table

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
                LimitKind.DEMAND, Text("the demand for {item}{at}", "la demanda de {item}{at}")
            ),
        ),
        amount(
            "confirmed",
            "confirmado",
            "Firm orders. A forecast is never below them.",
            "Pedidos en firme. El pronóstico nunca queda por debajo.",
            label=Message("Confirmed orders", "Pedidos confirmados"),
            synonyms="confirmed orders, firm orders, confirmada, confirmados, pedidos "
            "confirmados, pedidos en firme",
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
            ),
        ),
        amount(
            "price",
            "precio",
            "Price per unit sold.",
            "Precio por unidad vendida.",
            label=Message("Selling price", "Precio de venta"),
            synonyms="sale price, selling price, precio de venta",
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
        ),
        *SOURCE,
    ),
    spanish="demanda",
    timed=True,
    synonyms="demands, demandas",
)
