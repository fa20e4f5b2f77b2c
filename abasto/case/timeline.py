"""Tables whose undated rows hold for every period, spelt out period by period."""

from typing import Any

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.schema import INPUTS

NO_ROW = -1


def by_period(case: Case, table: str) -> pd.DataFrame:
    """One row for each key and each period of the horizon in which that key exists.

    A dated row overrides the undated one cell by cell; cells that neither gives stay blank. Added
    columns: `t`, the period's position from 0, and `dated_row` and `undated_row`, the positions in
    `case[table]` of the rows that were merged, or `NO_ROW`. Rows come by key, then by period.
    """
    schema, rows, calendar = INPUTS[table], case[table], case.settings.calendar
    key = key_numbers(rows, schema.keys)
    count = int(key.max(initial=-1)) + 1
    is_dated = rows["period"].notna().to_numpy()

    undated = np.full(count, NO_ROW)
    undated[key[~is_dated]] = np.flatnonzero(~is_dated)
    dated = np.full((count, calendar.horizon), NO_ROW)
    positions = np.flatnonzero(is_dated)
    t = calendar.position(rows["period"].to_numpy()[positions])
    inside = (t >= 0) & (t < calendar.horizon)
    dated[key[positions[inside]], t[inside]] = positions[inside]

    keys, periods = np.nonzero((dated != NO_ROW) | (undated != NO_ROW)[:, None])
    merged = {"t": periods, "dated_row": dated[keys, periods], "undated_row": undated[keys]}
    cells = {
        name: rows[name].array.take(giving_row(case, table, merged, name), allow_fill=True)
        for name in schema.names
    }
    return pd.DataFrame({**merged, **cells, "period": calendar.first_day(periods)}, copy=False)


def giving_row(
    case: Case, table: str, merged: pd.DataFrame | dict[str, np.ndarray], column: str
) -> np.ndarray:
    """For rows of `by_period`, the position in `case[table]` of the row that gives `column`."""
    dated, undated = np.asarray(merged["dated_row"]), np.asarray(merged["undated_row"])
    given = case[table][column].notna().to_numpy()
    return np.where((dated != NO_ROW) & (given[dated] | (undated == NO_ROW)), dated, undated)


def key_numbers(rows: pd.DataFrame, keys: list[str]) -> np.ndarray:
    """A number for each row's key, in order of appearance. With no key columns, all share one."""
    if not keys or rows.empty:
        return np.zeros(len(rows), dtype=np.int64)
    return rows.groupby(keys, dropna=False, sort=False).ngroup().to_numpy(dtype=np.int64)


def with_usual(case: Case, table: str, values: "pd.Series[Any]") -> "pd.Series[Any]":
    """A value for each row of `case[table]`, where a dated row's blank is its undated row's."""
    rows = case[table]
    if not INPUTS[table].timed or rows["period"].isna().all():
        return values
    usual = values.where(rows["period"].isna()).groupby(key_numbers(rows, INPUTS[table].keys))
    return values.fillna(usual.transform("first"))
