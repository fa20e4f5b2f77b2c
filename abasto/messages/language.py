"""Sentences in English and Spanish, with each language's dates and the country's numbers."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from numbers import Real
from string import Formatter
from typing import Any, Literal

from abasto.messages.country import separators
from abasto.messages.kinds import kind_of, subject_of

Language = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")


@dataclass(frozen=True, slots=True)
class Message:
    """Finished words, in both languages, so that a stored result can be shown in either."""

    en: str
    es: str
    code: str = field(default="", compare=False, repr=False)  # the same for all of one wording
    subject: str = field(default="", compare=False, repr=False)  # the name that it is about

    def say(self, language: Language) -> str:
        return self.es if language == "es" else self.en

    def __str__(self) -> str:
        return self.en


@dataclass(frozen=True, slots=True)
class Text:
    """A sentence with `{blanks}`. Calling it fills them and gives a `Message`.

    Dates follow the language, and so do numbers outside `country.numbers_of`. `{x:money}` has two
    decimals, `{x:percent}` takes a fraction, and `{x:d}` is a bare integer such as a row or a
    year. A blank may take a `Message`. A fixed figure is written `{0.95}`, to get the
    right decimal mark.
    """

    en: str
    es: str

    def __call__(self, **blanks: object) -> Message:
        return Message(
            _Filler("en").vformat(self.en, (), blanks),
            _Filler("es").vformat(self.es, (), blanks),
            kind_of(self.en, blanks.values()),
            subject_of(blanks),
        )


_AND_MORE = Text("{names} and {count} more", "{names} y {count} más")


def join(parts: Iterable[Message | str], separator: Message | str = ", ") -> Message:
    """Several messages, or users' names, as one."""
    both = [Message(part, part) if isinstance(part, str) else part for part in parts]
    glue = Message(separator, separator) if isinstance(separator, str) else separator
    en, es = glue.en.join(part.en for part in both), glue.es.join(part.es for part in both)
    return Message(en, es, kind_of("", both), next((p.subject for p in both if p.subject), ""))


def few(
    names: Iterable[Message | str], most: int = 3, separator: str = ", ", among: int = 0
) -> Message:
    """The first of these, each once, and how many more there are, here or `among` so many."""
    distinct = list(dict.fromkeys(names))
    first, others = join(distinct[:most], separator), max(len(distinct), among) - most
    return _AND_MORE(names=first, count=others) if others > 0 else first


def number(value: float, language: Language, style: str = "") -> str:
    """A figure as a planner reads it: two decimals, or four significant digits when small."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if style == "percent":
        return number(round(value * 100, 10), language) + ("%" if language == "en" else " %")
    if abs(value) >= 1e15:  # people type 1e30 for "no limit"
        return with_separators(f"{value:.4g}", language)
    from babel.numbers import format_decimal  # late, for the sake of `--help`

    decimals = 2
    if style != "money" and 0 < abs(value) < 10:
        decimals = min(12, 3 - math.floor(math.log10(abs(value))))
    pattern = "#,##0." + ("0" if style == "money" else "#") * decimals
    # Adding zero turns a rounded -0.0 into 0.0.
    return with_separators(format_decimal(round(value, decimals) + 0.0, pattern, "en"), language)


def with_separators(digits: str, language: Language) -> str:
    """A number written as 1,234.56, with the marks that the reader expects."""
    decimal, group = separators(language)
    return digits.translate({ord("."): decimal, ord(","): group})


class _Filler(Formatter):
    def __init__(self, language: Language) -> None:
        self.language = language

    def get_field(self, field_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        if re.fullmatch(r"\d+\.\d+", field_name):
            return with_separators(field_name, self.language), field_name
        return super().get_field(field_name, args, kwargs)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return value.say(self.language)
        if isinstance(value, date):
            from babel.dates import format_date

            return format_date(value, "d MMM y", locale=self.language)
        if isinstance(value, Real) and format_spec in ("", "money", "percent"):
            return number(float(value), self.language, format_spec)
        return format(value, format_spec)
