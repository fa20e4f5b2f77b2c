"""Warnings about columns that were read by the rules, but may have been meant otherwise."""

import re

import numpy as np
import pandas as pd

from abasto.ingest.cells.dates import Span, read_when
from abasto.ingest.raw import Raw
from abasto.ingest.vocabulary.names import Fit, columns_of
from abasto.ingest.vocabulary.words import plain
from abasto.messages.language import Text
from abasto.schema import Kind
from abasto.schema.periods import Calendar

_RETURN = r"^(nota( de)? cr[eé]dito|n/?c|devoluci[oó]n(es)?|anulad[oa]|credit note|return|void)$"
_PART = r"pendiente|recibid|recibir|entregad|saldo|pending|received|outstanding"

_PARTLY_RECEIVED = Text(
    "This column was left out, so each row's whole quantity counts as still to arrive. Give as the "
    "quantity only what is pending.",
    "Esta columna se omitió, así que toda la cantidad de cada fila cuenta como por llegar. Indique "
    "como cantidad solo lo pendiente.",
)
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
_YEAR_AS_DAY = Text(
    "Dates such as {day} look like a month and year that a spreadsheet took for a day of the "
    "current year. If so, type them again with the whole year, as 2027-01.",
    "Las fechas como {day} parecen un mes y año que la hoja de cálculo tomó como un día del año en "
    "curso. Si es así, escríbalas de nuevo con el año completo, como 2027-01.",
)


def caution(raw: Raw, frame: pd.DataFrame, calendar: Calendar) -> None:
    """`frame` is `raw` typed, row for row."""
    if raw.table.timed and "period" in raw.fields:
        _all_in_the_past(raw, frame, calendar)
    if "last_day" in frame and "quantity" in raw.fields:
        _returns(raw, frame)
        _blank_lines(raw, frame)
    if raw.table.name == "receipts":
        _partly_received(raw)
    if "period" in raw.fields and raw.table["period"].kind == Kind.PERIOD:
        _years_as_days(raw, calendar)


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


def _partly_received(raw: Raw) -> None:
    for field in raw.others:
        if field.holds_figures and re.search(_PART, plain(field.header)):
            raw.source.note("warning", _PARTLY_RECEIVED(), column=field.header)
            break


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
