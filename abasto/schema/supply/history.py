"""The past, from which demand and supply are forecast."""

from dataclasses import replace

from abasto.messages.language import Message
from abasto.schema.columns import (
    DATED,
    ITEM,
    SITE,
    SOURCE,
    UNIT,
    amount,
    derived,
    key,
)
from abasto.schema.model import Kind, Measure, Table

_LAST_DAY = derived(Kind.DATE, "last_day", "The latest date among the lines summed into this row.")

SALES_HISTORY = Table(
    "sales_history",
    Message(
        "Past sales, by period or line by line.", "Ventas pasadas, por periodo o línea por línea."
    ),
    (
        replace(ITEM, synonyms="unique id, series"),
        SITE,
        replace(
            DATED,
            synonyms="ds, timestamp, invoice date, fecha de emisión, fecha de factura, fecha "
            "de venta, fecha de documento, fecha y hora, fecha hora",
        ),
        amount(
            "quantity",
            "cantidad",
            "Quantity sold. Returns are negative.",
            "Cantidad vendida. Las devoluciones son negativas.",
            minimum=None,
            label=Message("Past sales", "Ventas pasadas"),
            synonyms="units, volume, y, unidades, volumen, kg, kilos, toneladas, sales, "
            "demand, units sold, quantity sold, ventas, venta, demanda, cantidad "
            "vendida, unidades vendidas",
            measure=Measure.QUANTITY,
        ),
        UNIT,
        _LAST_DAY,
        *SOURCE,
    ),
    spanish="historial_ventas",
    adds_up=True,
    synonyms="sales, history, demand history, historical sales, ventas, historial, "
    "histórico, histórico de ventas, historia de ventas, ventas históricas, "
    "historial de demanda, demanda histórica",
)

SUPPLY_HISTORY = Table(
    "supply_history",
    Message(
        "What suppliers could deliver in the past.",
        "Lo que los proveedores pudieron entregar en el pasado.",
    ),
    (
        key(
            "supplier",
            "proveedor",
            "The supplier.",
            "El proveedor.",
            refers_to=("suppliers.supplier",),
        ),
        ITEM,
        replace(
            DATED,
            synonyms="ds, timestamp, invoice date, fecha de emisión, fecha de factura, fecha "
            "de venta, fecha de documento, fecha y hora, fecha hora",
        ),
        amount(
            "quantity",
            "cantidad",
            "Quantity delivered.",
            "Cantidad entregada.",
            minimum=None,
            label=Message("Past supply", "Suministro pasado"),
            synonyms="units, volume, y, unidades, volumen, kg, kilos, toneladas, supply, "
            "delivered, suministro, cantidad entregada",
        ),
        _LAST_DAY,
        *SOURCE,
    ),
    spanish="historial_suministro",
    adds_up=True,
    synonyms="historial de suministros, historial de abastecimiento, historial de "
    "oferta, historial de proveedores, histórico de suministro, historial de "
    "compras, purchase history",
)
