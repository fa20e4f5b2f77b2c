"""Every row's unit can be turned into its item's."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from abasto.case.terms.units import dimension_of, name_of, own_units, ratio, sizes
from abasto.messages.language import Message, Text
from abasto.schema import INPUTS
from expectations.check import Check, Values, between, filled, true
from expectations.survey import Survey, figure

_WITH_UNITS = [
    name
    for name, table in INPUTS.items()
    if {"item", "unit"} <= set(table.names) and name not in ("items", "units")
]
_PACK = ("item", "unit", "size")
_ROUNDING = 0.01  # a pound may be given as 0.45 kg

_NO_SIZE = Text(
    "Nothing says how many {own} of “{item}” are in one “{unit}”. Add this row to {units}: "
    "{item}, {unit}, {size}. If they are the same unit, write {own} here.",
    "Nada indica cuántos {own} de «{item}» hay en un «{unit}». Agregue esta fila a {units}: "
    "{item}, {unit}, {size}. Si son la misma unidad, escriba aquí {own}.",
)
_ITS_SIZE = Text("and its size in {own}", "y su contenido en {own}")
_NO_OWN_UNIT = Text(
    "“{item}” is in “{unit}” here and in other units elsewhere, but has no unit of its own. Give "
    "it one in {items}.",
    "«{item}» está aquí en «{unit}» y en otras unidades en otras filas, pero no tiene unidad "
    "propia. Dele una en {items}.",
)
_OWN_TAKEN = Text(
    "“{item}” has no unit in {items}, so all its figures and results are taken to be in “{unit}”, "
    "as here. If some are not, give it its unit there.",
    "«{item}» no tiene unidad en {items}, así que todas sus cifras y resultados se toman en "
    "«{unit}», como aquí. Si algunas no lo están, indique allí su unidad.",
)
_TAKEN_AS_ONE = Text(
    "One “{unit}” of “{item}” was taken to be one “{own}”. If it is not, give its size in {units}.",
    "Un «{unit}» de «{item}» se tomó como un «{own}». Si no lo es, indique su contenido en "
    "{units}.",
)
_OWN_IS_ONE = Text(
    "“{unit}” is the own unit of “{item}”, so its size can only be 1. Name the pack here, and "
    "give as its size how many {unit} it holds.",
    "«{unit}» es la unidad propia de «{item}», así que su contenido solo puede ser 1. Nombre aquí "
    "el envase e indique como contenido cuántos {unit} tiene.",
)
_UNUSUAL_SIZE = Text(
    "One “{unit}” is usually {usual} {own}, but this row's {size} is used. The size is how many "
    "{own} one “{unit}” holds: check it.",
    "Un «{unit}» suele ser {usual} {own}, pero se usa el {size} de esta fila. El contenido es "
    "cuántos {own} tiene un «{unit}»: revíselo.",
)
_TWO_SIZES = Text(
    "“{unit}” is another spelling of a pack of “{item}” that has another size. Keep one row, or "
    "give each pack its own name.",
    "«{unit}» es otra forma de escribir un envase de «{item}» que tiene otro contenido. Deje una "
    "fila o dé a cada envase su propio nombre.",
)


def units_convert(survey: Survey) -> Iterator[Check]:
    tables = [table for table in _WITH_UNITS if survey.gives(table, "unit")]
    is_sound = survey.intact("items", "item", "unit") and survey.intact("units", *_PACK)
    for table in tables if is_sound else ():
        yield from _converted(survey, table)


def _converted(survey: Survey, table: str) -> Iterator[Check]:
    rows = survey.case[table][["item", "unit"]].dropna().drop_duplicates()
    case, owns = survey.case, own_units(survey.case)
    size, own = sizes(case, rows)["size"], rows["item"].map(owns).astype("str")
    titles = {"items": survey.title("items"), "units": survey.title("units")}

    def say(text: Text, index: int) -> Message:
        item, unit = rows["item"][index], rows["unit"][index]
        held = _size_in_name(unit, own[index]) if pd.notna(own[index]) else np.nan
        hint = _ITS_SIZE(own=own[index]) if np.isnan(held) else figure(held)
        return text(item=item, unit=unit, own=own[index], size=hint, **titles)

    yield Check(
        "converts to the item's unit",
        table,
        "unit",
        filled(size),
        lambda i: say(_NO_SIZE if pd.notna(own[i]) else _NO_OWN_UNIT, i),
    )
    declared = rows["item"].isin(case["items"].dropna(subset="unit")["item"])
    packs = {(item, name_of(unit)) for item, unit in case["units"][["item", "unit"]].to_numpy()}
    is_listed = np.array([(item, name_of(unit)) in packs for item, unit in rows.to_numpy()], bool)
    as_one = (size == 1) & ~is_listed
    other_word = declared & as_one & ~_is_measure(own)
    other_word &= rows["unit"].map(name_of) != own.map(name_of, "ignore")
    has_size = rows["unit"].str.contains(r"\d")
    for rule, text, doubtful, is_risky in (
        ("item has a unit", _OWN_TAKEN, ~declared & as_one, ~_is_measure(rows["unit"])),
        ("is the item's unit", _TAKEN_AS_ONE, other_word, has_size),
    ):
        yield from _remarks(rule, table, doubtful, is_risky, partial(say, text))


def _remarks(
    rule: str, table: str, doubtful: Values, is_risky: Values, say: Callable[[int], Message]
) -> Iterator[Check]:
    """A warning for each risky row, and one notice for all the others."""
    yield Check(rule, table, "unit", true(~doubtful[doubtful & is_risky]), say, "warning")
    yield Check(
        rule, table, "unit", true(~doubtful[doubtful & ~is_risky]), say, "notice", once=True
    )


def _is_measure(units: Values) -> Values:
    return units.map(dimension_of, "ignore").notna()


def _size_in_name(unit: str, own: str) -> float:
    """What "saco 50 kg" suggests. It is only offered: the name may be out of date."""
    said = re.fullmatch(r"\D+?(\d+(?:[.,]\d{1,2})? ?[^\W\d]+)\.?", unit)
    return ratio(said[1], own) if said and dimension_of(said[1]) else np.nan


def packs_agree(survey: Survey) -> Iterator[Check]:
    if not survey.case.has("units"):
        return
    rows = survey.rows("units", "size").dropna(subset=list(_PACK))
    items = survey.case["items"].dropna(subset=["item", "unit"])
    owns = dict(zip(items["item"], items["unit"], strict=True))
    own, names = rows["item"].map(owns).fillna(""), rows["unit"].map(name_of)
    pairs = list(zip(rows["unit"], own, strict=True))
    usual = pd.Series([_usual_size(*pair) for pair in pairs], rows.index, dtype="float64")
    is_own = names == own.map(name_of)

    def say(text: Text, i: int) -> Message:
        figures = {"size": figure(rows["size"][i]), "usual": usual[i]}
        return text(item=rows["item"][i], unit=rows["unit"][i], own=own[i], **figures)

    yield Check(
        "own unit is one",
        "units",
        "size",
        between(rows["size"][is_own], 1, 1),
        partial(say, _OWN_IS_ONE),
    )
    off = (rows["size"] / usual - 1).abs()[~is_own]
    expect = between(off, high=_ROUNDING)
    yield Check("usual size", "units", "size", expect, partial(say, _UNUSUAL_SIZE), "warning")
    first = rows["size"].groupby([rows["item"], names]).transform("first")
    respelt = rows.assign(name=names).duplicated(["item", "name"])
    respelt &= ~rows.duplicated(["item", "unit"])  # that is a repeated key
    same = true((rows["size"] == first)[respelt])
    yield Check("one size for a pack", "units", "unit", same, partial(say, _TWO_SIZES))


def _usual_size(unit: str, own: str) -> float:
    if not dimension_of(own):
        return np.nan
    return ratio(unit, own) if dimension_of(unit) else _size_in_name(unit, own)


RULES = (units_convert, packs_agree)
