"""The plant's own terms: its packs, its currencies and its days off."""

from dataclasses import replace

from abasto.messages.language import Message
from abasto.schema.columns import ITEM, PERIOD, SITE, SOURCE, amount, column, key
from abasto.schema.model import Kind, Table

UNITS = Table(
    "units",
    Message(
        "The packs in which an item is bought, kept or sold. Mass, volume, length, area and "
        "dozens need no row.",
        "Los envases en que un artículo se compra, guarda o vende. Masa, volumen, longitud, área "
        "y docenas no necesitan fila.",
    ),
    (
        ITEM,
        key(
            "unit",
            "unidad",
            "The pack, such as sack.",
            "El envase, como saco.",
            synonyms="pack, purchase unit, envase, empaque, presentación, unidad de compra",
        ),
        amount(
            "size",
            "contenido",
            "How many of the item's own unit one pack holds.",
            "Cuántas unidades propias del artículo contiene un envase.",
            required=True,
            positive=True,
            default=None,
            label=Message("Size of the pack", "Contenido del envase"),
            synonyms="factor, pack size, conversion, conversion factor, tamaño, tamaño del envase, "
            "contenido neto, equivalencia, factor de conversión",
        ),
        *SOURCE,
    ),
    spanish="unidades",
    synonyms="packs, unit conversions, envases, presentaciones, conversiones, equivalencias",
)

EXCHANGE_RATES = Table(
    "exchange_rates",
    Message("What other currencies cost.", "Lo que cuestan las otras monedas."),
    (
        key("currency", "moneda", "ISO code, such as USD.", "Código ISO, como USD."),
        PERIOD,
        amount(
            "rate",
            "tipo_cambio",
            "One of it, in the case's currency.",
            "Una unidad de ella, en la moneda del caso.",
            required=True,
            positive=True,
            default=None,
            label=Message("Exchange rate", "Tipo de cambio"),
            synonyms="exchange rate, fx, tasa, tasa de cambio, cambio, tc, cotización",
        ),
        *SOURCE,
    ),
    spanish="tipos_cambio",
    timed=True,
    synonyms="exchange rate, currencies, fx, tipo de cambio, tasas de cambio, monedas, divisas",
)

HOLIDAYS = Table(
    "holidays",
    Message(
        "Days off, beside the public holidays of the setting country.",
        "Días sin trabajo, además de los feriados del ajuste pais.",
    ),
    (
        column(
            Kind.DATE,
            "date",
            "fecha",
            "The day.",
            "El día.",
            key=True,
            required=True,
            label=Message("Holiday", "Feriado"),
            synonyms="day, día",
        ),
        replace(
            SITE,
            required=False,
            about=Message("Blank: every site.", "En blanco: todas las sedes."),
        ),
        *SOURCE,
    ),
    spanish="feriados",
    adds_up=True,
    synonyms="holiday, public holidays, feriado, festivos, días festivos, días no laborables",
)
