"""The limits that a best-effort plan misses, and the frozen decisions that gave way."""

import pandas as pd

from abasto.messages.language import Message, Text, few
from abasto.report import fields
from abasto.report.blocks import Field, Listing, Risk, Section, Style
from abasto.report.cells import CELL, CELL_FIELDS, in_words, with_terms
from abasto.report.grids import MOST_ROWS
from abasto.report.view import View

_TITLE = Text("Shortfalls", "Incumplimientos")
_MISSED = Text("Limits missed", "Límites incumplidos")
_GAVE_WAY = Text("Frozen decisions changed", "Decisiones congeladas que cambian")
_INSTEAD = Text("{what}: {achieved} instead of {value}", "{what}: {achieved} en vez de {value}")
_FIELDS = (
    *CELL_FIELDS,
    Field("value", Text("Asked for", "Solicitado"), Style.NUMBER),
    Field("achieved", Text("Achieved", "Logrado"), Style.NUMBER),
    Field("difference", Text("Difference", "Diferencia"), Style.CHANGE),
    fields.UNIT,
    fields.SOURCE,
)
_DECISIONS = ("production.quantity", "purchases.quantity")
_NAMED = 2
_SHOWN = 100


def risks(view: View) -> list[Risk]:
    rows = _worst_first(view["shortfalls"])
    frozen = rows["input"].isin(_DECISIONS)
    return [
        Risk(_MISSED, _some(view, rows[~frozen]), "shortfalls"),
        Risk(_GAVE_WAY, _some(view, rows[frozen]), "shortfalls"),
    ]


def section(view: View) -> Section:
    rows = _worst_first(view["shortfalls"])
    listing = Listing(None, _shown(view, rows.head(_SHOWN)), _FIELDS, shown=_SHOWN, count=len(rows))
    return Section("shortfalls", _TITLE, [listing])


def sheets(view: View) -> list[Listing]:
    others = view.every("shortfalls").drop(view["shortfalls"].index)
    rows = pd.concat([_worst_first(view["shortfalls"]), others])
    columns = [*([fields.SCENARIO] if len(others) else []), *_FIELDS]
    return [Listing(_TITLE, _shown(view, rows.head(MOST_ROWS)), columns, count=len(rows))]


def _worst_first(rows: pd.DataFrame) -> pd.DataFrame:
    """By the share that is missed, and each limit before a second period of any."""
    size = rows[["value", "achieved"]].abs().max(axis=1)
    share = (rows["achieved"] - rows["value"]).abs() / size
    rows = rows.loc[share.round(9).sort_values(ascending=False, kind="stable").index]
    return rows.loc[rows.groupby(CELL, dropna=False).cumcount().sort_values(kind="stable").index]


def _shown(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    rows = with_terms(view, rows)
    bought = rows["input"] == "purchases.quantity"
    return rows.assign(
        unit=rows["unit"].mask(bought, view.with_units(rows)["unit"]),
        difference=rows["achieved"] - rows["value"],
    )


def _some(view: View, rows: pd.DataFrame) -> Message:
    first = _shown(view, rows.head(_NAMED))
    said = [
        _INSTEAD(what=what, achieved=view.number(achieved), value=view.quantity(value, unit))
        for what, achieved, value, unit in zip(
            in_words(view, first), first["achieved"], first["value"], first["unit"], strict=True
        )
    ]
    return few(said, _NAMED, "; ", len(rows))
