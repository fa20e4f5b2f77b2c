"""Rows by period as a grid, and the limits that keep a large plan's sheets quick to write."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from abasto.messages.language import Message, Text, join
from abasto.report.blocks import Field, Listing, Style, Tasks, Words
from abasto.report.view import NOISE, View

# Excel holds 1,048,576 rows, but writing that many takes minutes and nobody works from them.
MOST_ROWS = 40_000
MOST_FIGURES = 200_000
PERIODS_SHOWN = 12

_TOTAL = Field("total", Text("Total", "Total"), Style.ROUNDED)
_WHOLE_PLAN = Field("total", Text("Whole plan", "Todo el plan"), Style.ROUNDED)
_EARLIEST = Text(
    "This sheet stops after {period}: the rest would make it too large. The warehouse has every "
    "period, in the table {table}.",
    "Esta hoja termina con {period}: con el resto sería demasiado grande. El almacén de datos "
    "tiene todos los periodos, en la tabla {table}.",
)
MORE = Text("And {count} more.", "Y {count} más.")
MORE_IN_WORKBOOK = Text(
    "And {count} more, in the workbook.", "Y {count} más, en el libro de Excel."
)
_NOTHING = Text("Nothing, in the whole plan.", "Nada, en todo el plan.")
_LATER = Text("Nothing until {period}.", "Nada hasta {period}.")
_FIRST_ROWS = Text(
    "This sheet has the first {shown} of {count} rows. The warehouse has them all.",
    "Esta hoja tiene las primeras {shown} de {count} filas. El almacén de datos las tiene todas.",
)
_FIRST_PERIODS = Text(
    "The first {shown} of {count} periods.", "Los primeros {shown} de {count} periodos."
)


def first_period(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.loc[rows["period"].eq(pd.Timestamp(view.calendar.dates[0]))]


def what_follows(view: View, count: int, rows: pd.DataFrame) -> Message | None:
    """The note under the first period's `count` tasks. `rows` are those of every period."""
    if count:
        return MORE(count=count - Tasks.MOST) if count > Tasks.MOST else None
    return _NOTHING() if rows.empty else _LATER(period=view.calendar.label(rows["period"].min()))


def earliest(view: View, rows: pd.DataFrame, table: str) -> tuple[pd.DataFrame, Message | None]:
    """As many whole periods as fit a sheet and, if some are left out, a sentence that says so."""
    if len(rows) <= MOST_ROWS:
        return rows, None
    running = rows["period"].value_counts().sort_index().cumsum()
    last = running.index[max(0, int((running <= MOST_ROWS).sum()) - 1)]
    if last == running.index[-1]:
        return rows, None
    return rows[rows["period"] <= last], _EARLIEST(period=view.calendar.label(last), table=table)


def within_limit(listing: Listing) -> Listing:
    """A sheet with no more rows than the limit, and a sentence if it had more."""
    rows = listing.rows.head(MOST_ROWS)
    if len(rows) == listing.length:
        return listing
    said = [listing.cut, _FIRST_ROWS(shown=len(rows), count=listing.length)]
    return replace(listing, rows=rows, cut=join(filter(None, said), " "))


def sheet_grid(
    view: View, title: Words, rows: pd.DataFrame, keys: Sequence[Field], table: str, adds_up: bool
) -> Listing:
    """The `quantity` of `rows`, with a column for each period, for the workbook."""
    some = _not_zero(rows)
    grid = _spread(view, rows if some.empty else some, keys)  # "no stock" is worth a sheet too
    return wide_sheet(view, title, grid, keys, table, adds_up)


def wide_sheet(
    view: View,
    title: Words,
    grid: pd.DataFrame,
    keys: Sequence[Field],
    table: str,
    adds_up: bool = False,
    group: str | None = None,
) -> Listing:
    """A grid whose columns "0", "1" and so on are the periods, with as many of them as fit."""
    rows = max(1, min(len(grid), MOST_ROWS))
    count = min(view.calendar.horizon, max(1, MOST_FIGURES // rows))
    cut = None
    if count < view.calendar.horizon:
        cut = _EARLIEST(period=view.calendar.label(view.calendar.dates[count - 1]), table=table)
    total = [_TOTAL] if adds_up and count > 1 and not cut else []
    fields = [*keys, *total, *_period_fields(view, count)]
    return Listing(title, grid, fields, group=group, cut=cut, is_plan=True)


def page_grid(
    view: View, title: Words, rows: pd.DataFrame, keys: Sequence[Field], adds_up: bool
) -> Listing:
    """The same for the page: the largest rows first, and only the first periods."""
    grid = _spread(view, _not_zero(rows), keys).sort_values("total", ascending=False, kind="stable")
    horizon = view.calendar.horizon
    count = min(horizon, PERIODS_SHOWN)
    total = [_TOTAL if count == horizon else _WHOLE_PLAN] if adds_up and horizon > 1 else []
    note = _FIRST_PERIODS(shown=count, count=horizon) if count < horizon else None
    fields = [*keys, *_period_fields(view, count), *total]
    return Listing(title, grid, fields, note, shown=20, half=horizon == 1)


def per_period(view: View, rows: pd.DataFrame, value: str, when: str = "period") -> list[float]:
    """The sum of `value` in each period of the horizon."""
    sums = rows.groupby(when)[value].sum().reindex(view.calendar.dates, fill_value=0.0)
    return list(sums)


def _not_zero(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["quantity"].abs() > NOISE]


def _spread(view: View, rows: pd.DataFrame, keys: Sequence[Field]) -> pd.DataFrame:
    rows = rows[rows["period"] <= view.calendar.dates[-1]]  # a run may end after the horizon
    names = [key.column for key in keys]
    key = rows.groupby(names, dropna=False, sort=False).ngroup().to_numpy()
    _, first = np.unique(key, return_index=True)
    figures = np.zeros((len(first), view.calendar.horizon))
    np.add.at(figures, (key, view.calendar.position(rows["period"])), rows["quantity"].to_numpy())
    grid = pd.DataFrame(figures).rename(columns=str)
    labels = rows[names].iloc[first].reset_index(drop=True).assign(total=figures.sum(axis=1))
    return pd.concat([labels, grid], axis=1)


def _period_fields(view: View, count: int) -> list[Field]:
    days = pd.DatetimeIndex(view.calendar.dates[:count])
    return [
        Field(str(t), view.period(day), Style.ROUNDED, day=day.date()) for t, day in enumerate(days)
    ]
