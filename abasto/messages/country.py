"""Whose way of writing numbers is in force: Peru's 1,234.56, or Colombia's 1.234,56.

A sentence is finished where it is made, far from any setting, so the country is in the context.
A new thread needs a copy of that context, and work for another process needs `carrying_country`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial
from typing import TypeVar

Given = TypeVar("Given")
Outcome = TypeVar("Outcome")

_COUNTRY: ContextVar[str | None] = ContextVar("country", default=None)
_LOCALES = {"PY": "es_PY"}  # Babel would take Guarani, and has no numbers for it


@contextmanager
def numbers_of(country: str | None) -> Iterator[None]:
    """Within the block, numbers are the country's. With none, they are each language's own."""
    token = _COUNTRY.set(country)
    try:
        yield
    finally:
        _COUNTRY.reset(token)


def current_country() -> str | None:
    return _COUNTRY.get()


def carrying_country(work: Callable[[Given], Outcome]) -> Callable[[Given], Outcome]:
    """`work`, in a form that can be pickled and writes numbers as they are written here."""
    return partial(_in_country, current_country(), work)


def _in_country(country: str | None, work: Callable[[Given], Outcome], given: Given) -> Outcome:
    with numbers_of(country):
        return work(given)


def separators(language: str) -> tuple[str, str]:
    """The decimal mark and the mark between thousands. A country's hold in both languages."""
    return _separators(language, current_country())


@cache
def _separators(language: str, country: str | None) -> tuple[str, str]:
    from babel import Locale, UnknownLocaleError  # late, for the sake of `--help`
    from babel.numbers import get_decimal_symbol, get_group_symbol

    locale = Locale(language)
    if country:
        with suppress(UnknownLocaleError, ValueError):
            locale = Locale.parse(_LOCALES.get(country, f"und_{country}"))  # its main language
    return get_decimal_symbol(locale), get_group_symbol(locale)
