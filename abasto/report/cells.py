"""Rows that point at a cell of the case, with that cell in the planner's words."""

import pandas as pd

from abasto.case.cells import LANE_ARROW
from abasto.messages.language import Text
from abasto.report import fields, labels
from abasto.report.blocks import Field
from abasto.report.view import View

CELL = ["input", "name", "item", "site"]  # one figure, in whichever period
SUBJECT = Field("subject", Text("About", "Detalle"))
CELL_FIELDS = (fields.FIGURE, SUBJECT, fields.PERIOD)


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
