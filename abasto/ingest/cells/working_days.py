"""The working week and the country, as the settings keep them."""

from itertools import groupby

from babel import Locale

from abasto.case.terms.days import WEEKDAYS
from abasto.ingest.raw import Unreadable
from abasto.ingest.vocabulary.words import fold, plain, words
from abasto.messages.language import LANGUAGES, Text

_DAY_NAMES = (
    "monday lunes",
    "tuesday martes",
    "wednesday miercoles",
    "thursday jueves",
    "friday viernes",
    "saturday sabados",
    "sunday domingos",
)
_INITIALS = {"l": 0, "x": 2, "j": 3, "v": 4, "s": 5, "d": 6}  # as in L-V; M could be two days
_THROUGH = ("a", "al", "hasta", "to", "through", "thru")
_ASIDE = ("de", "desde", "from", "y", "and", "dias", "days")
_LENGTHS = {
    **dict.fromkeys(("5", "5dias", "5days", "weekdays"), "mon-fri"),
    **dict.fromkeys(("6", "6dias", "6days"), "mon-sat"),
    **dict.fromkeys(("7", "7dias", "7days", "all", "everyday", "todos", "todosdias"), "mon-sun"),
}

_NO_WEEK = Text(
    "“{value}” is not a working week. Write its days, as mon-sat or as mon, wed, fri.",
    "«{value}» no es una semana laboral. Escriba sus días, como lun-sab o como lun, mie, vie.",
)
_NO_COUNTRY = Text(
    "“{value}” is not a country whose holidays are known. Write its ISO code, such as PE, or "
    "leave it blank and list the days in holidays.",
    "«{value}» no es un país cuyos feriados se conozcan. Escriba su código ISO, como PE, o déjelo "
    "en blanco y anote los días en feriados.",
)


def read_working_week(text: str) -> str:
    """`mon-sat` for `De lunes a sábado`."""
    if week := _LENGTHS.get(fold(text) if text[0].isalpha() else plain(text).replace(" ", "")):
        return week
    worked, is_range = list[int](), False
    typed = words(plain(text).replace("-", " to "))
    for word in typed:
        word = "martes" if word == "m" and "x" in typed else word  # X is then Wednesday
        if word in _THROUGH and worked and not is_range:
            is_range = True
        elif (day := _weekday(word)) is not None:
            first = worked[-1] if is_range else day
            worked += [(first + step) % 7 for step in range((day - first) % 7 + 1)]
            is_range = False
        elif word not in _ASIDE:
            raise Unreadable(_NO_WEEK(value=text))
    if is_range or not worked:
        raise Unreadable(_NO_WEEK(value=text))
    runs = [list(days) for works, days in groupby(range(7), worked.__contains__) if works]
    return ",".join("-".join(WEEKDAYS[day] for day in sorted({r[0], r[-1]})) for r in runs)


def _weekday(word: str) -> int | None:
    for day, names in enumerate(_DAY_NAMES if len(word) > 1 else ()):
        if any(name.startswith(word) for name in names.split()):
            return day
    return _INITIALS.get(word)


def read_country(text: str) -> str:
    """`PE` for `pe`, `PER` or `Perú`."""
    import holidays  # takes a while, and few cases need it

    names = (pair for language in LANGUAGES for pair in Locale(language).territories.items())
    code = next((code for code, name in names if fold(name) == fold(text)), text.upper())
    try:
        found = holidays.country_holidays(code) if len(code) in (2, 3) else None
    except NotImplementedError:
        found = None
    if not (country := getattr(found, "country", None)):
        raise Unreadable(_NO_COUNTRY(value=text))
    return str(country)
