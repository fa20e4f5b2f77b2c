"""From a cell's text to its column's type."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from abasto.ingest.cells.ambiguity import without_times
from abasto.ingest.cells.conventions import Conventions
from abasto.ingest.cells.currencies import currency_code
from abasto.ingest.cells.dates import Slashed, Span
from abasto.ingest.cells.number_columns import NumberColumn, never_expires, taken_as_typed
from abasto.ingest.cells.numbers import is_dash, plain_figures
from abasto.ingest.cells.periods import Periods
from abasto.ingest.cells.times import on_day, read_time, split_day
from abasto.ingest.containers.grid import STORED, UNSAVED_FORMULA, Cells, Codes, shown
from abasto.ingest.raw import Field, Raw, Unreadable
from abasto.ingest.vocabulary.names import choice_named, meaning_of
from abasto.messages.language import Message, Text, join
from abasto.schema import Column, Kind

Converter = Callable[[str], Any]
FAULT_COLUMNS = ["index", "column", "value", "message", "message_es"]

_ERROR = re.compile(
    r"#[¡¿]?(REF|DIV/0|VALUE|VALOR|NAME|NOMBRE|NUM|NÚM|NULL|NULO|SPILL|CALC|ERROR|DESBORDAMIENTO)"
    r"[!?]|#N/[AD]|#{3,}|Err:\d{3}",
    re.IGNORECASE,
)
_SHEET_ERROR = Text(
    "The cell holds the spreadsheet error {value}. Mend its formula, or type the value.",
    "La celda contiene el error de hoja de cálculo {value}. Corrija su fórmula o escriba el valor.",
)
_UNSAVED = Text(
    "The cell holds a formula whose value was not saved. Open the file in a spreadsheet and save "
    "it again.",
    "La celda contiene una fórmula cuyo valor no se guardó. Abra el archivo en una hoja de cálculo "
    "y guárdelo de nuevo.",
)
_DITTO_MARKS = ('"', '""', "''", "”", "〃", "idem", "ídem")
_DITTO = Text(
    "“{value}” stands for the cell above. Write it out in each row.",
    "«{value}» remite a la celda de arriba. Escríbala en cada fila.",
)
_NOT_A_DAY = Text(
    "“{value}” is more than one day. Give a row for each day, as 2027-03-15.",
    "«{value}» es más de un día. Indique una fila por día, como 2027-03-15.",
)
_NOT_A_FLAG = Text("“{value}” is not yes or no.", "«{value}» no es sí ni no.")
_NOT_A_CHOICE = Text(
    "“{value}” is not an option here. Write one of: {choices}.",
    "«{value}» no es una opción válida. Escriba una de estas: {choices}.",
)


@dataclass(frozen=True)
class Typed:
    """A column's distinct texts, what each gave, and each row's place among them."""

    places: Codes
    texts: list[str]
    values: list[Any]
    faults: dict[int, Message]
    plain: np.ndarray | None = None  # by row, the figures that were read all at once

    def series(self, kind: Kind) -> "pd.Series[Any]":
        series = pd.Series(pd.Series(self.values, dtype=kind.dtype).array.take(self.places))
        return series if self.plain is None else series.where(np.isnan(self.plain), self.plain)

    def unreadable(self, column: str) -> pd.DataFrame:
        """The rows of `Reading.unreadable`."""
        said = [(column, shown(self.texts[at]), m.en, m.es) for at, m in self.faults.items()]
        distinct = pd.DataFrame(said, index=list(self.faults), columns=FAULT_COLUMNS[1:])
        places = pd.Series(self.places)
        failed = places[places.isin(list(self.faults))]
        return distinct.loc[failed].set_axis(failed.index).reset_index(names="index")


def read_column(raw: Raw, field: Field, column: Column, conventions: Conventions) -> Typed:
    cells = without_times(field.cells) if column.kind == Kind.PERIOD else field.cells
    plain = None
    if column.kind == Kind.NUMBER and taken_as_typed(column):
        plain, cells = plain_figures(cells)
    places, texts = cells.distinct()
    convert = _converter(raw, field, column, texts[1:], conventions)
    values: list[Any] = [None] * len(texts)
    faults = {}
    for place, text in enumerate(texts[1:], 1):
        try:
            if text[0] in "#E":
                check_error(text)
            values[place] = convert(text)
        except Unreadable as fault:
            faults[place] = fault.message
    return Typed(places, texts, values, faults, plain)


def read_cell(raw: Raw, field: Field, column: Column, text: str, conventions: Conventions) -> Any:
    """One value of `column` that was typed under another header, such as a setting's."""
    typed = read_column(raw, replace(field, cells=Cells.of([text])), column, conventions)
    if typed.faults:
        raise Unreadable(typed.faults[1])
    return typed.values[-1]


def check_error(text: str) -> None:
    if text == UNSAVED_FORMULA:
        raise Unreadable(_UNSAVED())
    if _ERROR.fullmatch(text):
        raise Unreadable(_SHEET_ERROR(value=text))


def _converter(
    raw: Raw, field: Field, column: Column, texts: list[str], conventions: Conventions
) -> Converter:
    match column.kind:
        case Kind.NUMBER:
            return NumberColumn(raw, field, column, texts, conventions)
        case Kind.PERIOD:
            return Periods(raw, field, texts, conventions)
        case Kind.DATE:
            return _days(Periods(raw, field, texts, conventions), column)
        case Kind.TIME:
            return _times(raw, field, texts, conventions)
        case Kind.FLAG:
            return _flag
        case Kind.CHOICE:
            return lambda text: _choice(shown(text), column)
    if column.name == "currency":
        own = conventions.given.get("currency")
        return lambda text: (typed := _text(shown(text), column)) and currency_code(typed, own)
    return lambda text: _text(shown(text), column)


def _days(dates: Periods, column: Column) -> Converter:
    def convert(text: str) -> object:
        is_expiry = column.name == "expires"
        if is_dash(text) or (is_expiry and never_expires(shown(text))):
            return None
        when = dates.whens.get(text)
        is_day = isinstance(when, Slashed) or (isinstance(when, Span) and when.length == "day")
        if column.name == "due" and when and not is_day:
            return dates(text)
        span = dates.span(text)
        if column.name == "date" and not is_day:
            raise Unreadable(_NOT_A_DAY(value=shown(text)))
        return span.last if is_expiry else span.first  # a label's 03/2027 lasts through March

    return convert


def _text(text: str, column: Column) -> str | None:
    if text.lower() in _DITTO_MARKS:
        raise Unreadable(_DITTO(value=text))
    return None if not column.required and is_dash(text) else text


def _times(raw: Raw, field: Field, texts: list[str], conventions: Conventions) -> Converter:
    days = Periods(raw, field, [split_day(text)[0] for text in texts], conventions)

    def convert(text: str) -> float | None:
        if is_dash(text):
            return None
        if raw.exported and re.fullmatch(rf"{STORED}?\d+(\.\d+)?", text):
            return float(shown(text))
        day, clock = split_day(text)
        minutes = read_time(clock)
        if day and raw.table.name != "settings":
            return on_day(minutes, days.span(day).first, conventions.dispatch_day)
        return minutes

    return convert


def _flag(text: str) -> bool | None:
    if is_dash(text):
        return None
    meaning = meaning_of(re.sub(r"[.,]0+$", "", shown(text)))
    if meaning not in ("yes", "no") or re.search(
        r"\d[.,%]|[.,]\d|\?", re.sub(r"[.,]0+$", "", text)
    ):
        raise Unreadable(_NOT_A_FLAG(value=shown(text)))
    return meaning == "yes"


def _choice(text: str, column: Column) -> str:
    if choice := choice_named(text, column.choices):
        return choice
    raise Unreadable(_NOT_A_CHOICE(value=text, choices=join(column.choices)))
