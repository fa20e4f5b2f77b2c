"""Wide layouts: items by periods, years by months, months by years, periods by items."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from abasto.ingest.dates import Span, nearly_a_month, read_when
from abasto.ingest.grid import Cells
from abasto.ingest.names import columns_of, span_named
from abasto.ingest.raw import Field, Raw
from abasto.ingest.words import fold_key, plain, split_unit, words
from abasto.ingest.years import join_fields, lacks_year
from abasto.language import Text, join
from abasto.periods import PER_YEAR

# The columns that the figures may be. With several, they are the one that has no column already.
_FIGURES = {
    **dict.fromkeys(("demand", "receipts", "sales_history", "supply_history"), ("quantity",)),
    **dict.fromkeys(("baseline", "cash_flows"), ("amount",)),
    "resources": ("capacity",),
    "suppliers": ("price", "capacity"),
    "lanes": ("unit_cost", "capacity"),
    "recipes": ("unit_cost", "max_quantity", "min_quantity"),
    "stock": ("safety_stock", "max_stock", "holding_cost"),
}
_SUMMARY = re.compile(r"\b(\w*total\w*|suma?|promedio|prom|media|average|avg|mean|acum\w*|ytd)\b|%")

_WHICH_FIGURE = Text(
    "The headers from “{header}” on are periods, but nothing says what the figures under them "
    "are ({columns}). Use a column period and one row for each period.",
    "Los encabezados desde «{header}» son periodos, pero nada dice qué son sus cifras "
    "({columns}). Use una columna periodo y una fila por periodo.",
)
_TAKEN_AS = Text(
    "The figures under the periods were taken as {column}.",
    "Las cifras bajo los periodos se tomaron como {column}.",
)
_NOT_A_PERIOD = Text(
    "“{header}” stands among the periods, but is not one. Write it as the others, or remove it.",
    "«{header}» está entre los periodos, pero no lo es. Escríbalo como los demás o quítelo.",
)


def find_figures(raw: Raw) -> None:
    """Moves the columns that are headed by a period to `raw.across`."""
    if raw.table.name not in _FIGURES:
        return
    places = [at for at, field in enumerate(raw.others) if _is_period(field.header)]
    places = _without_subtotals(raw.others, places)
    period = raw.fields.get("period")
    if not places or (period and not _completes(period, raw.others[places[0]].header)):
        return
    strays = [
        field
        for at, field in enumerate(raw.others)
        if not _is_period(field.header)
        and field.holds_figures
        and not _SUMMARY.search(plain(field.header))
        and (places[0] < at < places[-1] or _nearly_a_period(field.header))
    ]
    for field in strays:
        raw.refuse(_NOT_A_PERIOD(header=field.header), field.header or None)
    raw.across = [raw.others[at] for at in places]
    raw.others = [f for f in raw.others if not any(f is one for one in (*raw.across, *strays))]
    _name_corner(raw)


def find_items(raw: Raw, items: Collection[str]) -> None:
    """Periods down and items across. With no list of `items`, any column of figures is one."""
    taken = {"item", "quantity"} & set(raw.fields)
    if _FIGURES.get(raw.table.name) != ("quantity",) or taken or "period" not in raw.fields:
        return
    named = [f for f in raw.others if f.header and not _SUMMARY.search(plain(f.header))]
    figures = [field for field in named if field.holds_figures]
    if not raw.across and (not items or any(_item(field, items) in items for field in figures)):
        raw.across = [replace(f, header=_item(f, items, folded=False)) for f in figures]
        raw.others = [field for field in raw.others if not any(field is f for f in figures)]
        raw.items_across = True


def _item(field: Field, items: Collection[str], folded: bool = True) -> str:
    name = field.header
    if fold_key(name) not in items and fold_key(split_unit(name)[0]) in items:
        name = split_unit(name)[0]
    return fold_key(name) if folded else name


def _period_of(header: str) -> str:
    return header if read_when(header) else split_unit(header)[0]


def _is_period(header: str) -> bool:
    period = _period_of(header)
    return bool(read_when(period) or re.fullmatch(r"(?i)[qtsw] ?\d\d?", period))


def _nearly_a_period(header: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]{0,10}[-/.]?\d[\d/. -]*|[^\W\d]{3} \d+", header)) or any(
        map(nearly_a_month, words(header)[:1])
    )


def _without_subtotals(fields: list[Field], places: list[int]) -> list[int]:
    """Among months, a column for a quarter or a year is their sum."""
    whens = {at: read_when(_period_of(fields[at].header)) for at in places}
    lengths = {at: w.length if isinstance(w, Span) else "day" for at, w in whens.items()}
    finest = max((PER_YEAR[length] for length in lengths.values()), default=0)
    sums = [at for at in places if PER_YEAR[lengths[at]] < min(finest, 12)]
    return [at for at in places if at not in sums] if 2 * len(sums) < len(places) else places


def _are_years(texts: list[str]) -> bool:
    whens = [read_when(text) for text in texts if not _SUMMARY.search(plain(text))]
    return bool(whens) and all(isinstance(w, Span) and w.length == "year" for w in whens)


def _completes(period: Field, header: str) -> bool:
    """Whether the column has the years and the headers the months, or the other way round."""
    if lacks_year(_period_of(header)):
        return span_named(period.header) == "year" or _are_years(period.sample)
    return _are_years([_period_of(header)]) and any(map(lacks_year, period.sample))


def _name_corner(raw: Raw) -> None:
    """A pivot table leaves its first column without a header."""
    if not raw.others or raw.others[0].header:
        return
    corner = raw.others[0]
    keys = [
        c.name for c in raw.table.typed if c.name in ("item", "resource", "concept", "category")
    ]
    is_period = not corner.holds_figures or _are_years(corner.sample)
    name = (
        "period"
        if is_period and _completes(corner, raw.across[0].header)
        else keys[0]
        if keys
        else ""
    )
    if name and name not in (*raw.fields, *raw.rivals):
        raw.fields[name] = raw.others.pop(0)


def make_long(raw: Raw) -> None:
    """One row for each figure of `raw.across`."""
    if not raw.across or not (name := _figure_name(raw)):
        return
    across = raw.across
    figures = np.column_stack([field.cells.codes for field in across]).ravel()
    # A blank under a period still says that the resource, or the price, is there in that period.
    says_more = any(not raw.table[other].key for other in raw.fields) or name != "quantity"
    kept = np.arange(len(figures)) if raw.table.timed and says_more else np.flatnonzero(figures)
    rows, columns = np.divmod(kept, len(across))
    raw.across = []
    raw.keep(rows)
    raw.source_columns = Cells.of([field.header for field in across], columns)
    unit = across[0].unit if _period_of(across[0].header) != across[0].header else ""
    raw.fields[name] = Field("", Cells(figures[kept], across[0].cells.texts), unit)
    if raw.items_across:
        raw.fields["item"] = Field("", raw.source_columns)
        return
    headers = Field("", Cells.of([_period_of(field.header) for field in across], columns))
    if beside := raw.fields.get("period"):
        pair = (headers, beside) if _are_years(headers.sample) else (beside, headers)
        headers = Field("", join_fields(*pair).cells)
    raw.fields["period"] = headers


def _figure_name(raw: Raw) -> str | None:
    labels, options = columns_of(raw.table.name).labels, _FIGURES[raw.table.name]
    free = [name for name in options if name not in raw.fields]
    if len(free) != 1:
        header = raw.across[0].header
        raw.refuse(_WHICH_FIGURE(header=header, columns=join(labels[n] for n in options)), header)
        return None
    if len(options) > 1:
        raw.source.note("warning", _TAKEN_AS(column=labels[free[0]]))
    return free[0]
