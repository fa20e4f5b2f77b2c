"""A unit in a header or beside a figure becomes the row's, or else converts that figure."""

from dataclasses import replace

import pandas as pd

from abasto.case import Case
from abasto.case.terms.units import dimension_of, is_pack, name_of, own_units, ratio, sizes
from abasto.case.timeline import with_usual
from abasto.ingest.cells.measures import OTHER_MEASURE
from abasto.ingest.raw import Field
from abasto.ingest.reshaping.stated import Stated, Texts, header_unit, stated_units
from abasto.ingest.tables.parts import Part
from abasto.messages.language import Text, join
from abasto.messages.problems import Severity
from abasto.schema import Measure

_TAKEN = Text(
    "The unit stated here ({units}) was taken as that of its row.",
    "La unidad indicada aquí ({units}) se tomó como la de su fila.",
)
_CONVERTED = Text(
    "These figures were converted from {said} to {unit}, in which the row's other figures are "
    "taken. If those are in {said} too, say so in a column unit.",
    "Estas cifras se convirtieron de {said} a {unit}, en que se toman las demás cifras de la fila. "
    "Si esas también están en {said}, indíquelo en una columna unidad.",
)
_NOT_CONVERTED = Text(
    "This figure is in {said}, and the rest of its row in {unit}, with no way from one to the "
    "other. Give the size of each pack of “{item}” in units, or the whole row in one unit.",
    "Esta cifra está en {said} y el resto de su fila en {unit}, sin forma de pasar de una a otra. "
    "Indique en unidades el contenido de cada envase de «{item}», o toda la fila en una unidad.",
)
_TWO_UNITS = Text(
    "This figure is said to be in {said}, and its row's unit is {unit}. Remove the one that is "
    "wrong.",
    "Se indica que esta cifra está en {said}, y la unidad de su fila es {unit}. Quite la que no "
    "corresponda.",
)


def fill_units(part: Part, case: Case) -> None:
    """`case` has the items and their packs."""
    if "item" not in part.raw.fields or _say_nothing_new(part, case):
        return
    declared = case["items"].dropna(subset=["item", "unit"]).drop_duplicates("item")
    frame = part.frame
    own = frame["item"].map(declared.set_index("item")["unit"]).astype("str")
    stated = {
        name: (field, _meant(part, case, field, said, own))
        for name, (field, said) in stated_units(part).items()
    }
    stated = {name: pair for name, pair in stated.items() if pair[1].notna().any()}
    if stated:
        typed = frame["unit"]
        _fill(part, case, stated, own)
        _convert(part, replace(case, tables={**case.tables, part.table: frame}), stated, typed)


def _measured(part: Part) -> list[str]:
    kinds = (Measure.QUANTITY, Measure.PRICE)
    return [name for name in part.raw.fields if part.raw.table[name].measure in kinds]


def _say_nothing_new(part: Part, case: Case) -> bool:
    """The usual case, settled without a look at each row: `Cantidad (kg)`, and all is in kg."""
    fields = [part.raw.fields[name] for name in _measured(part)]
    headers = {unit for field in fields if (unit := header_unit(field.unit))}
    if any(field.beside for field in fields) or (headers and "unit" in part.raw.fields):
        return False
    return all(
        ratio(unit, own) == 1 for unit in headers for own in case["items"]["unit"].dropna().unique()
    )


def _size(case: Case, frame: pd.DataFrame, units: Texts) -> "pd.Series[float]":
    return sizes(case, pd.DataFrame({"item": frame["item"], "unit": units}))["size"]


def _is_bulk(units: Texts) -> "pd.Series[bool]":
    return units.isin(
        [u for u in units.dropna().unique() if dimension_of(u) not in (None, "count")]
    )


def _meant(part: Part, case: Case, field: Field, said: Texts, own: Texts) -> Texts:
    """Without the rows of which a header says nothing: `Cantidad (kg)` heads counted things too."""
    header = header_unit(field.unit)
    if not header:
        return said
    by_header = said == header
    if cells := field.beside:
        by_header &= ~cells.matching(r"[a-z]") | cells.matching(r"^s/\.?$|\$$")
    unknown = by_header & own.notna() & _size(case, part.frame, said).isna()
    is_bulk = _is_bulk(said)
    doubtful = unknown & (is_bulk == _is_bulk(own))
    for at in said.index[doubtful][:1]:
        message = OTHER_MEASURE(unit=header, name=part.frame["item"][at], own=own[at])
        part.note("warning", message, field, at)
    return said.mask(doubtful | (unknown & is_bulk) | (by_header & own.isna()))


def _names(units: Texts) -> Texts:
    return units.map({unit: name_of(unit) for unit in units.dropna().unique()}).astype("str")


def _fill(part: Part, case: Case, stated: Stated, own: Texts) -> None:
    """A row takes a unit that all its figures state. So does one of an item with no unit."""
    frame, typed = part.frame, part.frame["unit"]
    blank = unit = typed.iloc[:0].reindex(frame.index)
    for _, said in stated.values():
        unit = unit.fillna(said)
    agree = pd.Series(True, frame.index)
    for name in _measured(part):
        said = stated[name][1] if name in stated else blank
        agree &= frame[name].isna() | (_names(said) == _names(unit))
    unit = unit.where(typed.isna() & (agree | own.isna()))
    if unit.isna().all() or (typed.isna().all() and (_size(case, frame, unit) == 1).all()):
        return
    alone = Case(case.settings, {part.table: frame})
    usual = with_usual(alone, part.table, typed)
    frame["unit"] = typed.fillna(unit)
    # A dated row's bare figures are in the unit that they were in.
    inherits = frame["unit"].isna() & usual.isna() & frame[_measured(part)].notna().any(axis=1)
    inherits &= with_usual(alone, part.table, frame["unit"]).notna()
    frame["unit"] = frame["unit"].fillna(own.where(inherits))
    field = next(field for field, said in stated.values() if said[unit.notna()].notna().any())
    part.raw.fields.setdefault("unit", field)
    part.note("notice", _TAKEN(units=join(unit.dropna().unique()[:5])), field)


def _convert(part: Part, case: Case, stated: Stated, typed: Texts) -> None:
    """Figures that state another unit than their row's."""
    frame = part.frame
    unit = with_usual(case, part.table, frame["unit"])
    size = _size(case, frame, unit)
    unit = unit.fillna(frame["item"].map(own_units(case)).astype("str"))
    is_alone = frame[_measured(part)].notna().sum(axis=1) == 1
    for name, (field, said) in stated.items():
        factor = _size(case, frame, said) / size
        differs = said.notna() & unit.notna() & (_names(said) != _names(unit)) & (factor != 1)
        at_odds = differs & is_alone & typed.notna() & (name == "quantity")
        rest = differs & ~at_odds
        # Beside a price by the sack, a bare minimum may well be in sacks too.
        is_doubtful = said.map(is_pack, "ignore").eq(True) & typed.isna() & (name == "price")
        verdicts: tuple[tuple[Severity, Text, pd.Series[bool]], ...] = (
            ("error", _TWO_UNITS, at_odds),
            ("error", _NOT_CONVERTED, rest & factor.isna()),
            ("warning", _CONVERTED, rest & factor.notna() & is_doubtful),
            ("notice", _CONVERTED, rest & factor.notna() & ~is_doubtful),
        )
        for severity, text, rows in verdicts:
            for at in frame.index[rows][:1]:
                message = text(said=said[at], unit=unit[at], item=frame["item"][at])
                part.note(severity, message, field, at)
        factor = factor.where(rest).fillna(1)
        is_price = part.raw.table[name].measure is Measure.PRICE
        frame[name] = frame[name] / factor if is_price else frame[name] * factor
