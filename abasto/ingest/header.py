"""Finding the header among titles, and the rows of data under it."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from abasto.ingest.dates import MonthName, Position, Slashed, Span, read_when
from abasto.ingest.grid import Cells, Grid, Positions, shown
from abasto.ingest.limits import Refusal
from abasto.ingest.names import SETTING_KEYS, TABLES, Fit, columns_of
from abasto.ingest.numbers import read_figure
from abasto.ingest.raw import Field, Source
from abasto.ingest.units import is_unit
from abasto.ingest.words import plain, split_unit
from abasto.ingest.years import with_year
from abasto.language import Message, Text, join
from abasto.schema import Table

_TITLE_ROWS = 60
_WEIGHTS = {Fit.EXACT: 1.0, Fit.SYNONYM: 0.9, Fit.NEAR: 0.5}
_REMARK = (
    r"^(# |\* |\(\*\)|```|(fuente|notas?|sources?|notes?|obs\w*|elaboraci[oó]n|usuario) ?:"
    r"|(elaborado|generado|impreso|exportado|generated|printed|exported) (por|el|by|on)\b"
    r"|(p[aá]gina|page) \d+ (de|of) \d+$|\(\d+ (rows|filas)\b)"
)

_NO_HEADER = Text(
    "No row names the columns. Add a header with {columns}.",
    "Ninguna fila nombra las columnas. Agregue un encabezado con {columns}.",
)
_OVERFLOW = Text(
    "The row has {found:d} cells and the header has {expected:d}. Put quotation marks around a "
    "name or number that contains “{separator}”.",
    "La fila tiene {found:d} celdas y el encabezado, {expected:d}. Ponga entre comillas el nombre "
    "o número que contenga «{separator}».",
)
_REMARK_SKIPPED = Text(
    "“{value}” was taken for a remark, and left out.",
    "«{value}» se tomó como una nota y se omitió.",
)
_MERGED_FIGURE = Text(
    "“{value}” is merged over several cells, and was taken as the figure of each. If they share "
    "it, give each its part.",
    "«{value}» está combinado en varias celdas y se tomó como la cifra de cada una. Si la "
    "comparten, dé a cada una su parte.",
)


@dataclass(frozen=True)
class Block:
    """The columns that have a header or a cell. Rows count from 0."""

    header_row: int
    rows: Positions
    fields: list[Field]
    letters: list[str]
    shifted: bool = False  # some row has more cells than the header


def find_block(grid: Grid, table: Table, source: Source) -> Block:
    filled = np.flatnonzero(grid.codes.any(axis=1))
    top = _header_row(grid, table, filled[:_TITLE_ROWS])
    if top is None:
        return _headless(grid, table, filled)
    headers, last = _headers(grid, table, top, filled)
    rows = _data_rows(grid, filled[filled > last], top, source)
    shifted = _overflows(grid, rows, top, source)
    _fill_merges(grid, last, source)
    units = _units_row(grid, table, headers, rows)
    rows = rows[1:] if any(units) else rows
    fields, letters = [], []
    for index, header in enumerate(headers):
        cells = grid.column(index).take(rows)
        if header or cells.filled.any():
            fields.append(Field(header, cells, split_unit(header)[1] or units[index]))
            letters.append(_letters(index))
    return Block(top, rows, fields, letters, shifted)


def _merit(row: list[str], table: Table) -> float:
    cells = [shown(text) for text in row if text]
    vocabulary, best = columns_of(table.name), dict[str, float]()
    for cell in cells[:100]:
        is_caption = cell.endswith(":") and not cells[-1].endswith(":")  # Almacén: | Lima
        if len(cell) <= 80 and not is_caption and (match := vocabulary.guess(cell)):
            best[match.name] = max(best.get(match.name, 0), _WEIGHTS[match.fit])
    merit = sum(best.values())
    if "period" in table.names:
        whens = [read_when(cell) for cell in cells[:100]]
        named = [isinstance(w, Span | Slashed | MonthName) for w in whens]
        in_a_row = sum(named) >= max(2, len(cells) - 2) and not any(map(_is_figure, cells[1:]))
        merit += 0.6 * (sum(map(bool, whens)) > ("period" in best) if best else in_a_row)
    if table.name == "settings" and len(cells) > 2 and all(map(SETTING_KEYS.find, cells[:3])):
        merit += 3
    is_title = (
        len(cells) == 1
        and (named_table := TABLES.find(cells[0]))
        and named_table.name == table.name
    )
    return merit * 0.8 if is_title else merit


def _is_figure(text: str) -> bool:
    return bool(read_figure(text)) and not re.fullmatch(r"(19|20)\d\d", text)


def _header_row(grid: Grid, table: Table, candidates: Positions) -> int | None:
    """The row with the most names of ours. A later one must do clearly better: it may be data."""
    best, best_merit = None, 0.0
    for index in candidates:
        row = grid.row(index)
        merit = _merit(row, table)
        if best is not None and (index > best + 1 or any(map(read_figure, row))):
            was_title = np.count_nonzero(grid.codes[best]) < np.count_nonzero(grid.codes[index])
            merit -= 0 if was_title else 0.45
        if merit > best_merit:
            best, best_merit = int(index), merit
    if table.name == "settings" and best_merit < 1.4:  # `name` alone is a setting, not a header
        return None
    return _above_dates(grid, candidates) if best is None and table.adds_up else best


def _above_dates(grid: Grid, candidates: Positions) -> int | None:
    """A header without a name of ours: words, over a row that has a date and a figure."""
    for upper, lower in pairwise(candidates):
        above, below = grid.row(upper), grid.row(lower)
        is_dated = any(isinstance(read_when(text), Span | Slashed) for text in below)
        if is_dated and any(map(read_figure, below)):
            return None if any(map(read_figure, above)) else int(upper)
    return None


def _headless(grid: Grid, table: Table, filled: Positions) -> Block:
    """Settings need no header."""
    for index in range(grid.codes.shape[1] - 1 if table.name == "settings" else 0):
        keys, values = (grid.column(at).take(filled) for at in (index, index + 1))
        known = [row for row in range(len(filled)) if SETTING_KEYS.guess(keys.text(row))]
        if known:
            rows = np.arange(known[0], len(filled))
            fields = [Field("key", keys.take(rows)), Field("value", values.take(rows))]
            return Block(int(filled[0]), filled[rows], fields, ["", ""])
    needed = [c for c in table.typed if c.required and c.name != "site"] or list(table.typed)
    raise Refusal(_NO_HEADER(columns=join(Message(c.name, c.spanish) for c in needed)))


def _headers(grid: Grid, table: Table, top: int, filled: Positions) -> tuple[list[str], int]:
    """The headers, and their last row. Years may stand in a row above their months."""
    own = [shown(text) for text in grid.row(top)]
    if "period" not in table.names and not any(merge[0] == top - 1 for merge in grid.merges):
        return own, top
    for upper, lower in ((top, top + 1), (top - 1, top)):
        if upper not in filled or lower not in filled:
            continue
        above, below = ([shown(text) for text in grid.row(row)] for row in (upper, lower))
        if upper == top and any(
            a and b and not read_when(a) for a, b in _named(above, below, table)
        ):
            continue  # the lower row is data
        if dated := _dated(above, below, months_by_name=upper == top):
            return dated, lower
        if upper < top and "period" in table.names and sum(map(bool, above)) < 2:
            break
        if upper < top:
            merged = {left for first, left, end, _ in grid.merges if first < top <= end}
            return [b or (above[i] if i in merged else "") for i, b in enumerate(below)], top
    return own, top


def _named(above: list[str], below: list[str], table: Table) -> list[tuple[str, str]]:
    return [(a, b) for a, b in zip(above, below, strict=True) if columns_of(table.name).find(a)]


def _dated(above: list[str], below: list[str], months_by_name: bool) -> list[str] | None:
    year, headers, joined = "", [], 0
    for upper, lower in zip(above, below, strict=True):
        year = upper if re.fullmatch(r"(19|20)\d\d", upper) else "" if upper else year
        when = read_when(lower)
        by_name = isinstance(when, MonthName) or re.fullmatch(r"(?i)[qtsw]\D*\d\d?", lower)
        if year and (by_name or (isinstance(when, Position) and not months_by_name)):
            headers.append(with_year(year, lower))
            joined += 1
        else:
            headers.append(lower or upper)
    return headers if joined else None


def _data_rows(grid: Grid, rows: Positions, top: int, source: Source) -> Positions:
    """Without the header that a printed report repeats, rules of dashes, and remarks."""
    header = grid.codes[top]
    first = int(np.flatnonzero(header)[0])
    again = rows[grid.codes[rows, first] == header[first]]
    repeated = again[(grid.codes[again] == header).all(axis=1)]
    if np.count_nonzero(header) == 1:  # in a list of names, a name may be the header's word
        repeated = repeated[repeated == top + 1]
    alone = rows[np.count_nonzero(grid.codes, axis=1)[rows] == 1]
    remarks = Cells(grid.codes[alone].max(axis=1, initial=0), grid.texts)
    skipped = np.flatnonzero(remarks.matching(_REMARK))
    for at in skipped[:20]:
        source.note("notice", _REMARK_SKIPPED(value=remarks.text(at)), alone[at] + 1)
    rules = [row for row in rows[:1] if re.fullmatch(r"[-=:+]{4,}", "".join(grid.row(row)))]
    return rows[~np.isin(rows, [*repeated, *alone[skipped], *rules])]


def _overflows(grid: Grid, rows: Positions, top: int, source: Source) -> bool:
    """An unquoted 12,5 in a file of commas shifts every cell after it."""
    if not grid.separator or grid.lengths is None:
        return False
    expected = int(grid.lengths[top])
    longer = rows[grid.lengths[rows] > expected]
    spills = grid.codes[longer, expected:].any(axis=1)
    if grid.separator == "," and len(longer) and grid.codes[top, expected - 1]:
        for left, right in pairwise(range(expected)):  # the shift may have pushed out a blank
            spills |= (
                (len(longer) < len(rows))
                & grid.column(left).take(longer).matching(r"^-?\d+$")
                & grid.column(right).take(longer).matching(r"^\d+$")
            )
    for row in longer[spills][:20]:
        cells = {"found": int(grid.lengths[row]), "expected": expected}
        source.note("error", _OVERFLOW(separator=grid.separator, **cells), row + 1)
    return bool(spills.any())


def _fill_merges(grid: Grid, last_header: int, source: Source) -> None:
    """A merged cell holds for every row that it covers; a merged figure, for every column too."""
    height, width = grid.codes.shape
    for top, left, bottom, right in grid.merges:
        if top <= last_header or top >= height or left >= width or not grid.codes[top, left]:
            continue
        text = grid.column(left).text(top)
        figure = read_figure(text)
        # A code or a year in the first column is a key, though it is a number.
        is_figure = figure and is_unit(figure.unit) and grid.codes[top:, :left].any()
        if is_figure and not isinstance(read_when(text), Span):
            message = _MERGED_FIGURE(value=shown(text))
            source.note("warning", message, top + 1, shown(grid.column(left).text(last_header)))
        grid.codes[top : bottom + 1, left : (right if is_figure else left) + 1] = grid.codes[
            top, left
        ]


def _units_row(grid: Grid, table: Table, headers: list[str], rows: Positions) -> list[str]:
    """The units under the header, if the first row is one of units; else blanks."""
    cells = grid.row(rows[0]) if len(rows) > 1 else []
    required = {column.name for column in table.typed if column.required}
    found = [columns_of(table.name).find(header) for header in headers]
    keys = [
        c
        for c, m in zip(cells, found, strict=False)
        if m and m.name in required - {"quantity", "amount"}
    ]
    units = [cell.strip("()[]") for cell in cells]
    are_units = all(unit == "-" or is_unit(plain(unit)) for unit in units)
    if keys and are_units and all(key in ("", "-") or key[0] in "([" for key in keys):
        return units
    return [""] * len(headers)


def _letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (_letters(before - 1) if before else "") + chr(65 + last)
