"""The items and the sites."""

from dataclasses import replace

from abasto.messages.language import Message, Text
from abasto.schema.columns import (
    ITEM,
    SOURCE,
    UNIT,
    amount,
    ceiling,
    flag,
    key,
    text,
)
from abasto.schema.model import Limit, LimitKind, Table

ITEMS = Table(
    "items",
    Message(
        "Everything bought, made, stored or sold.",
        "Todo lo que se compra, fabrica, almacena o vende.",
    ),
    (
        replace(ITEM, refers_to=(), synonyms="name, id, nombre"),
        UNIT,
        flag(
            "whole_units",
            "unidades_enteras",
            "Yes if it cannot be split.",
            "Sí, si no se puede fraccionar.",
            synonyms="whole, integer, entero, enteros, unidad entera, indivisible",
        ),
        amount(
            "volume",
            "volumen",
            "Space that one unit takes in a store or truck.",
            "Espacio que ocupa una unidad en un almacén o camión.",
            default=1,
            label=Message("Volume per unit", "Volumen por unidad"),
        ),
        text(
            "forecast_method",
            "metodo_pronostico",
            "Forecast method for this item, instead of the case's.",
            "Método de pronóstico de este artículo, en lugar del que usa el caso.",
            synonyms="method, método",
        ),
        *SOURCE,
    ),
    spanish="articulos",
    synonyms="item, products, materials, skus, artículo, productos, materiales, "
    "maestro de artículos, maestro de productos",
)

SITES = Table(
    "sites",
    Message(
        "Plants, stores and branches. Without this table there is one site, main.",
        "Plantas, almacenes y sucursales. Sin esta tabla hay una sola sede, main.",
    ),
    (
        key("site", "sede", "The site.", "La sede.", synonyms="name, code, id, nombre, código"),
        ceiling(
            "storage_capacity",
            "capacidad_almacen",
            "Volume that its closing stocks may take.",
            "Volumen que pueden ocupar sus existencias finales.",
            label=Message("Storage capacity", "Capacidad de almacén"),
            synonyms="capacity, capacidad, capacidad de almacenamiento, capacidad de almacenaje",
            limit=Limit(
                LimitKind.ROOM, Text("the storage capacity{at}", "la capacidad del almacén{at}")
            ),
        ),
        *SOURCE,
    ),
    spanish="sedes",
    synonyms="site, locations, plants, warehouses, branches, sede, sitios, plantas, "
    "almacenes, sucursales, locales, ubicaciones, bodegas",
)
