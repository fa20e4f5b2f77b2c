"""What a what-if leaves wrong, or without effect, in the plant's units, prices and days."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.routes import OFFER
from abasto.case.terms import plain, spelt_out
from abasto.case.terms.currencies import own_currency
from abasto.messages.language import Message, Text
from abasto.messages.problems import Problem
from abasto.schema import INPUTS, Measure
from abasto.what_ifs import Change

Fault = tuple[Message, set[str]]  # with the tables whose changes may have caused it

_NO_CURRENCY = "XXX"  # ISO 4217's own code for that
_DAYS = ("holidays", "working_days", "country", "capacity_per_day")

_NO_SIZE = Text(
    'With this, {table} has "{item}" in "{unit}", a unit of unknown size. Insert its size in units '
    "in this what-if too.",
    'Con esto, {table} tiene "{item}" en "{unit}", una unidad de contenido desconocido. Inserte '
    "también su contenido en unidades en este escenario.",
)
_NO_RATE = Text(
    "With this, {table} has money in {currency}, which has no rate in {period}. Insert one in "
    "exchange_rates in this what-if too.",
    "Con esto, {table} tiene montos en {currency}, que no tiene tipo de cambio en {period}. "
    "Inserte también uno en tipos_cambio en este escenario.",
)
_ALL_LOST = Text(
    'With this, "{recipe}" loses all of "{item}". A loss must be below 100%.',
    'Con esto, "{recipe}" pierde todo su "{item}". La merma debe ser menor que 100 %.',
)
_NOT_SOLD = Text(
    '"{supplier}" does not sell "{item}", so it cannot have a price break for it.',
    '"{supplier}" no vende "{item}", así que no puede tener una escala de precio para él.',
)
_DEARER = Text(
    'With this, "{item}" from "{supplier}" costs {price} from {from_quantity} up, and only {below} '
    "below that. Prices must fall as quantities rise: change suppliers and price_breaks together.",
    'Con esto, "{item}" de "{supplier}" cuesta {price} desde {from_quantity}, y solo {below} por '
    "debajo. El precio debe bajar al subir la cantidad: cambie proveedores y escalas_precio a la "
    "vez.",
)
_TWO_TERMS = Text(
    'With this, "{supplier}" sells "{item}" in two units or currencies, and its price breaks can '
    "be in only one.",
    'Con esto, "{supplier}" vende "{item}" en dos unidades o monedas, y sus escalas de precio solo '
    "pueden estar en una.",
)
_BREAKS_STAY = Text(
    'The price breaks of "{item}" from "{supplier}" stay as they are. If they move with this '
    "price, change price_breaks in this what-if too.",
    'Las escalas de precio de "{item}" de "{supplier}" quedan como están. Si se mueven con este '
    "precio, cambie también escalas_precio en este escenario.",
)
_SAME_CAPACITY = Text(
    "This what-if's days leave every capacity as it is. They count only for working days within "
    "the horizon, and for resources with a capacity_per_day and no capacity.",
    "Los días de este escenario dejan igual todas las capacidades. Solo cuentan los días "
    "laborables del horizonte, y en recursos con capacidad_diaria y sin capacidad.",
)


def terms_problems(start: Case, case: Case, changes: list[Change]) -> Iterator[Problem]:
    """The faults that `case` has and `start` had not, each at the last change that bears on it."""
    # A currency that only the what-if names must not pass for the case's own.
    own = case.settings.currency or own_currency(start) or _NO_CURRENCY
    start, case = (replace(c, settings=replace(c.settings, currency=own)) for c in (start, case))
    faults = list(_faults(case))
    known = list(_faults(start)) if faults else []
    for message, tables in (fault for fault in faults if fault not in known):
        cause = next((c for c in reversed(changes) if c.table in tables), changes[-1])
        yield case.problem("error", message, "scenarios", cause.index)
    for change, doubt in () if faults else _doubts(start, case, changes):
        yield case.problem("warning", doubt, "scenarios", change.index)


def _faults(case: Case) -> Iterator[Fault]:
    for table in case.tables:
        if any(column.measure for column in INPUTS[table].columns):
            yield from _unconverted(case, table)
    lines = case["recipe_items"]
    for line in _first(lines[lines["loss"] >= 1]):
        yield _ALL_LOST(**line), {"recipe_items"}
    if case.has("price_breaks"):
        yield from ((fault, {"price_breaks", "suppliers"}) for fault in _break_faults(case))


def _first(rows: pd.DataFrame) -> list[dict[str, object]]:
    return [{str(name): cell for name, cell in row.items()} for _, row in rows.head(1).iterrows()]


def _unconverted(case: Case, table: str) -> Iterator[Fault]:
    if not case[table].filter(["unit", "currency"]).notna().any(axis=None):
        return
    rows, calendar = spelt_out(case, table), case.settings.calendar
    if "size" in rows:
        for row in _first(rows[rows["size"].isna()]):
            yield _NO_SIZE(table=INPUTS[table].named, **row), {table, "units", "items"}
    if "rate" in rows:
        money = [c.name for c in INPUTS[table].columns if c.measure not in (None, Measure.QUANTITY)]
        lacking = rows[rows["rate"].isna() & rows[money].notna().any(axis=1)]
        for currency, t in lacking[["currency", "t"]].drop_duplicates("currency").to_numpy():
            period = calendar.label(calendar.dates[t])
            message = _NO_RATE(table=INPUTS[table].named, currency=currency, period=period)
            yield message, {table, "exchange_rates", "settings"}


def _break_faults(case: Case) -> Iterator[Message]:
    listed = case["suppliers"][OFFER].drop_duplicates()
    breaks = case["price_breaks"].sort_values("from_quantity").merge(listed, "left", indicator=True)
    for row in _first(breaks[breaks["_merge"] == "left_only"]):
        yield _NOT_SOLD(**row)
    offers = spelt_out(case, "suppliers").merge(breaks[OFFER].drop_duplicates())
    terms = offers.assign(currency=offers["currency"].fillna(case.settings.currency).str.upper())
    terms = terms.filter([*OFFER, "size", "currency"]).drop_duplicates()
    for row in _first(terms[terms.duplicated(OFFER)]):
        yield _TWO_TERMS(**row)
    lowest = offers.fillna({"price": 0}).groupby(OFFER)["price"].min().rename("usual")
    breaks = breaks.join(lowest, on=OFFER)
    breaks["below"] = breaks.groupby(OFFER)["price"].shift().fillna(breaks["usual"])
    for row in _first(breaks[breaks["price"] > breaks["below"]]):
        yield _DEARER(**row)


def _doubts(start: Case, case: Case, changes: list[Change]) -> Iterator[tuple[Change, Message]]:
    breaks = case["price_breaks"]
    moved = breaks["made_by"].isin([change.source for change in changes])
    untouched = breaks[~moved.groupby([breaks[key] for key in OFFER]).transform("any")]
    for change in (c for c in changes if (c.table, c.column) == ("suppliers", "price")):
        repriced = case["suppliers"][case["suppliers"]["made_by"] == change.source]
        for offer in _first(repriced[OFFER].merge(untouched[OFFER])):
            yield change, _BREAKS_STAY(**offer)
    if days := [c for c in changes if c.table in _DAYS or c.column in _DAYS]:
        before, after = (plain(c, "resources")["capacity"] for c in (start, case))
        if np.array_equal(before, after, equal_nan=True):
            yield days[0], _SAME_CAPACITY()
