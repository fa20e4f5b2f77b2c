"""Rows that point at a cell of the case, with that cell in the planner's words."""

import pandas as pd

from abasto.case.cells import LANE_ARROW, cells
from abasto.case.terms import spelt_out
from abasto.messages.language import Text
from abasto.report import fields, labels
from abasto.report.blocks import Field
from abasto.report.view import View
from abasto.schema import INPUTS, Measure

CELL = ["input", "name", "item", "site"]  # one figure, in whichever period
SUBJECT = Field("subject", Text("About", "Detalle"))
CELL_FIELDS = (fields.FIGURE, SUBJECT, fields.PERIOD)

_TERMS = ["unit", "currency"]
_DAYS = Text("days", "días")


def described(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` with `figure` ("Purchase price") and `subject` ("Oxapampa · rough slat")."""
    parts = ["name", "item", "site"] if view.has_sites else ["name", "item"]
    subjects = [
        " · ".join(_distinct(names)) or None
        for names in zip(*(rows[part].tolist() for part in parts), strict=True)
    ]
    return rows.assign(
        figure=labels.named(rows["input"], labels.FIGURES, view.language),
        subject=pd.Series(subjects, index=rows.index, dtype="str"),
    )


def with_terms(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    """The `described` rows with the `unit` in which each figure was typed: "USD / sack"."""
    rows = described(view, rows).reset_index(drop=True)
    unit = pd.Series(index=rows.index, dtype="str")
    for figure, same in rows.groupby("input"):
        unit[same.index] = _terms(view, same, *str(figure).split("."))
    return rows.assign(unit=unit)


def _terms(view: View, rows: pd.DataFrame, table: str, column: str) -> list[str | None]:
    """For cells of one column."""
    declared = INPUTS[table][column] if table in INPUTS else None
    if declared and table == "resources" and declared.limit:
        units = view.case[table].groupby("resource")["unit"].first()
        return list(units.reindex(rows["name"]))
    if not declared or not declared.measure:
        money = view.currency if table in ("budgets", "supplier_terms", "exchange_rates") else None
        return [view.say(_DAYS) if column.endswith("_days") else money] * len(rows)
    typed = _typed_terms(view, rows, table, column)
    unit = typed["unit"].fillna(view.with_units(rows)["unit"].set_axis(typed.index))
    money_in = typed["currency"].fillna(view.currency or "")
    price_in = (
        money_in + (" / " + unit.map(view.unit, "ignore").astype("str")).fillna("")
    ).str.strip()
    said = {Measure.QUANTITY: unit, Measure.MONEY: money_in, Measure.PRICE: price_in}
    return [words or None for words in said[declared.measure].fillna("")]


def _typed_terms(view: View, wanted: pd.DataFrame, table: str, column: str) -> pd.DataFrame:
    """The `unit` and `currency` of each cell's row."""
    keys = ["name", "item", "site", "period"] if INPUTS[table].timed else ["source"]
    if table == "price_breaks":  # in the terms of the supplier's row
        table, column, keys = "suppliers", "price", ["name", "item"]
    if not view.case[table].filter(_TERMS).notna().any(axis=None):
        return pd.DataFrame(index=wanted.index, columns=_TERMS, dtype="str")
    rows = spelt_out(view.case, table)
    known = cells(view.case, table, column, rows)[keys].astype(wanted[keys].dtypes)
    known = known.join(rows.reindex(columns=_TERMS).astype("str")).drop_duplicates(keys)
    return wanted[keys].merge(known, "left", keys)


def in_words(view: View, rows: pd.DataFrame) -> list[str]:
    """Each of the `described` rows on one line: "Purchase price, Oxapampa, Jan 2027"."""
    dated = view.calendar.horizon > 1
    periods = [view.period(day) if dated and pd.notna(day) else None for day in rows["period"]]
    return [
        ", ".join(part for part in parts if isinstance(part, str))
        for parts in zip(rows["figure"], rows["subject"], periods, strict=True)
    ]


def _distinct(names: tuple[object, ...]) -> list[str]:
    """Without a site that the name already gives, as a lane's does."""
    kept: list[str] = []
    for name in names:
        if isinstance(name, str) and not (kept and kept[0].split(LANE_ARROW)[-1] == name):
            kept.append(name)
    return kept
