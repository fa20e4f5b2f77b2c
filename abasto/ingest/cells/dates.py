"""What a period cell says, before the calendar is applied."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

from abasto.ingest.containers.grid import STORED, shown
from abasto.ingest.vocabulary.names import span_named
from abasto.ingest.vocabulary.words import nearest, plain
from abasto.schema.periods import Period

MAX_POSITION = 1_000
_YEARS = range(1900, 2201)
_SERIAL_ORIGIN = date(1899, 12, 30)
_FIRST_SERIAL = 20_000

_MONTHS = {
    spelling: number
    for number, names in enumerate(
        (
            "enero january",
            "febrero february",
            "marzo march mzo",
            "abril april",
            "mayo may",
            "junio june",
            "julio july",
            "agosto august agto",
            "septiembre setiembre september",
            "octubre october",
            "noviembre november",
            "diciembre december",
        ),
        1,
    )
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
}
_ORDINALS = {
    word: str(number)
    for number, known in enumerate(("i primer", "ii segundo", "iii tercer", "iv cuarto"), 1)
    for word in known.split()
}
_INITIALS = {"s": "week", "w": "week", "m": "month", "q": "quarter", "t": "quarter"}
_WEEKDAY = re.compile(
    r"^(?:lun|mar(?=tes|\.?,? \d+[-/ ]\w+[-/ ])|mie|jue|vie|sab|dom|mon(?!th)|tue|wed|thu|fri|sat"
    r"|sun)[a-z]*\.?,? "
)
# The day is the one written, whatever the offset: a sale belongs to its local date.
TIME_OF_DAY = (
    r"(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)? ?(?:Z|UTC|[-+][\d:]+)?$"
)
_TIME_OF_DAY = re.compile(TIME_OF_DAY, re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Span:
    """A day, or a named week, month, quarter or year."""

    length: Period
    first: date

    @property
    def last(self) -> date:
        if self.length in ("day", "week"):
            return self.first + timedelta(6 * (self.length == "week"))
        year, month = divmod(self.first.month - 1 + _MONTHS_IN[self.length], 12)
        return date(self.first.year + year, month + 1, 1) - timedelta(1)


@dataclass(frozen=True, slots=True)
class Slashed:
    """`01/02/2027`, read both ways. None where that order gives no date."""

    day_first: date | None
    month_first: date | None

    @property
    def shows(self) -> str | None:
        if self.day_first and self.month_first:
            return None
        return "day_first" if self.day_first else "month_first"


@dataclass(frozen=True, slots=True)
class Position:
    """`3` or `Mes 3` in the horizon or, with a year, the third period of that year."""

    number: int
    length: str | None = None
    year: int | None = None


@dataclass(frozen=True, slots=True)
class MonthName:
    """`Marzo`, with no year."""

    month: int


When = Span | Slashed | Position | MonthName
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}


def read_when(text: str) -> When | None:
    if len(text) > 60:
        return None
    typed = _TIME_OF_DAY.sub("", plain(shown(text)))
    try:
        if number := re.fullmatch(r"(\d+)(?:[.,](\d+))?", typed):
            found = _from_number(int(number[1]), int(number[2] or 0) > 0)
            if found or text.startswith(STORED):
                return found
        return _from_words(_WEEKDAY.sub("", typed))
    except ValueError:  # the 31st of April, or week 54
        return None


def nearly_a_month(text: str) -> bool:
    word = plain(text)
    return any(sorted(word) == sorted(name) for name in _MONTHS) or bool(
        nearest(word, (name for name in _MONTHS if len(name) > 4))
    )


def nth_of_year(length: str | None, year: int, number: int) -> Span:
    """Raises ValueError if the year has no such period."""
    if length == "week":
        return Span("week", date.fromisocalendar(year, number, 1))
    if length == "quarter":
        return Span("quarter", date(year, 3 * number - 2, 1))
    return Span("month", date(year, number, 1))


def _from_number(whole: int, has_fraction: bool) -> When | None:
    if _FIRST_SERIAL <= whole <= (date(_YEARS[-1], 12, 31) - _SERIAL_ORIGIN).days:
        return Span("day", _SERIAL_ORIGIN + timedelta(whole))
    if has_fraction:
        return None
    if whole <= MAX_POSITION:
        return Position(whole)
    if whole in _YEARS:
        return Span("year", date(whole, 1, 1))
    if whole // 100 in _YEARS:
        return nth_of_year("month", *divmod(whole, 100))
    if whole // 10_000 in _YEARS:
        return Span("day", date(whole // 10_000, *divmod(whole % 10_000, 100)))
    return None


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 2:
        year += 1900 if year >= 69 else 2000
    if year not in _YEARS:
        raise ValueError(year)
    return year


def _slashed(one: str, other: str, year: str) -> Slashed | None:
    def day(month: str, number: str) -> date | None:
        try:
            return date(_year(year), int(month), int(number))
        except ValueError:
            return None

    both = Slashed(day(other, one), day(one, other))
    return both if both.day_first or both.month_first else None


def _day(year: str, month: str, day: str) -> Span:
    return Span("day", date(_year(year), int(month), int(day)))


def _position(word: str, number: str) -> Position | None:
    length = span_named(word) or _INITIALS.get(word)
    return Position(int(number), length) if length or word in ("p", "period", "periodo") else None


def _nth(length: str, year: str, number: str) -> Span:
    return nth_of_year(length, _year(year), int(number))


_Y, _YY, _N = r"(\d{4})", r"(\d{4}|\d\d)", r"(\d\d?)"
_WEEK, _QUARTER = "(?:w|wk|week|s|se|sem|semana)", "(?:q|t|tr|trim|trimestre|quarter)"
# On the cell's words and numbers, one space apart, with a month's name as @ and its number.
_FORMS: tuple[tuple[str, Callable[..., When | None]], ...] = (
    (rf"{_Y} @?{_N} {_N}", _day),
    (rf"{_N} {_N} {_YY}", _slashed),
    (rf"{_N} @{_N} {_YY}", lambda d, m, y: _day(y, m, d)),
    (rf"@{_N} {_N} {_YY}", lambda m, d, y: _day(y, m, d)),
    (rf"{_Y} (?:@|m |mes )?{_N}", lambda y, m: _nth("month", y, m)),
    (rf"@{_N} {_YY}", lambda m, y: _nth("month", y, m)),
    (rf"(?:m |mes )?{_N} {_Y}", lambda m, y: _nth("month", y, m)),
    (rf"@{_N}", lambda m: MonthName(int(m))),
    (rf"{_Y} {_WEEK} {_N}", lambda y, n: _nth("week", y, n)),
    (rf"{_Y} w {_N} (\d)", lambda y, n, d: Span("day", date.fromisocalendar(*map(int, (y, n, d))))),
    (rf"{_WEEK} {_N} {_YY}", lambda n, y: _nth("week", y, n)),
    (rf"{_Y} {_QUARTER} (\d)", lambda y, n: _nth("quarter", y, n)),
    (rf"(?:{_QUARTER} (\d)|(\d) {_QUARTER}) {_YY}", lambda a, b, y: _nth("quarter", y, a or b)),
    (rf"{_Y} p {_N}", lambda y, n: Position(int(n), None, _year(y))),
    (rf"(?:ano|year|fy) {_Y}", lambda y: Span("year", date(_year(y), 1, 1))),
    (r"([a-z]+) (\d{1,3})", _position),
)
_PATTERNS = [(re.compile(pattern), build) for pattern, build in _FORMS]


def _from_words(typed: str) -> When | None:
    if re.search(r"^[-+(]|[^\w\s/.,'°-]", typed):
        return None
    typed = re.sub(r"(?<=\d)(?:st|nd|rd|th|er|ro|do|to|o)\b", "", typed)
    parts = [part for part in re.findall(r"\d+|[a-z]+", typed) if part not in ("de", "del", "of")]
    if any(part.startswith("trim") for part in parts):
        parts = [_ORDINALS.get(part, part) for part in parts]
    line = " ".join(f"@{_MONTHS[part]}" if part in _MONTHS else part for part in parts)
    for pattern, build in _PATTERNS:
        if found := pattern.fullmatch(line):
            return build(*found.groups())
    return None
