"""Reading a column of periods."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from abasto.ingest.cells.conventions import Conventions
from abasto.ingest.cells.dates import MonthName, Position, Slashed, Span, nth_of_year, read_when
from abasto.ingest.cells.numbers import is_dash
from abasto.ingest.cells.units import SPAN_NAMES, span_in
from abasto.ingest.containers.grid import shown
from abasto.ingest.raw import Field, Raw, Unreadable
from abasto.ingest.vocabulary.names import span_named
from abasto.messages.language import Message, Text
from abasto.messages.problems import Severity
from abasto.schema.periods import PER_YEAR

_HALF_YEAR = re.compile(r"(?i)\d{4}\W?s(em)? ?[12]|s(em)? ?[12]\W\d+")  # or a week

_NOT_A_PERIOD = Text(
    "“{value}” is not a date or a period. Write a date such as 2027-03-15, a period such as "
    "2027-03, 2027-W11 or 2027Q1, or a position from 1 to 1,000.",
    "«{value}» no es una fecha ni un periodo. Escriba una fecha como 2027-03-15, un periodo como "
    "2027-03, 2027-W11 o 2027T1, o una posición del 1 al 1000.",
)
_NOT_A_DATE = Text(
    "“{value}” is not a date. Write it as 2027-03-15.",
    "«{value}» no es una fecha. Escríbala como 2027-03-15.",
)
_IN_DOUBT = Text(
    "“{value}” is {day_first} or {month_first}, and the files do not show which. Give the setting "
    "date_order: day_first or month_first.",
    "«{value}» es el {day_first} o el {month_first}, y los archivos no aclaran cuál. Indique el "
    "ajuste orden_fecha: dia_primero o mes_primero.",
)
_OTHER_LENGTH = Text(
    "“{value}” counts by the {length}, but the case is planned by the {period}. Give one row for "
    "each period, or change the setting period.",
    "«{value}» cuenta por {length}, pero el caso se planifica por {period}. Indique una fila por "
    "periodo o cambie el ajuste periodo.",
)
_NO_YEAR = Text(
    "“{value}” does not say of which year. Add the year, in the cell or in a column of its own.",
    "«{value}» no dice de qué año es. Agregue el año, en la celda o en una columna aparte.",
)
_MOVES = Text(
    "Periods are given by position or without a year, and the setting start is blank, so they "
    "move with each run. Give start, or write dates.",
    "Los periodos se dan por posición o sin año y el ajuste inicio está en blanco, así que "
    "cambian con cada ejecución. Indique inicio o escriba fechas.",
)
_POSITIONS = Text(
    "These numbers are positions in the horizon, so 1 is {first}. If they are the calendar's, add "
    "a column with the year.",
    "Estos números son posiciones en el horizonte, así que 1 es {first}. Si son los del "
    "calendario, agregue una columna con el año.",
)
_FIRST_DAYS = Text(
    "Dates such as “{value}” were read as first days of months. If they are days of January, give "
    "the setting date_order.",
    "Las fechas como «{value}» se leyeron como primeros de mes. Si son días de enero, indique el "
    "ajuste orden_fecha.",
)
_SWAPPED = Text(
    "Every date here after the 12th is text, like “{value}”, and the rest are not. A spreadsheet "
    "in another language does that, and swaps the day and month of the rest. Check them.",
    "Aquí toda fecha posterior al día 12 es texto, como «{value}», y las demás no. Eso lo hace una "
    "hoja de cálculo en otro idioma, que además intercambia el día y el mes de las demás. "
    "Revíselas.",
)


class Periods:
    """Turns each of a column's `texts` into the first day of its period.

    `span` needs no calendar, so the history can be read before the start is known.
    """

    def __init__(self, raw: Raw, field: Field, texts: list[str], conventions: Conventions) -> None:
        self.raw, self.field, self.conventions = raw, field, conventions
        self.is_history = "last_day" in raw.table.names
        self.whens = {text: when for text in texts if (when := read_when(text))}
        if conventions.period != "week" and all(map(_HALF_YEAR.fullmatch, self.whens)):
            self.whens = {}
        self.slashed = {t: when for t, when in self.whens.items() if isinstance(when, Slashed)}
        self.signs = {shows: text for text, when in self.slashed.items() if (shows := when.shows)}
        self.doubtful = [
            t for t, w in self.slashed.items() if not w.shows and w.day_first != w.month_first
        ]
        self.said: set[Message] = set()
        conventions.date_order.warn_if_mixed(raw.source, field, self.signs)
        self._warn_if_swapped()

    def __call__(self, text: str) -> np.datetime64 | None:
        if is_dash(shown(text)):
            return None
        calendar = self.conventions.calendar
        match self.whens.get(text):
            case Position(number, length, None) if number > 0:
                position = self._position(text, number, length)
            case MonthName(month):
                position = int(calendar.position(np.datetime64(self._in_horizon(text, month))))
            case _:
                span = self.span(text)
                self._check_length(text, span.length)
                # A week belongs to the period that has most of its days.
                day = span.first + timedelta(3 * (span.length == "week"))
                position = int(calendar.position(np.datetime64(day)))
        first_day: np.datetime64 = calendar.first_day([position])[0]
        return first_day

    def span(self, text: str) -> Span:
        """The days that a cell names, if it is a date or a period of a given year."""
        match self.whens.get(text):
            case Span() as span:
                return span
            case Slashed() as both:
                return Span("day", self._day(text, both))
            case Position(number, _, int() as year) if self.conventions.period != "day":
                with suppress(ValueError):
                    return nth_of_year(self.conventions.period, year, number)
        if text.startswith("?-"):  # its column of years is blank
            raise Unreadable(_NO_YEAR(value=text[2:]))
        is_period = "period" in self.raw.table.names or self.raw.table.name == "scenarios"
        raise Unreadable((_NOT_A_PERIOD if is_period else _NOT_A_DATE)(value=shown(text)))

    def _day(self, text: str, both: Slashed) -> date:
        one, other = both.day_first, both.month_first
        if one and other and one != other:
            if self._order is None:
                raise Unreadable(_IN_DOUBT(value=text, day_first=one, month_first=other))
            return one if self._order == "day_first" else other
        return one or other or date.min

    @cached_property
    def _order(self) -> str | None:
        given = self.conventions.given.get("date_order")
        if not (self.signs or given) and (order := self._first_days_of_months()):
            self._say("notice", _FIRST_DAYS(value=self.doubtful[0]))
            self.conventions.date_order.add(self.raw.source, {order: self.doubtful[0]})
            return order
        return self.conventions.date_order.settle(
            self.raw.source, self.field, self.signs, self.doubtful[0]
        )

    def _first_days_of_months(self) -> str | None:
        """01/01, 01/02, 01/03 and so on are months, where they cannot be a few days of January."""
        conventions = self.conventions
        for order in ("day_first", "month_first"):
            days = {getattr(both, order) for both in self.slashed.values()}
            is_long = len({day.year for day in days}) > 1
            is_long |= conventions.period_is_open and len(days) == 12
            by_months = (
                conventions.period in ("month", "quarter") and not conventions.period_is_open
            )
            enough = len(days) >= (6 if self.raw.table.adds_up else 3)
            if all(day.day == 1 for day in days) and enough and (by_months or is_long):
                return order
        return None

    def _warn_if_swapped(self) -> None:
        stored = [w.first for w in self.whens.values() if isinstance(w, Span) and w.length == "day"]
        could_be = all(day.day <= 12 for day in stored) and len({day.day for day in stored}) > 1
        if could_be and self.signs and not self.doubtful and not self.raw.source.separator:
            self._say("warning", _SWAPPED(value=next(iter(self.signs.values()))))

    def _check_length(self, text: str, length: str, exactly: bool = False) -> None:
        period, order = self.conventions.period, list(PER_YEAR)
        if length != period and (exactly or length in order[order.index(period) :]):
            names = {"length": SPAN_NAMES[length], "period": SPAN_NAMES[period]}
            raise Unreadable(_OTHER_LENGTH(value=shown(text), **names))

    def _position(self, text: str, number: int, length: str | None) -> int:
        calendar, header = self.conventions.calendar, self.field
        named = length or span_named(header.header) or span_in(header.unit)
        if named and not self.conventions.period_is_open:
            self._check_length(text, named, exactly=True)
        if self.conventions.start_is_blank:
            self._say("warning", _MOVES())
            if self.is_history:  # it ends where the plan begins
                return number - 1 - self._positions[-1]
        elif named in ("month", "quarter", "week") and not self._counts_from_start:
            is_plain = length and named != "quarter" and self._positions[0] == 1  # Mes 1, Mes 2
            if not is_plain:
                self._say("warning", _POSITIONS(first=calendar.label(calendar.start)))
        return number - 1

    @cached_property
    def _positions(self) -> list[int]:
        return sorted(when.number for when in self.whens.values() if isinstance(when, Position))

    @cached_property
    def _counts_from_start(self) -> bool:
        """Whether positions and the calendar's own numbers agree."""
        start = self.conventions.calendar.start
        return (
            start.isocalendar().week == 1 if self.conventions.period == "week" else start.month == 1
        )

    def _in_horizon(self, text: str, month: int) -> date:
        """A month without a year is the one that the horizon has, if it is plain which."""
        self._check_length(text, "month")
        if not self._months_are_plain:
            raise Unreadable(_NO_YEAR(value=text))
        if self.conventions.start_is_blank:
            self._say("warning", _MOVES())
        start = self.conventions.calendar.start
        return date(start.year + (month < start.month), month, 1)

    @cached_property
    def _months_are_plain(self) -> bool:
        calendar = self.conventions.calendar
        in_order = (self.whens.get(text) for text in self.field.cells.values())
        months = [when.month for when in in_order if isinstance(when, MonthName)]
        ahead = [(month - calendar.start.month) % 12 for month in months]
        # January to December, for a plan from July, is this year's calendar rather than the next.
        unsure = months == sorted(months) and ahead != sorted(ahead)
        return not (self.is_history or unsure or calendar.horizon > PER_YEAR[calendar.period])

    def _say(self, severity: Severity, message: Message) -> None:
        if message not in self.said:
            self.said.add(message)
            self.raw.source.note(severity, message, column=self.field.header or None)
