"""Applying changes to a case's tables and settings."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from abasto.case import Case
from abasto.case.look_ahead import extended
from abasto.case.terms import spelt_out
from abasto.case.timeline import NO_ROW, by_period, giving_row, key_numbers
from abasto.forecast.following import followers
from abasto.messages.language import Message, Text, join
from abasto.messages.problems import InvalidCase
from abasto.schema import INPUTS, Column, Kind
from abasto.what_ifs.change import FORECAST, Change, Refusal, hint
from abasto.what_ifs.settings import with_setting
from abasto.what_ifs.values import changed, check

AWAITED = "awaiting forecast"  # `made_by` of a demand row that stands for forecasts to come
_FIRST = {"settings": 0, "units": 1, "exchange_rates": 1, "holidays": 1}

_NO_MATCH = Text(
    "This change matches no row of {table}.{why}",
    "Este cambio no coincide con ninguna fila de {table}.{why}",
)
_NO_SUCH = Text(' None has {column} "{value}".{hint}', ' Ninguna tiene {column} "{value}".{hint}')
_OUTSIDE = Text(" That period is outside the horizon.", " Ese periodo está fuera del horizonte.")
_EMPTY = Text(" It has none: use insert.", " No tiene ninguna: use insertar.")
_EVERY_PERIOD = Text("every period", "todos los periodos")
_INCOMPLETE = Text(
    "The new row of {table} needs {missing}. Add it to where, as column=value.",
    "A la nueva fila de {table} le falta {missing}. Agréguelo en donde, como columna=valor.",
)
_DUPLICATE = Text(
    "{table} would have two rows for {key}. To change the row that exists, use set.",
    "{table} tendría dos filas para {key}. Para cambiar la fila que ya existe, use fijar.",
)
_FIXED_KEY = Text(
    "A what-if cannot change {column} in {table}. Insert a new row instead.",
    "Un escenario no puede cambiar {column} en {table}. En su lugar, inserte una fila nueva.",
)


class NoMatch(Refusal):
    """A change that finds nothing to change."""


def in_order(changes: Iterable[Change]) -> list[Change]:
    """Settings first and then the plant's terms: they decide what the other changes find."""
    return sorted(changes, key=lambda change: _FIRST.get(change.table, 2))


def apply_changes(case: Case, changes: Iterable[Change]) -> Case:
    """The case after the changes. Each changed row is marked as made by its row of scenarios."""
    for change in in_order(changes):
        try:
            case = apply_change(case, change)
        except Refusal as refusal:
            raise InvalidCase([refusal.problem(case, change.index)]) from None
    return case


def apply_change(case: Case, change: Change) -> Case:
    if change.table == "settings":
        return with_setting(case, change)
    schema = INPUTS[change.table]
    if change.how == "insert":
        rows = _insert(case, change)
    elif change.target.key and (schema.timed or not _can_move(change.target)):
        raise Refusal("column", _FIXED_KEY(column=change.column, table=change.table))
    else:
        rows = _edit_periods(case, change) if schema.timed else _edit_rows(case, change)
    if change.how == "insert" or change.target.key:
        _refuse_duplicates(change, rows)
    return case.with_tables(**{change.table: rows})


def _can_move(key: Column) -> bool:
    """A key that nothing refers to: it points elsewhere itself, or is a day or a quantity."""
    return bool(key.refers_to) or key.kind in (Kind.PERIOD, Kind.DATE, Kind.NUMBER)


def _insert(case: Case, change: Change) -> pd.DataFrame:
    schema, rows, cells = INPUTS[change.table], case[change.table], dict(change.where)
    if "site" in schema.keys and change.table != "sites" and len(case["sites"]) == 1:
        cells["site"] = cells.get("site") or case["sites"]["site"].iloc[0]
    if missing := [c.name for c in schema.typed if c.required and cells.get(c.name) is None]:
        raise Refusal("where", _INCOMPLETE(table=change.table, missing=join(missing)))
    if change.table == "suppliers" and cells.get("capacity") is not None:
        cells["capacity_forecast"] = cells["capacity"] == FORECAST
        cells["capacity"] = None if cells["capacity_forecast"] else cells["capacity"]
    new = schema.conform(pd.DataFrame([{**cells, "made_by": change.source}]))
    for name in change.where:
        check(schema[name], new[name], "where")
    if change.table == "demand" and cells.get("period") is None:
        same = (rows["item"] == cells["item"]) & (rows["site"] == cells["site"])
        rows = rows[~(same & (rows["made_by"] == AWAITED))]
    return pd.concat([rows, new], ignore_index=True)


def _refuse_duplicates(change: Change, rows: pd.DataFrame) -> None:
    schema = INPUTS[change.table]
    if schema.adds_up:
        return
    keys = rows[[column.name for column in schema.columns if column.key]]
    twins = keys[keys.duplicated(keep=False) & (rows["made_by"] == change.source)]
    if not twins.empty:
        key = join([*map(_spelt, twins.iloc[0].dropna())] or [_EVERY_PERIOD()])
        raise Refusal("where", _DUPLICATE(table=change.table, key=key))


def _spelt(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value.date() if isinstance(value, pd.Timestamp) else value)


def _edit_rows(case: Case, change: Change) -> pd.DataFrame:
    rows = case[change.table].copy()
    hit = _matches(change, rows, change.where)
    if not hit.any():
        raise _no_match(case, change)
    old = rows.loc[hit, change.column]
    rows.loc[hit, change.column] = changed(change, old, np.zeros(len(old), dtype=bool))
    rows.loc[hit, "made_by"] = change.source
    return rows


def _edit_periods(case: Case, change: Change) -> pd.DataFrame:
    """Each period that `where` matches changes once, whichever row gives its figure."""
    table, keys = change.table, INPUTS[change.table].keys
    # Spelling out only the keys that are named keeps a long list of changes quick.
    named = _matches(change, case[table], [name for name in change.where if name in keys])
    if not named.any():
        raise _no_match(case, change)
    rows = case[table][named].reset_index(drop=True)
    part = replace(case, settings=extended(case).settings, tables={**case.tables, table: rows})
    merged = by_period(part, table)
    conditions = [name for name, v in change.where.items() if name != "period" or v is not None]
    hit = _matches(change, merged, conditions)
    if not hit.any():
        raise _no_match(case, change)
    merged = _as_written(part, change, merged, hit)
    cells = _new_cells(case, change, merged[hit])
    rows = _write(part, change, merged, hit, cells)
    added = len(rows) - len(part[table])
    rows.index = pd.Index([*np.flatnonzero(named), *range(len(named), len(named) + added)])
    return pd.concat([case[table][~named], rows]).sort_index()


def _as_written(case: Case, change: Change, merged: pd.DataFrame, hit: np.ndarray) -> pd.DataFrame:
    """`merged` with `partly`, true for the keys that get dated rows, and their figures in the terms
    of those rows.

    A key gets them if it changes in only some periods, or if the figure to scale or add to was
    never typed, as a capacity that follows from the capacity per day.
    """
    typed, key = merged[change.column], key_numbers(merged, INPUTS[change.table].keys)
    own = spelt_out(case, change.table)[change.column]
    implied = hit & typed.isna() & own.notna() & (change.how != "set")
    partly = np.isin(key, key[~hit | implied])
    figures = typed.mask(implied | (partly & typed.notna() & own.notna()), own)
    return merged.assign(partly=partly, **{change.column: figures})


def _new_cells(case: Case, change: Change, merged: pd.DataFrame) -> pd.DataFrame:
    old = merged[change.column]
    pending = np.zeros(len(old), dtype=bool)
    if (change.table, change.column) == ("demand", "quantity"):
        history = pd.MultiIndex.from_frame(forecast_series(case))
        known = pd.MultiIndex.from_frame(merged[["item", "site"]]).isin(history)
        pending = old.isna().to_numpy() & known
    if (change.table, change.column) == ("suppliers", "capacity"):
        if change.how == "set":
            asked = change.value == FORECAST
            # A dated blank would let the undated capacity through, so "no limit" is spelt out.
            value = None if asked else np.inf if change.value is None else change.value
            capacity = changed(replace(change, value=value), old, pending)
            return pd.DataFrame({"capacity": capacity, "capacity_forecast": asked})
        pending = (old.isna() & merged["capacity_forecast"].fillna(False)).to_numpy(dtype=bool)
    return changed(change, old, pending).to_frame(change.column)


def forecast_series(case: Case) -> pd.DataFrame:
    """Each item and site with a history: its own, or that of the item that it sells like."""
    keys = ["item", "site"]
    both = [case["sales_history"][keys], followers(case)[keys].astype("str")]
    return pd.concat(both).drop_duplicates()


def _write(
    case: Case, change: Change, merged: pd.DataFrame, hit: np.ndarray, cells: pd.DataFrame
) -> pd.DataFrame:
    """The table with `cells` in the periods `hit`, and the old figures in all the others.

    A key is edited in the rows that give its figures, unless it gets dated rows.
    """
    table, keys = change.table, INPUTS[change.table].keys
    key, partly = key_numbers(merged, keys), merged["partly"].to_numpy()
    after = merged[list(cells.columns)].copy()
    after.loc[hit] = cells
    dated, undated = merged["dated_row"].to_numpy(), merged["undated_row"].to_numpy()
    # A dated blank overrides nothing: the undated figure moves to the periods that keep it.
    emptied = hit & after[change.column].isna() & merged[change.column].notna()
    uncovered = np.isin(key, key[emptied]) & (undated != NO_ROW)
    written = hit | uncovered
    target = np.where(partly, dated, giving_row(case, table, merged, change.column))

    rows = case[table].copy()
    rows.loc[undated[uncovered], change.column] = None
    edited = written & (target != NO_ROW)
    for name in after.columns:
        rows.loc[target[edited], name] = after.loc[edited, name].to_numpy()
    still_awaited = (rows["made_by"] == AWAITED) & rows[change.column].isna()
    rows.loc[rows.index.isin(target[edited]) & ~still_awaited, "made_by"] = change.source
    fresh = written & (target == NO_ROW)
    new = merged.loc[fresh, [*keys, "period"]].join(after).assign(made_by=change.source)
    return pd.concat([rows, INPUTS[table].conform(new)], ignore_index=True)


def _matches(change: Change, rows: pd.DataFrame, names: Iterable[str]) -> np.ndarray:
    hit = np.ones(len(rows), dtype=bool)
    for name in names:
        wanted: Any = change.where[name]
        column, values = INPUTS[change.table][name], rows[name]
        if wanted is None:
            same = values.isna()
        elif wanted == FORECAST and column.kind is Kind.NUMBER:
            same = rows["capacity_forecast"]
        else:
            same = (values == wanted).fillna(False) | (values.isna() & (wanted == column.default))
        hit &= same.fillna(False).to_numpy(dtype=bool)
    return hit


def _no_match(case: Case, change: Change) -> NoMatch:
    why: Message = join([])
    schema, rows = INPUTS[change.table], case[change.table]
    for name, value in change.where.items():
        if isinstance(value, str) and schema[name].kind is Kind.TEXT:
            if value not in (known := list(rows[name].dropna().unique())):
                why = _NO_SUCH(column=name, value=value, hint=hint(value, known))
        elif schema.timed and isinstance(value, pd.Timestamp):
            calendar = case.settings.calendar
            if not 0 <= calendar.position([value.to_datetime64()])[0] < calendar.horizon:
                why = _OUTSIDE()
    return NoMatch("where", _NO_MATCH(table=change.table, why=_EMPTY() if rows.empty else why))
