"""Matching a block's headers to a table's columns."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from abasto.ingest import wide
from abasto.ingest.block import Block, find_block
from abasto.ingest.grid import Cells, Grid
from abasto.ingest.names import SETTING_KEYS, Fit, columns_of
from abasto.ingest.raw import Field, Raw, Source
from abasto.ingest.units import currency_in
from abasto.ingest.words import fold
from abasto.ingest.years import one_period
from abasto.language import Message, Text, join
from abasto.problems import Severity
from abasto.schema import INPUTS, Kind, Table

_NULLS = ("NULL", "\\N")  # how databases export a blank

_TWO_COLUMNS = Text(
    "The columns {headers} could each be {column}. Keep one, and remove or rename the rest.",
    "Las columnas {headers} pueden ser todas {column}. Deje una y quite o renombre las demás.",
)
_MISSING = Text(
    "The column {column} is missing. Add it, or give that name to the column that holds it.",
    "Falta la columna {column}. Agréguela o dé ese nombre a la columna que la contiene.",
)
_NEAR = Text(
    "“{header}” is not a column of this table. Did you mean {column}? If not, remove it or give "
    "it a clearly different name.",
    "«{header}» no es una columna de esta tabla. ¿Quiso decir {column}? Si no, quítela o dele un "
    "nombre claramente distinto.",
)
_FOREIGN = Text(
    "“{header}” is not a column that Abasto uses, and was left out.",
    "«{header}» no es una columna que Abasto use, y se omitió.",
)
_PERHAPS = Text(
    "“{header}” was left out. If it is {column}, give it that name.",
    "«{header}» se omitió. Si es {column}, dele ese nombre.",
)
_ELSEWHERE = Text(
    "“{header}” is not a column of this table, and was left out. It belongs in {tables}.",
    "«{header}» no es una columna de esta tabla, y se omitió. Corresponde a {tables}.",
)
_UNCALCULATED = Text(
    "Every formula here is saved as 0, as in a file that no spreadsheet has opened yet. If they "
    "are not all zero, open the file in a spreadsheet and save it.",
    "Aquí todas las fórmulas están guardadas como 0, como en un archivo que ninguna hoja de "
    "cálculo abrió aún. Si no todas valen cero, abra el archivo en una hoja de cálculo y guárdelo.",
)
_UNNAMED = Text(
    "This column has cells, such as “{value}”, but no header, and was left out.",
    "Esta columna tiene celdas, como «{value}», pero no tiene encabezado, y se omitió.",
)


def lay_out(grid: Grid, table: Table, source: Source) -> Raw:
    block = find_block(grid, table, source)
    raw = Raw(table, source, block.header_row + 1, block.rows.astype(np.int64) + 1)
    raw.broken = block.shifted
    if grid.uncalculated:
        source.note("warning", _UNCALCULATED())
    if table.name == "settings" and _settings_across(raw, block):
        return raw
    derived = {fold(column.name): column.name for column in table.columns if column.derived}
    claims: dict[str, list[tuple[Fit, Field]]] = defaultdict(list)
    for field in block.fields:
        match = columns_of(table.name).find(field.header)
        column = table[match.name] if match else None
        if column and not (column.kind == Kind.TEXT and column.required):  # it may be a key
            field = replace(field, cells=field.cells.without(_NULLS))
        # `Ventas (S/)` is money, not a quantity.
        is_money = match and match.name == "quantity" and currency_in(field.unit) is not None
        if name := derived.get(fold(field.header)):
            raw.exported = True
            if name == "capacity_forecast":
                raw.fields[name] = field
        elif match and not (is_money and match.fit < Fit.EXACT):
            claims[match.name].append((match.fit, field))
        else:
            raw.others.append(field)
    for name, claimed in claims.items():
        _assign(raw, name, claimed)
    wide.find_figures(raw)
    for field, letters in zip(block.fields, block.letters, strict=True):
        if not (field.header or block.shifted) and field in raw.others:
            severity: Severity = "warning" if field.holds_figures and letters != "A" else "notice"
            source.note(severity, _UNNAMED(value=field.cells.values()[0]), column=letters)
    return raw


def _assign(raw: Raw, name: str, claimed: list[tuple[Fit, Field]]) -> None:
    claimed = [pair for pair in claimed if pair[1].cells.filled.any()] or claimed[:1]
    fields = [field for _, field in claimed]
    exact = [field for fit, field in claimed if fit == Fit.EXACT]
    column = raw.table[name]
    if len(fields) == 1:
        raw.fields[name] = fields[0]
    elif len(exact) <= 1 and column.kind == Kind.TEXT and column.key and name != "key":
        raw.rivals[name] = exact + [field for fit, field in claimed if fit < Fit.EXACT]
    elif column.kind == Kind.PERIOD and (found := one_period(fields)):
        raw.fields[name], unused = found
        raw.others += unused
    elif len(exact) == 1:
        raw.fields[name] = exact[0]
        raw.others += [field for field in fields if field is not exact[0]]
    else:
        refuse_rivals(raw, name, fields)


def refuse_rivals(raw: Raw, name: str, fields: list[Field]) -> None:
    headers = join(Message(f"“{f.header}”", f"«{f.header}»") for f in fields)
    label = columns_of(raw.table.name).labels[name]
    raw.refuse(_TWO_COLUMNS(headers=headers, column=label), fields[-1].header)
    raw.fields[name] = fields[0]


def _settings_across(raw: Raw, block: Block) -> bool:
    """Settings as headers over one row, which is how a database would hold them."""
    headers = [field.header for field in block.fields]
    if len(raw.rows) != 1 or sum(bool(SETTING_KEYS.find(header)) for header in headers) < 2:
        return False
    raw.rows = np.repeat(raw.rows, len(headers))
    values = Cells.of([field.cells.text(0) for field in block.fields])
    raw.fields = {"key": Field("", Cells.of(headers)), "value": Field("", values)}
    return True


def judge_columns(raw: Raw, optional: tuple[str, ...] = ()) -> None:
    """Reports the columns that are not ours, and those of ours that are missing."""
    vocabulary = columns_of(raw.table.name)
    suggested = {name for field in raw.others if field.header for name in _judge_other(raw, field)}
    needed = [c.name for c in raw.table.typed if c.required and c.name not in ("site", *optional)]
    if raw.across:  # a wide layout that was refused
        return
    if "last_day" in raw.table.names:
        needed.append("quantity")
    elif raw.table.name == "settings":
        needed.append("value")
    for name in needed:
        if name not in raw.fields and name not in suggested:
            raw.refuse(_MISSING(column=vocabulary.labels[name]))


def _judge_other(raw: Raw, field: Field) -> list[str]:
    """Returns the names that it was refused for resembling."""
    vocabulary, header = columns_of(raw.table.name), field.header
    match = vocabulary.guess(header)
    absent = sorted(vocabulary.within(header) - set(raw.fields))
    figures = [name for name in absent if raw.table[name].kind == Kind.NUMBER]
    near = figures if field.holds_figures else []
    # Beside `site`, a column `size` is no slip.
    if match and match.fit == Fit.NEAR and (match.name not in raw.fields or len(header) > 5):
        near = [match.name]
    homes = [
        Message(table.name, table.spanish)
        for table in INPUTS.values()
        if (found := columns_of(table.name).find(header))
        and found.fit == Fit.EXACT
        and table[found.name].kind == Kind.NUMBER
        and table.timed
    ]
    if near:
        labels = join((vocabulary.labels[name] for name in near), Message(" or ", " o "))
        raw.source.note("error", _NEAR(header=header, column=labels), raw.header_row, header)
        # Without an optional column, the rest of the table can still be checked.
        columns = [raw.table[name] for name in near if name not in raw.fields]
        raw.broken |= any(c.key or c.required or c.name in ("quantity", "value") for c in columns)
    elif keys := [name for name in absent if raw.table[name].key]:
        said = _PERHAPS(header=header, column=vocabulary.labels[keys[0]])
        raw.source.note("warning", said, column=header)
    elif homes and not match and not raw.table.adds_up and raw.table.name != "orders":
        raw.source.note("warning", _ELSEWHERE(header=header, tables=join(homes)), column=header)
    else:
        raw.source.note("notice", _FOREIGN(header=header), column=header)
    return near
