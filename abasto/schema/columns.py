"""Columns that several input tables share, and short ways to declare the usual kinds."""

from dataclasses import replace
from typing import Any

from abasto.messages.language import Message
from abasto.schema.model import Column, Kind


def column(kind: Kind, name: str, spanish: str, en: str, es: str, **traits: Any) -> Column:
    return Column(name, kind, Message(en, es), spanish, **traits)


def text(name: str, spanish: str, en: str, es: str, **traits: Any) -> Column:
    return column(Kind.TEXT, name, spanish, en, es, **traits)


def key(name: str, spanish: str, en: str, es: str, **traits: Any) -> Column:
    return text(name, spanish, en, es, **{"key": True, "required": True, **traits})


def amount(name: str, spanish: str, en: str, es: str, **traits: Any) -> Column:
    """A cost or a quantity: never negative, and zero when blank."""
    return column(Kind.NUMBER, name, spanish, en, es, **{"minimum": 0, "default": 0, **traits})


def floor(name: str, spanish: str, en: str, es: str, **traits: Any) -> Column:
    """A minimum: none when blank."""
    return amount(name, spanish, en, es, bound=True, **traits)


def ceiling(name: str, spanish: str, en: str, es: str, **traits: Any) -> Column:
    """A capacity or a maximum: no limit when blank."""
    usual = {"bound": True, "unlimited": True, "default": float("inf")}
    return amount(name, spanish, en, es, **{**usual, **traits})


def flag(name: str, spanish: str, en: str, es: str, **traits: Any) -> Column:
    return column(Kind.FLAG, name, spanish, en, es, **{"default": False, **traits})


def derived(kind: Kind, name: str, en: str, **traits: Any) -> Column:
    """A column that Abasto writes. Its description is the warehouse's comment, in English."""
    return Column(name, kind, Message(en, en), derived=True, **traits)


ITEM = key("item", "articulo", "The item.", "El artículo.", refers_to=("items.item",))
SITE = key(
    "site",
    "sede",
    "The site. May be left out when there is only one.",
    "La sede. Puede omitirse si solo hay una.",
    refers_to=("sites.site",),
)
UNIT = text(
    "unit",
    "unidad",
    "The unit of this row's quantities and prices. Blank: the item's own.",
    "La unidad de las cantidades y los precios de esta fila. En blanco: la del artículo.",
    label=Message("Unit", "Unidad"),
)
CURRENCY = text(
    "currency",
    "moneda",
    "The currency of this row's money. Blank: the case's.",
    "La moneda de los montos de esta fila. En blanco: la del caso.",
    label=Message("Currency", "Moneda"),
)
EXPIRES = column(
    Kind.DATE,
    "expires",
    "vence",
    "The last day on which it can be used. Blank: it is fresh.",
    "El último día en que puede usarse. En blanco: está fresco.",
    label=Message("Expiry date", "Fecha de vencimiento"),
    synonyms="expiry, expiry date, expiration, expiration date, best before, use by, vencimiento, "
    "fecha de vencimiento, caducidad, fecha de caducidad, caduca, vcto, venc, fecha vcto, fecha "
    "venc, f vcto, f venc, f vencimiento, exp date, expires on, best before date, use by date, "
    "fecha de expiración",
)
PERIOD = column(
    Kind.PERIOD,
    "period",
    "periodo",
    "Any day of the period, or its position from 1. Blank: every period.",
    "Cualquier día del periodo, o su posición desde 1. En blanco: todos los periodos.",
    key=True,
)
DATED = replace(
    PERIOD, required=True, about=Message("Any day of the period.", "Cualquier día del periodo.")
)
LEAD_TIME = amount(
    "lead_time",
    "plazo",
    "Whole periods until it is there.",
    "Periodos enteros hasta que está disponible.",
    whole=True,
)
LEAD_DAYS = amount(
    "lead_days",
    "plazo_dias",
    "Days until it is there, beside lead_time. They are rounded to whole periods.",
    "Días hasta que está disponible, además del plazo. Se redondean a periodos enteros.",
    label=Message("Lead time in days", "Plazo en días"),
)
SOURCE = (
    derived(Kind.INTEGER, "source_row", "The row that the planner sees in the spreadsheet."),
    derived(Kind.TEXT, "source_column", "In a wide layout, the header above this row's figure."),
    derived(Kind.TEXT, "made_by", "What made it: a forecast, a scenario or another table's row."),
)
