"""Sentences in English and Spanish, with each language's numbers and dates."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from numbers import Real
from string import Formatter
from typing import Any, Literal

from babel.dates import format_date
from babel.numbers import format_decimal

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

    Numbers and dates follow the language. `{x:money}` has two decimals, `{x:percent}` takes a
    fraction, and `{x:d}` is a bare integer such as a row or a year. A blank may take a `Message`.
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
        return f"{value:.4g}".replace(".", "," if language == "es" else ".")
    decimals = 2
    if style != "money" and 0 < abs(value) < 10:
        decimals = min(12, 3 - math.floor(math.log10(abs(value))))
    pattern = "#,##0." + ("0" if style == "money" else "#") * decimals
    # Adding zero turns a rounded -0.0 into 0.0.
    return format_decimal(round(value, decimals) + 0.0, pattern, locale=language)


class _Filler(Formatter):
    def __init__(self, language: Language) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return value.say(self.language)
        if isinstance(value, date):
            return format_date(value, "d MMM y", locale=self.language)
        if isinstance(value, Real) and format_spec in ("", "money", "percent"):
            return number(float(value), self.language, format_spec)
        return format(value, format_spec)
