"""An edition as its topics read it: the base plan's tables, in one language's words and figures."""

import math
from datetime import UTC, date
from functools import cached_property, lru_cache
from typing import Any

import pandas as pd
from babel.dates import format_date

from abasto.case.terms import plain
from abasto.case.terms.currencies import own_currency
from abasto.case.terms.units import own_units
from abasto.messages.amounts import say_amount, say_unit
from abasto.messages.language import Language, Message, Text, number
from abasto.report.blocks import Field, Listing, Style, Words
from abasto.report.edition import Edition
from abasto.schema import BASE, USABLE
from abasto.schema.periods import Period

NOISE = 1e-7  # a solver's zero

UNIT_COLUMNS = ("unit", "order_unit")
_SHORT_PERIODS = {"month": "MMM y", "quarter": "QQQ y", "year": "y"}


class View:
    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.case = edition.case
        self.settings = edition.case.settings
        self.calendar = edition.case.settings.calendar
        self.language = edition.language
        self.currency = own_currency(edition.case)
        self._plain: dict[str, pd.DataFrame] = {}
        self._base: dict[str, pd.DataFrame] = {}
        self._every: dict[str, pd.DataFrame] = {}

    def __getitem__(self, table: str) -> pd.DataFrame:
        """The base scenario's rows of a result table."""
        if table not in self._base:
            rows = self.every(table)
            is_base = rows["scenario"] == BASE
            self._base[table] = rows if is_base.all() else rows[is_base]
        return self._base[table]

    def every(self, table: str) -> pd.DataFrame:
        """A result table's rows, of every scenario."""
        if table not in self._every:
            self._every[table] = self.edition.findings[table]
        return self._every[table]

    def plain(self, table: str) -> pd.DataFrame:
        """An input table, in the items' own units and the case's currency, as results are."""
        if table not in self._plain:
            self._plain[table] = plain(self.case, table)
        return self._plain[table]

    @cached_property
    def plan(self) -> "pd.Series[Any]":
        return self["plans"].iloc[0]

    @property
    def has_plan(self) -> bool:
        """Whether there is a supply plan that can be carried out."""
        return self.plan["status"] in USABLE and pd.notna(self.plan["total_cost"])

    @property
    def is_impossible(self) -> bool:
        return bool(self.plan["status"] == "infeasible")

    @cached_property
    def earns(self) -> bool:
        """Whether anything is sold at a price. If not, the plan is about cost, not profit."""
        return bool((self.every("plans")["revenue"].abs() > NOISE).any())

    @property
    def has_sites(self) -> bool:
        return len(self.case["sites"]) > 1

    @property
    def created_at(self) -> pd.Timestamp:
        """In UTC."""
        moment = pd.Timestamp(self.edition.created_at)
        return moment.tz_convert(UTC).tz_localize(None) if moment.tzinfo else moment

    @cached_property
    def units(self) -> "pd.Series[str]":
        items = self.case["items"]["item"]
        return items.map(own_units(self.case)).astype("str").set_axis(pd.Index(items))

    def with_units(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows.assign(unit=self.units.reindex(rows["item"]).array)

    def with_sentences(self, rows: pd.DataFrame, column: str = "message") -> pd.DataFrame:
        """`column` in the edition's language."""
        if self.language == "en":
            return rows
        return rows.assign(**{column: rows[f"{column}_es"].fillna(rows[column])})

    def sentences(self, rows: pd.DataFrame) -> list[str]:
        return list(self.with_sentences(rows)["message"].dropna())

    def say(self, words: Words) -> str:
        if isinstance(words, Text):
            words = words()
        return words.say(self.language) if isinstance(words, Message) else words

    def number(self, value: float) -> str:
        return number(0.0 if abs(value) < NOISE else float(value), self.language)

    def quantity(self, value: float, unit: object) -> str:
        return say_amount(0.0 if abs(value) < NOISE else value, unit, self.language)

    def change(self, value: float) -> str:
        return ("+" if value >= NOISE else "") + self.number(value)

    def money(self, value: float, signed: bool = False) -> str:
        sign = "-" if round(value, 2) < 0 else "+" if signed and round(value, 2) > 0 else ""
        return sign + self._with_currency(number(abs(float(value)), self.language, "money"))

    def price(self, value: float) -> str:
        """Money per unit."""
        return self._with_currency(self._per_unit(value))

    def _per_unit(self, value: float) -> str:
        """Two decimals, and more where a small price needs them."""
        return max(number(float(value), self.language, "money"), self.number(value), key=len)

    def _with_currency(self, amount: str) -> str:
        return f"{amount}\u00a0{self.currency}" if self.currency else amount

    def share(self, value: float) -> str:
        """A fraction as a percentage. What falls short of the whole never shows as 100%."""
        digits = 3 if 0.001 <= abs(value) < 0.999 or value > 1.001 else 5
        return self.rate(value, digits)

    def rate(self, value: float, digits: int = 4) -> str:
        return number(round(float(value), digits), self.language, "percent").replace(" ", "\u00a0")

    def period(self, day: Any) -> str:
        """A period's short name, for an axis or a cell."""
        return _period_name(pd.Timestamp(day).date(), self.settings.period, self.language)

    @cached_property
    def periods(self) -> list[str]:
        return [self.period(day) for day in self.calendar.dates]

    def unit(self, unit: object) -> str:
        return say_unit(unit, self.language)

    def with_unit(self, title: str, unit: object) -> str:
        return f"{title} ({name})" if (name := self.unit(unit)) else title

    def in_currency(self, words: Words) -> str:
        """A title or a heading, with the currency."""
        return self.with_unit(self.say(words), self.currency)

    def heading(self, field: Field) -> str:
        is_money = field.style in (Style.MONEY, Style.PRICE) and not field.foreign
        return self.in_currency(field.heading) if is_money else self.say(field.heading)

    def fields(self, listing: Listing) -> list[Field]:
        """The listing's fields that say something."""
        return [
            field
            for field in listing.fields
            if (field.column != "site" or self.has_sites)
            and (field.blank or field.day or listing.rows[field.column].notna().any())
        ]

    def cell(self, field: Field, value: Any) -> str:
        """A value as the page shows it."""
        if pd.isna(value):
            return self.say(field.blank or "")
        if isinstance(value, str):
            return self.unit(value) if field.column in UNIT_COLUMNS else value
        match field.style:
            case Style.PERIOD:
                return self.period(value)
            case Style.TIME:
                return f"{value:%H:%M}"
            case Style.SHARE:
                return self.share(value)
            case Style.DAY | Style.MIXED if isinstance(value, date):
                return _period_name(value, "day", self.language)
            case Style.RATE:
                return self.rate(value)
            case Style.CHANGE:
                return self.change(value)
            case Style.MONEY_CHANGE:
                return ("+" if value > 0 else "") + number(float(value), self.language, "money")
            case Style.PRICE:
                return self._per_unit(value)
            case Style.MONEY | Style.RATIO:
                return number(float(value), self.language, "money")
            case Style.ROUNDED if abs(value) < NOISE:
                return "–"
            case Style.ROUNDED if 100 <= abs(value) < math.inf:
                return self.number(round(value))
            case Style.NUMBER if abs(value) >= 10 and round(value, 2) % 1:
                return number(float(value), self.language, "money")  # so that decimals line up
            case _:
                return self.number(value)


@lru_cache(maxsize=4096)
def _period_name(day: date, period: Period, language: Language) -> str:
    return format_date(day, _SHORT_PERIODS.get(period, "d MMM y"), locale=language)
