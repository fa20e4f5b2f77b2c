"""Warnings about columns that were read by the rules, but may have been meant otherwise."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from abasto.ingest.dates import Span, read_when
from abasto.ingest.names import Fit, columns_of
from abasto.ingest.numbers import read_figure
from abasto.ingest.raw import Field, Raw
from abasto.ingest.units import measure_in, span_in
from abasto.ingest.words import plain
from abasto.language import Text
from abasto.periods import Calendar
from abasto.schema import Kind

_RETURN = r"^(nota( de)? cr[eé]dito|n/?c|devoluci[oó]n(es)?|anulad[oa]|credit note|return|void)$"

_PAST = Text(
    "This column was taken as the period, and every row is before the horizon, so none counts. If "
    "it is only the date of the count or of the list, remove it.",
    "Esta columna se tomó como el periodo, y todas las filas son anteriores al horizonte, así que "
    "ninguna cuenta. Si solo es la fecha del conteo o de la lista, quítela.",
)
_RETURNS_APART = Text(
    "Returns in a column of their own are not subtracted. Give them as negative quantities.",
    "Las devoluciones en una columna aparte no se restan. Indíquelas como cantidades negativas.",
)
_RETURNS_ADDED = Text(
    "Lines marked “{value}” have a positive quantity, so they are added ({count} in all). Make "
    "returns negative, and remove cancelled lines.",
    "Las líneas marcadas «{value}» tienen cantidad positiva, así que se suman ({count} en total). "
    "Ponga las devoluciones en negativo y quite las líneas anuladas.",
)
_BLANK_LINES = Text(
    "Lines without a quantity add nothing to their period ({count} in all). Fill them in or "
    "remove them.",
    "Las líneas sin cantidad no suman nada a su periodo ({count} en total). Complételas o "
    "quítelas.",
)
_TWO_UNITS = Text(
    "“{used}” is in another unit than “{held}” in {source}, and the two are compared as they "
    "stand. Give both in one unit.",
    "«{used}» está en otra unidad que «{held}» de {source}, y se comparan tal como están. Indique "
    "ambas en la misma unidad.",
)
_YEAR_AS_DAY = Text(
    "Dates such as {day} look like a month and year that a spreadsheet took for a day of the "
    "current year. If so, type them again with the whole year, as 2027-01.",
    "Las fechas como {day} parecen un mes y año que la hoja de cálculo tomó como un día del año en "
    "curso. Si es así, escríbalas de nuevo con el año completo, como 2027-01.",
)
_OTHER_MEASURE = Text(
    "These figures say {unit}, but “{item}” is measured in {own}. They are taken as they stand, "
    "in {own}: convert them if they are not.",
    "Estas cifras dicen {unit}, pero «{item}» se mide en {own}. Se toman tal como están, en "
    "{own}: conviértalas si no lo están.",
)


def caution(
    raw: Raw, frame: pd.DataFrame, tables: Mapping[str, pd.DataFrame], calendar: Calendar
) -> None:
    """`frame` is `raw` typed, row for row; `tables` are those typed before it."""
    if raw.table.timed and "period" in raw.fields:
        _all_in_the_past(raw, frame, calendar)
    if "last_day" in frame and "quantity" in raw.fields:
        _returns(raw, frame)
        _blank_lines(raw, frame)
    if "period" in raw.fields and raw.table["period"].kind == Kind.PERIOD:
        _years_as_days(raw, calendar)
    if "items" in tables and "item" in raw.fields and raw.table.name != "lanes":
        _other_measures(raw, frame, tables["items"])


def compare_units(raws: Mapping[str, Raw]) -> None:
    """Loads against vehicles, and a recipe's use against its resources."""
    for table, limit in (("orders", "vehicles"), ("recipe_resources", "resources")):
        used = raws[table].fields.get("quantity") if table in raws else None
        held = raws[limit].fields.get("capacity") if limit in raws else None
        if used and held:
            one, other = _leading_unit(used), _leading_unit(held)
            if one and other and one != other:
                message = _TWO_UNITS(used=used.header, held=held.header, source=raws[limit].source)
                raws[table].source.note("warning", message, column=used.header)


def _leading_unit(field: Field) -> str | None:
    """`hour` for `Capacidad (h/mes)` and for `Horas`."""
    unit = re.split(r"/| por | per ", field.unit or field.header)[0]
    span = span_in(unit)
    return span if span in ("second", "minute", "hour") else measure_in(unit)


def _years_as_days(raw: Raw, calendar: Calendar) -> None:
    """A spreadsheet takes a typed `ene-27` for the 27th of January of the current year."""
    field = raw.fields["period"]
    texts = field.cells.compact().texts
    whens = [read_when(text) for text in texts[1:].to_pylist()] if 3 < len(texts) < 150 else []
    days = [w.first for w in whens if isinstance(w, Span) and w.length == "day"]
    years, typed = {day.year for day in days}, {2000 + day.day for day in days}
    if len(days) < len(whens) or len(years) != 1 or len({day.month for day in days}) < 3:
        return
    start = calendar.start.year
    is_history = len(typed) > 1 and len(days) > 12 and start - 8 < min(typed) <= max(typed) <= start
    if is_history or (raw.table.timed and min(typed) == start not in years and len(typed) < 4):
        raw.source.note("warning", _YEAR_AS_DAY(day=days[0]), column=field.header or None)


def _all_in_the_past(raw: Raw, frame: pd.DataFrame, calendar: Calendar) -> None:
    header = raw.fields["period"].header
    match = columns_of(raw.table.name).find(header)
    if match and match.fit < Fit.EXACT and (frame["period"] < calendar.dates[0]).all():
        raw.source.note("warning", _PAST(), column=header)


def _returns(raw: Raw, frame: pd.DataFrame) -> None:
    for field in raw.others:
        if not field.holds_figures:
            added = np.flatnonzero(field.cells.matching(_RETURN) & (frame["quantity"] > 0))
            for at in added[:1]:
                message = _RETURNS_ADDED(value=field.cells.text(at), count=len(added))
                raw.source.note("warning", message, raw.rows[at], field.header or None)
        elif re.search(r"devol|devuel|return", plain(field.header)):
            raw.source.note("warning", _RETURNS_APART(), column=field.header)


def _blank_lines(raw: Raw, frame: pd.DataFrame) -> None:
    """A blank among a period's lines would vanish in their sum."""
    field = raw.fields["quantity"]
    if field.cells.filled.all():
        return
    keys = [frame[name] for name in (*raw.table.keys, "period")]
    has_figures = frame["quantity"].groupby(keys).transform("count") > 0
    hidden = raw.rows[~field.cells.filled & has_figures.to_numpy()]
    for row in hidden[:1]:
        raw.source.note("warning", _BLANK_LINES(count=len(hidden)), row, field.header or None)


def _other_measures(raw: Raw, frame: pd.DataFrame, items: pd.DataFrame) -> None:
    for name, field in raw.fields.items():
        if raw.table[name].kind != Kind.NUMBER:
            continue
        beside = (figure.unit for text in field.sample[:1] if (figure := read_figure(text)))
        if unit := measure_in(next(beside, "") or field.unit):
            used = items[items["item"].isin(frame["item"][frame[name].notna()].unique())]
            for item, own in zip(used["item"], used["unit"].fillna(""), strict=True):
                if measure_in(own) not in (None, unit):
                    message = _OTHER_MEASURE(unit=unit, item=item, own=own)
                    raw.source.note("warning", message, column=field.header or None)
                    break
